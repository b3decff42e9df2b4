// Mosaic augmentation: four crops in one image, each shifted, turned and mirrored at random. Two are hard examples.
import { groupBy } from '../../../../base/collections.js';
import { boxAround, boxMiddle, holdsPoint, type Box, type Point } from '../../../../base/geometry/box.js';
import type { Random } from '../../../../base/random.js';
import { tileBox } from '../../../../layout/index.js';
import { pointOf, type Pose } from '../../../../ml/index.js';
import { sizedBox, type Detection } from './boxes.js';
import { blankImage, cellAt, CropRasteriser, SIDE } from './input-image.js';
import type { LayoutSplit } from './layout-split.js';
import type { Mosaic } from './network.js';

interface Place extends Point {
  readonly split: LayoutSplit;
}

interface Crop {
  readonly split: LayoutSplit;
  readonly pose: Pose;
  /** The crop's middle in the image. */
  readonly middle: Point;
}

/** In cells. A crop's margin lacks its true surroundings, so no loss is taken there. */
const CROP = SIDE / 2;
const MARGIN = 2;
const MAX_SHIFT = 8;
const TURNS = [
  { ux: 1, uy: 0 },
  { ux: 0, uy: 1 },
  { ux: -1, uy: 0 },
  { ux: 0, uy: -1 },
];
const MIN_FLAGGED_SCORE = 0.2;
const MISSED_BELOW = 0.5;
/** The number of recent misses that are kept, and likewise of false alarms. */
const MAX_HARD_EXAMPLES = 200;

const supervisedPart = ({ middle }: Crop): Box => boxAround(middle, CROP / 2 - MARGIN);

function inLayout({ split: { cellDbu }, pose, middle }: Crop, { x, y }: Point): Point {
  return pointOf(pose, (x - middle.x) * cellDbu, (y - middle.y) * cellDbu);
}

function inImage({ split: { cellDbu }, pose: { x, y, ux, uy, hand }, middle }: Crop, box: Box): Box {
  const centre = boxMiddle(box);
  const [dx, dy] = [(centre.x - x) / cellDbu, (centre.y - y) / cellDbu];
  const [width, height] = [(box.right - box.left) / cellDbu, (box.top - box.bottom) / cellDbu];
  const placed = { x: middle.x + dx * ux + dy * uy, y: middle.y + hand * (dy * ux - dx * uy) };
  return ux === 0 ? sizedBox(placed, height, width) : sizedBox(placed, width, height);
}

/** Of `tries` random places near shapes, those that may be trained on as clean. */
function cleanPlaces(split: LayoutSplit, tries: number, random: Random): Place[] {
  const side = Math.ceil(MAX_SHIFT * split.cellDbu);
  const tiles = split.truth.tiles(side);
  return Array.from({ length: tiles.length > 0 ? tries : 0 }, () => {
    const { left, bottom } = tileBox(tiles[random.below(tiles.length)], side);
    return { split, x: left + side * random.next(), y: bottom + side * random.next() };
  }).filter((place) => split.isTrainingClean(boxAround(place, split.cellDbu / 2)));
}

const CLEAN_TRIES = 5000;

export class MosaicSampler {
  private readonly hotspots: readonly (Place & { readonly chance: number })[];
  /** The clean labels and the random clean places, where there are any. */
  private readonly clean: readonly (readonly Place[])[];
  private readonly misses: Place[] = [];
  private readonly alarms: Place[] = [];
  private readonly rasterisers: ReadonlyMap<LayoutSplit, CropRasteriser>;
  private crops: readonly Crop[] = [];

  constructor(
    splits: readonly LayoutSplit[],
    private readonly random: Random,
  ) {
    const trainingHotspots = splits.flatMap((split) =>
      split.trainingHotspots.map((example) => ({ ...example, split })),
    );
    const copies = groupBy(trainingHotspots, ({ group }) => group);
    this.hotspots = trainingHotspots.map(({ split, box, group }) => {
      // Overlapping labels share one label's chance. A pattern with n copies counts √n times.
      const crowd = split.hotspotsTouching(boxAround(boxMiddle(box), 0)).length;
      return { split, ...boxMiddle(box), chance: 1 / crowd / Math.sqrt(copies.get(group)?.length ?? 1) };
    });
    const labelled = splits.flatMap((split) =>
      split.source.examples
        .filter((example) => !example.isHotspot && !split.holdsOut(example))
        .map(({ box }) => ({ split, ...boxMiddle(box) }))
        .filter((place) => split.isTrainingClean(boxAround(place, 0))),
    );
    const anywhere = splits.flatMap((split) => cleanPlaces(split, CLEAN_TRIES, random));
    this.clean = [labelled, anywhere].filter((places) => places.length > 0);
    this.rasterisers = new Map(splits.map((split) => [split, new CropRasteriser(CROP, split.cellDbu)]));
  }

