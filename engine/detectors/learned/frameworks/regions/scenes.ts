// Training scenes: four crops in one picture, each shifted, turned and mirrored at random.
import { groupBy } from '../../../../base/collections.js';
import { boxAround, boxMiddle, holdsPoint, type Box, type Point } from '../../../../base/geometry/box.js';
import type { Random } from '../../../../base/random.js';
import { tileBox } from '../../../../layout/index.js';
import { pointOf, type Frame } from '../../../../ml/index.js';
import { sizedBox, type Detection } from './boxes.js';
import type { Scene } from './network.js';
import { blankPicture, Camera, cellAt, SIDE } from './picture.js';
import type { Terrain } from './terrain.js';

interface Place extends Point {
  readonly terrain: Terrain;
}

interface Crop {
  readonly terrain: Terrain;
  readonly frame: Frame;
  /** In the picture. */
  readonly middle: Point;
}

/** In cells. A crop's margin lacks its true surroundings, so it has no loss. */
const CROP = SIDE / 2;
const MARGIN = 2;
const MAX_SHIFT = 8;
const TURNS = [
  { ux: 1, uy: 0 },
  { ux: 0, uy: 1 },
  { ux: -1, uy: 0 },
  { ux: 0, uy: -1 },
];
const FLAGGED_FROM = 0.2;
const MISSED_BELOW = 0.5;
/** Of each kind of mistake. */
const REMEMBERED = 200;

const taughtPart = ({ middle }: Crop): Box => boxAround(middle, CROP / 2 - MARGIN);

function inLayout({ terrain: { cellDbu }, frame, middle }: Crop, { x, y }: Point): Point {
  return pointOf(frame, (x - middle.x) * cellDbu, (y - middle.y) * cellDbu);
}

function inPicture({ terrain: { cellDbu }, frame: { x, y, ux, uy, hand }, middle }: Crop, box: Box): Box {
  const centre = boxMiddle(box);
  const [dx, dy] = [(centre.x - x) / cellDbu, (centre.y - y) / cellDbu];
  const [width, height] = [(box.right - box.left) / cellDbu, (box.top - box.bottom) / cellDbu];
  const placed = { x: middle.x + dx * ux + dy * uy, y: middle.y + hand * (dy * ux - dx * uy) };
  return ux === 0 ? sizedBox(placed, height, width) : sizedBox(placed, width, height);
}

/** Of `tries` random places near shapes, those that may be shown as clean. */
function cleanPlaces(terrain: Terrain, tries: number, random: Random): Place[] {
  const side = Math.ceil(MAX_SHIFT * terrain.cellDbu);
  const tiles = terrain.truth.tiles(side);
  return Array.from({ length: tiles.length > 0 ? tries : 0 }, () => {
    const { left, bottom } = tileBox(tiles[random.below(tiles.length)], side);
    return { terrain, x: left + side * random.next(), y: bottom + side * random.next() };
  }).filter((place) => terrain.showsAsClean(boxAround(place, terrain.cellDbu / 2)));
}

const CLEAN_TRIES = 5000;

export class Scenes {
  private readonly hotspots: readonly (Place & { readonly chance: number })[];
  /** The clean labels and the random clean places, where there are any. */
  private readonly clean: readonly (readonly Place[])[];
  private readonly misses: Place[] = [];
  private readonly alarms: Place[] = [];
  private readonly cameras: ReadonlyMap<Terrain, Camera>;
  private crops: readonly Crop[] = [];

  constructor(
    terrains: readonly Terrain[],
    private readonly random: Random,
  ) {
    const shown = terrains.flatMap((terrain) => terrain.shown.map((example) => ({ ...example, terrain })));
    const copies = groupBy(shown, ({ group }) => group);
    this.hotspots = shown.map(({ terrain, box, group }) => {
      // A crowd of labels is one place. A pattern with many copies counts for more, but not in proportion.
      const crowd = terrain.hotspotsTouching(boxAround(boxMiddle(box), 0)).length;
      return { terrain, ...boxMiddle(box), chance: 1 / crowd / Math.sqrt(copies.get(group)?.length ?? 1) };
    });
    const labelled = terrains.flatMap((terrain) =>
      terrain.source.examples
        .filter((example) => !example.isHotspot && !terrain.holdsOut(example))
        .map(({ box }) => ({ terrain, ...boxMiddle(box) }))
        .filter((place) => terrain.showsAsClean(boxAround(place, 0))),
    );
    const anywhere = terrains.flatMap((terrain) => cleanPlaces(terrain, CLEAN_TRIES, random));
    this.clean = [labelled, anywhere].filter((places) => places.length > 0);
    this.cameras = new Map(terrains.map((terrain) => [terrain, new Camera(CROP, terrain.cellDbu)]));
  }

