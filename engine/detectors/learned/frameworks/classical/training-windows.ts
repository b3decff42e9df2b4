// Chooses the windows of the training layouts that each step reads, and opens them on a worker.
import { groupBy } from '../../../../base/collections.js';
import {
  boxAround,
  boxMiddle,
  growBox,
  moveBox,
  overlap,
  type Box,
  type Point,
} from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { tileBox, type Tile } from '../../../../layout/index.js';
import { GroundTruth, hotspotZone } from '../../ground-truth.js';
import type { StepTools, TrainingSet } from '../../learner.js';
import type { FeatureExtractor, Method, WindowFeatures } from './method.js';

/** A label, by the indices of its source and of its example there. */
export interface LabelRef {
  readonly source: number;
  readonly example: number;
}

interface TrainingWindow {
  readonly source: number;
  readonly tile: Tile;
  /** The labels that the window is read for. With none, the window is a sample of the clean area. */
  readonly examples: readonly number[];
}

/** The windows of one worker task. */
export interface WindowBatch {
  readonly set: TrainingSet;
  readonly windows: readonly TrainingWindow[];
}

/** A window with its features extracted. Boxes and points are in the window's coordinates unless stated. */
export interface OpenWindow extends TrainingWindow {
  readonly features: WindowFeatures<Point>;
  readonly core: Box;
  readonly dbuNm: number;
  readonly areaUm2: number;
  /** The part of a box, given in the layout's coordinates, that lies in this window's core. */
  partOf(box: Box): Box | undefined;
  middleOf(example: number): Point;
  isClean(place: Point): boolean;
}

const dbuNmOf = (set: TrainingSet, source: number): number => 1000 * set.sources[source].geometry.dbuUm;

const extractorFor = (method: Method, set: TrainingSet, source: number): FeatureExtractor<Point> =>
  method.extractor({ pitchNm: set.pitchNm, dbuNm: dbuNmOf(set, source), variant: set.method });

/** In pitches from a label's middle: how far its hotspot is searched for, and how far a marker counts as a hit. */
const [SEARCH_REACH, HIT_REACH] = [0.5, 2];

const labelBox = (set: TrainingSet, { source, example }: LabelRef): Box => set.sources[source].examples[example].box;

export const middleOfLabel = (set: TrainingSet, label: LabelRef): Box => boxAround(boxMiddle(labelBox(set, label)), 0);

/** Where the hotspot of an inexact label is searched for. */
export function searchZone(set: TrainingSet, label: LabelRef): Box {
  const dbuNm = dbuNmOf(set, label.source);
  return hotspotZone(middleOfLabel(set, label), (SEARCH_REACH * set.pitchNm) / dbuNm, set.errorNm / dbuNm);
}

/** Where a marker counts as a hit on a label. */
export function hitZone(set: TrainingSet, label: LabelRef): Box {
  const dbuNm = dbuNmOf(set, label.source);
  return hotspotZone(labelBox(set, label), (HIT_REACH * set.pitchNm) / dbuNm, set.errorNm / dbuNm);
}

export class WindowSampler {
  private readonly sides: readonly number[];
  /** The windows that may hold something clean, shuffled. */
  private readonly clean: readonly TrainingWindow[];
  private sampled = 0;

  constructor(
    method: Method,
    private readonly set: TrainingSet,
  ) {
    this.sides = set.sources.map((_, source) => extractorFor(method, set, source).coreDbu);
    this.clean = new Random(set.seed).shuffled(
      set.sources.flatMap((one, source) =>
        new GroundTruth(one, set).tiles(this.sides[source]).map((tile) => ({ source, tile, examples: [] })),
      ),
    );
  }

  /** The next windows of the clean area. None repeats until all have been used. */
  sample(count: number): TrainingWindow[] {
    const length = Math.min(Math.ceil(count), this.clean.length);
    return Array.from({ length }, () => this.clean[this.sampled++ % this.clean.length]);
  }

  windowsAt(labels: readonly LabelRef[], boxFor: (label: LabelRef) => Box): TrainingWindow[] {
    const labelWindows = labels.flatMap((label) => {
      const { left, bottom, right, top } = boxFor(label);
      const under = (low: number, high: number): number[] => {
        const [first, last] = [low, high].map((at) => Math.floor(at / this.sides[label.source]));
        return Array.from({ length: last - first + 1 }, (_, i) => first + i);
      };
      return under(bottom, top).flatMap((row) =>
        under(left, right).map((column) => ({ ...label, tile: { column, row } })),
      );
    });
    return [...groupBy(labelWindows, ({ source, tile }) => `${source} ${tile.column} ${tile.row}`).values()].map(
      (same) => ({
        source: same[0].source,
        tile: same[0].tile,
        examples: same.map(({ example }) => example),
      }),
    );
  }

  /** A few tasks of equal size. They do not depend on the number of threads, so neither does the model. */
  batches(windows: readonly TrainingWindow[], max = 8): WindowBatch[] {
    const count = Math.min(max, Math.ceil(windows.length / 20));
    return Array.from({ length: count }, (_, i) => ({
      set: this.set,
      windows: windows.filter((_, k) => k % count === i),
    }));
  }
}

export function* openWindows(method: Method, { set, windows }: WindowBatch, tools: StepTools): Generator<OpenWindow> {
  let done = 0;
  for (const [source, own] of groupBy(windows, (planned) => planned.source)) {
    const truth = new GroundTruth(set.sources[source], set);
    const extractor = extractorFor(method, set, source);
    for (const planned of own) {
      tools.progress(done++ / windows.length);
      const coreInLayout = tileBox(planned.tile, extractor.coreDbu);
      const window = growBox(coreInLayout, extractor.haloDbu);
      const local = (box: Box): Box => moveBox(box, -window.left, -window.bottom);
      const core = local(coreInLayout);
      yield {
        ...planned,
        features: extractor.forWindow(truth.view.outlinesIn(window)),
        core,
        dbuNm: truth.dbuNm,
        areaUm2: truth.areaUm2Of([coreInLayout]),
        partOf: (box) => overlap(local(box), core),
        middleOf: (example) => boxMiddle(local(labelBox(set, { source, example }))),
        isClean: ({ x, y }) => truth.cleanAt(boxAround({ x: x + window.left, y: y + window.bottom }, 0)) !== undefined,
      };
    }
  }
}
