// One training layout, split into the part that the network trains on and the part that is held out.
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxMiddle, growBox, type Box } from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import type { WindowSize } from '../../../../layout/index.js';
import { assignFolds } from '../../../../ml/index.js';
import { GroundTruth, UNLABELLED } from '../../ground-truth.js';
import type { Example, TrainingSet, TrainingSource } from '../../learner.js';
import { sizedBox } from './boxes.js';
import { regionWindowSize } from './window-detector.js';

const FOLDS = 5;
/** Unlabelled area is held out in blocks, this many to the side of a window's core. */
export const BLOCKS_PER_CORE = 3;
/** In cells: the sides of the boxes that the anchors can match. */
const BOX_SIDE = { min: 4, usual: 12, max: 16 };

/** The side of a cell: a pitch, unless the labels are so vague that their boxes would outgrow the anchors. */
export function cellNmFor({ pitchNm, coreNm }: TrainingSet): number {
  return Math.max(pitchNm, Math.round(coreNm / BOX_SIDE.usual));
}

/** A fifth of each class's groups. A class with a single group keeps it for training. */
export function groupsToHoldOut({ sources }: TrainingSet, random: Random): Set<number> {
  const examples = sources.flatMap((source) => source.examples);
  const groupsOf = (isHotspot: boolean): number[] => [
    ...new Set(examples.filter((example) => example.isHotspot === isHotspot).map(({ group }) => group)),
  ];
  const hot = new Set(groupsOf(true));
  return new Set(
    [[...hot], groupsOf(false).filter((group) => !hot.has(group))].flatMap((groups) => {
      const folds = assignFolds(groups, FOLDS, random);
      return groups.length > 1 ? groups.filter((_, i) => folds[i] === 0) : [];
    }),
  );
}

export class LayoutSplit {
  readonly truth: GroundTruth;
  readonly cellDbu: number;
  readonly windowSize: WindowSize;
  /** The hotspots that are not held out, each with the box that the network should draw. */
  readonly trainingHotspots: readonly Example[];
  private readonly hotspotIndex: BoxIndex;

  /** With no `heldOut`, the whole layout is for training. */
  constructor(
    private readonly set: TrainingSet,
    readonly source: TrainingSource,
    private readonly heldOut?: ReadonlySet<number>,
  ) {
    this.truth = new GroundTruth(source, set);
    this.cellDbu = cellNmFor(set) / this.truth.dbuNm;
    this.windowSize = regionWindowSize(this.cellDbu);
    this.trainingHotspots = source.examples
      .filter((example) => example.isHotspot && !this.holdsOut(example))
      .map((example) => ({ ...example, box: this.targetOf(example.box) }));
    this.hotspotIndex = new BoxIndex(this.trainingHotspots.map(({ box }) => box));
  }

  holdsOut({ group }: Example): boolean {
    return this.heldOut?.has(group) ?? false;
  }

  /** Whether the unlabelled area at the place's middle is held out: one block in every five along either axis. */
  holdsOutArea(place: Box): boolean {
    const { x, y } = boxMiddle(place);
    const block = this.windowSize.coreDbu / BLOCKS_PER_CORE;
    return (
      this.heldOut !== undefined && (Math.floor(x / block) + 2 * Math.floor(y / block) + this.set.seed) % FOLDS === 0
    );
  }

  isTrainingClean(place: Box): boolean {
    const example = this.truth.cleanAt(place);
    if (example === undefined) return false;
    return !(example === UNLABELLED ? this.holdsOutArea(place) : this.holdsOut(this.source.examples[example]));
  }

  hotspotsTouching(box: Box): Box[] {
    return this.hotspotIndex.touching(box).map((i) => this.trainingHotspots[i].box);
  }

  private targetOf(label: Box): Box {
    const { cellDbu, set, truth } = this;
    const error = set.errorNm / truth.dbuNm;
    const min = (BOX_SIDE.min * set.pitchNm) / truth.dbuNm + 2 * error;
    const { left, bottom, right, top } = growBox(label, error);
    const side = (length: number): number =>
      Math.min(BOX_SIDE.max * cellDbu, Math.max(BOX_SIDE.min * cellDbu, min, length));
    return sizedBox(boxMiddle(label), side(right - left), side(top - bottom));
  }
}