  get hasClean(): boolean {
    return this.clean.length > 0;
  }

  /** A hotspot, a clean place, a recent miss and a recent false alarm. */
  next(): Scene {
    const { random, clean } = this;
    const any = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
    // While there are few mistakes, they would come up too often.
    const recalled = (memory: readonly Place[]): Place | undefined =>
      memory.at(random.below(Math.max(memory.length, REMEMBERED / 10)));
    const places = [
      this.anyHotspot(),
      any(any(clean)),
      recalled(this.misses) ?? this.anyHotspot(),
      recalled(this.alarms) ?? any(any(clean)),
    ];
    this.crops = random.shuffled(places).map(({ terrain, x, y }, i) => {
      const shift = (): number => (2 * random.next() - 1) * MAX_SHIFT * terrain.cellDbu;
      const frame: Frame = { x: x + shift(), y: y + shift(), ...any(TURNS), hand: random.below(2) ? 1 : -1 };
      return { terrain, frame, middle: { x: CROP * ((i % 2) + 0.5), y: CROP * ((i >> 1) + 0.5) } };
    });
    const [picture, isClean] = [blankPicture(), new Uint8Array(SIDE ** 2)];
    const hotspots = this.crops.flatMap((crop) => this.paint(crop, picture, isClean));
    return { picture, isClean, hotspots };
  }

  /** Remembers the worst miss and the worst false alarm in each crop of the last scene. */
  review({ hotspots, isClean }: Scene, suspects: readonly Detection[]): void {
    const flagged = suspects
      .filter(({ score }) => score >= FLAGGED_FROM)
      .sort((a, b) => b.score - a.score)
      .map(({ box, score }) => ({ ...boxMiddle(box), score }));
    const alarms = flagged.filter((place) => isClean[cellAt(place)]);
    const misses = hotspots
      .map((box) => ({ ...boxMiddle(box), score: flagged.find((place) => holdsPoint(box, place))?.score ?? 0 }))
      .filter(({ score }) => score < MISSED_BELOW)
      .sort((a, b) => a.score - b.score);
    const remember = (worstFirst: readonly Point[], memory: Place[]): void => {
      for (const crop of this.crops) {
        const worst = worstFirst.find((place) => holdsPoint(taughtPart(crop), place));
        if (worst) memory.push({ terrain: crop.terrain, ...inLayout(crop, worst) });
      }
      memory.splice(0, memory.length - REMEMBERED);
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

  /** Returns the crop's hotspots. */
  private paint(crop: Crop, picture: Float32Array, isClean: Uint8Array): Box[] {
    const { terrain, frame, middle } = crop;
    const seen = boxAround(
      { x: Math.round(frame.x), y: Math.round(frame.y) },
      Math.ceil((CROP / 2) * terrain.cellDbu) + 1,
    );
    const local = { ...frame, x: frame.x - seen.left, y: frame.y - seen.bottom };
    const corner = { x: middle.x - CROP / 2, y: middle.y - CROP / 2 };
    this.cameras.get(terrain)?.draw(terrain.truth.view.outlinesIn(seen), local, picture, corner);

    const taught = taughtPart(crop);
    for (let y = taught.bottom + 0.5; y < taught.top; y++) {
      for (let x = taught.left + 0.5; x < taught.right; x++) {
        isClean[cellAt({ x, y })] = +terrain.showsAsClean(boxAround(inLayout(crop, { x, y }), terrain.cellDbu / 2));
      }
    }
    return terrain
      .hotspotsTouching(seen)
      .map((box) => inPicture(crop, box))
      .filter((box) => holdsPoint(taught, boxMiddle(box)));
  }
}