  get hasClean(): boolean {
    return this.clean.length > 0;
  }

  /** A mosaic of a hotspot, a clean place, a recent miss and a recent false alarm. */
  next(): Mosaic {
    const { random, clean } = this;
    const any = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
    // A short list is drawn from only some of the time, or its few entries would come up too often.
    const hardExample = (hardExamples: readonly Place[]): Place | undefined =>
      hardExamples.at(random.below(Math.max(hardExamples.length, MAX_HARD_EXAMPLES / 10)));
    const places = [
      this.anyHotspot(),
      any(any(clean)),
      hardExample(this.misses) ?? this.anyHotspot(),
      hardExample(this.alarms) ?? any(any(clean)),
    ];
    this.crops = random.shuffled(places).map(({ split, x, y }, i) => {
      const shift = (): number => (2 * random.next() - 1) * MAX_SHIFT * split.cellDbu;
      const pose: Pose = { x: x + shift(), y: y + shift(), ...any(TURNS), hand: random.below(2) ? 1 : -1 };
      return { split, pose, middle: { x: CROP * ((i % 2) + 0.5), y: CROP * ((i >> 1) + 0.5) } };
    });
    const [image, isClean] = [blankImage(), new Uint8Array(SIDE ** 2)];
    const hotspots = this.crops.flatMap((crop) => this.paint(crop, image, isClean));
    return { image, isClean, hotspots };
  }

  /** Keeps the worst miss and the worst false alarm in each crop of the last mosaic. */
  mineHardExamples({ hotspots, isClean }: Mosaic, detections: readonly Detection[]): void {
    const flagged = detections
      .filter(({ score }) => score >= MIN_FLAGGED_SCORE)
      .sort((a, b) => b.score - a.score)
      .map(({ box, score }) => ({ ...boxMiddle(box), score }));
    const alarms = flagged.filter((place) => isClean[cellAt(place)]);
    const misses = hotspots
      .map((box) => ({ ...boxMiddle(box), score: flagged.find((place) => holdsPoint(box, place))?.score ?? 0 }))
      .filter(({ score }) => score < MISSED_BELOW)
      .sort((a, b) => a.score - b.score);
    const remember = (worstFirst: readonly Point[], hardExamples: Place[]): void => {
      for (const crop of this.crops) {
        const worst = worstFirst.find((place) => holdsPoint(supervisedPart(crop), place));
        if (worst) hardExamples.push({ split: crop.split, ...inLayout(crop, worst) });
      }
      hardExamples.splice(0, hardExamples.length - MAX_HARD_EXAMPLES);
    };
    remember(alarms, this.alarms);
    remember(misses, this.misses);
  }

  private anyHotspot(): Place {
    for (;;) {
      const hotspot = this.hotspots[this.random.below(this.hotspots.length)];
      if (this.random.next() < hotspot.chance) return hotspot;
    }
  }

  /** Draws the crop, marks its clean cells, and returns its hotspots. */
  private paint(crop: Crop, image: Float32Array, isClean: Uint8Array): Box[] {
    const { split, pose, middle } = crop;
    const seen = boxAround({ x: Math.round(pose.x), y: Math.round(pose.y) }, Math.ceil((CROP / 2) * split.cellDbu) + 1);
    const local = { ...pose, x: pose.x - seen.left, y: pose.y - seen.bottom };
    const corner = { x: middle.x - CROP / 2, y: middle.y - CROP / 2 };
    this.rasterisers.get(split)?.draw(split.truth.view.outlinesIn(seen), local, image, corner);

    const supervised = supervisedPart(crop);
    for (let y = supervised.bottom + 0.5; y < supervised.top; y++) {
      for (let x = supervised.left + 0.5; x < supervised.right; x++) {
        isClean[cellAt({ x, y })] = +split.isTrainingClean(boxAround(inLayout(crop, { x, y }), split.cellDbu / 2));
      }
    }
    return split
      .hotspotsTouching(seen)
      .map((box) => inImage(crop, box))
      .filter((box) => holdsPoint(supervised, boxMiddle(box)));
  }
}
