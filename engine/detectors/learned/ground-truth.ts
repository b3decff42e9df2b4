// What the labels say about a training layout: where its hotspots may lie, and which places count as clean.
import { BoxIndex } from '../../base/geometry/box-index.js';
import {
  boxArea,
  boxAround,
  boxMiddle,
  growBox,
  holdsBox,
  joinBoxes,
  overlap,
  type Box,
} from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { Random } from '../../base/random.js';
import { MaskView, tileBox, type Tile } from '../../layout/index.js';
import type { Example, TrainingSet, TrainingSource } from './learner.js';

export const UNLABELLED = -1;

/** The group of a square of unlabelled area, which is held out whole. Negative, so that no label has it. */
export function groupOfArea(source: number, { column, row }: Tile): number {
  return -1 - new Random(source, column, row).below(2 ** 30);
}

/** Where a label's hotspot may lie: its box, at least `reach` to each side of its middle, grown by the label error. */
export function hotspotZone(box: Box, reach: number, error: number): Box {
  return growBox(joinBoxes(box, boxAround(boxMiddle(box), reach)), error);
}

export function nothingClean(): InputError {
  return new InputError(
    'No clean shapes are left to learn from: all lie at a hotspot or at a copy of one. Add layout that prints well.',
  );
}

/** Says which places of one training layout may serve as clean. */
export class GroundTruth {
  readonly view: MaskView;
  readonly dbuNm: number;
  /** The indices of the source's clean examples. */
  private readonly clean: readonly number[];
  private readonly cleanBoxes: BoxIndex;
  private readonly labelledZones: BoxIndex;
  private readonly copyZones: BoxIndex;

  constructor(
    private readonly source: TrainingSource,
    private readonly set: Pick<TrainingSet, 'pitchNm' | 'isRestClean'>,
  ) {
    const { geometry, examples } = source;
    this.view = new MaskView(geometry);
    this.dbuNm = 1000 * geometry.dbuUm;
    this.clean = examples.flatMap(({ isHotspot }, i) => (isHotspot ? [] : [i]));
    // A small clean label is widened, because it vouches for the shapes beside it.
    const widened = (box: Box): Box =>
      growBox(box, Math.max(0, (1.5 * set.pitchNm) / this.dbuNm - (box.right - box.left + box.top - box.bottom) / 4));
    this.cleanBoxes = new BoxIndex(this.clean.map((i) => widened(examples[i].box)));
    this.labelledZones = new BoxIndex(source.labelledZones);
    this.copyZones = new BoxIndex(source.copyZones);
  }

  /** The index of the clean example at a place, UNLABELLED if the place is clean by default, or else undefined. */
  cleanAt(place: Box): number | undefined {
    if (this.labelledZones.touches(place)) return undefined;
    const labels = this.cleanBoxes.touching(place);
    if (labels.length > 0) return this.clean[Math.min(...labels)];
    const counts = this.set.isRestClean && holdsBox(this.source.region, place) && !this.copyZones.touches(place);
    return counts ? UNLABELLED : undefined;
  }

  holdsCleanLabel(box: Box): boolean {
    return this.cleanBoxes.touches(box);
  }

  /** The tiles that may hold something clean. */
  tiles(sideDbu: number): Tile[] {
    const tiles = this.view.occupiedTiles(sideDbu, this.source.region);
    return this.set.isRestClean ? tiles : tiles.filter((tile) => this.holdsCleanLabel(tileBox(tile, sideDbu)));
  }

  /** The area of the boxes within the region, counted as a scan counts the area that it checked. */
  areaUm2Of(boxes: readonly Box[]): number {
    return boxes.reduce((sum, box) => {
      const inside = overlap(box, this.source.region);
      return sum + (inside ? (boxArea(inside) * this.dbuNm ** 2) / 1e6 : 0);
    }, 0);
  }
}

/** The labels of one class, shuffled, with one of each pattern first, so that truncating the list drops copies. */
export function distinctFirst<Label extends Example>(
  labels: readonly Label[],
  random: Random,
  isHotspot: boolean,
): Label[] {
  const seen = new Map<number, number>();
  const ranked = random
    .shuffled(labels)
    .filter((label) => label.isHotspot === isHotspot)
    .map((label) => {
      const copy = seen.get(label.group) ?? 0;
      seen.set(label.group, copy + 1);
      return { label, copy };
    });
  return ranked.sort((a, b) => a.copy - b.copy).map(({ label }) => label);
}
