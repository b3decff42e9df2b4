// Small random scenes of a few shapes that nearly touch, barely overlap or are cut into, with sizes around a line's width.
import { combine } from '../../engine/base/geometry/booleans.js';
import { edgesOf } from '../../engine/base/geometry/edges.js';
import { packRings, type Polygons } from '../../engine/base/geometry/polygons.js';
import type { Random } from '../../engine/base/random.js';

export const STYLES = ['rectilinear', '45°', 'curved'] as const;
export type Style = (typeof STYLES)[number];

/** In line widths. A scene lies within this of its middle, along both axes. */
export const SCENE_REACH = 5;

type Ring = [number, number][];
type Between = (low: number, high: number) => number;

const turned = (ring: Ring, angle: number): Ring =>
  ring.map(([x, y]) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)]);
const moved = (ring: Ring, dx: number, dy: number): Ring => ring.map(([x, y]) => [x + dx, y + dy]);
const series = <Item>(count: number, item: (share: number) => Item) =>
  Array.from({ length: count }, (_, i) => item(i / count));

/** Mostly what prints, and now and then a hairline. */
const widthOf = (between: Between) => (between(0, 1) < 0.2 ? between(0.05, 0.9) : between(0.9, 2.2));

// prettier-ignore
const bar = (length: number, width: number): Ring =>
  [[-length / 2, -width / 2], [length / 2, -width / 2], [length / 2, width / 2], [-length / 2, width / 2]];

// prettier-ignore
const RECTILINEAR: ((between: Between) => Ring)[] = [
  (between) => bar(between(1, 5), widthOf(between)),
  (between) => bar(widthOf(between), widthOf(between)),
  (between) => {
    const [a, b, wide, high] = [widthOf(between), widthOf(between), between(2.3, 4), between(2.3, 4)];
    return [[0, 0], [wide, 0], [wide, a], [b, a], [b, high], [0, high]];
  },
  // A wire with jogs.
  (between) => {
    let [x, y] = [0, 0];
    const steps = series(4, () => [x, (x += between(0.3, 1.4)), (y += between(-0.45, 0.45)), between(1, 1.5)]);
    const lower = steps.flatMap(([from, to, at]): Ring => [[from, at], [to, at]]);
    const upper = steps.flatMap(([from, to, at, width]): Ring => [[from, at + width], [to, at + width]]);
    return [...lower, ...upper.reverse()];
  },
];

// prettier-ignore
const SLANTED: typeof RECTILINEAR = [
  ...RECTILINEAR,
  (between) => [[0, 0], [1, 0], [0, 1]].map(((size) => ([x, y]): [number, number] => [size * x, size * y])(between(0.5, 4))),
  // A wire with a pointed end and a chamfered one.
  (between) => {
    const [length, half] = [between(1.5, 4), widthOf(between) / 2];
    return [[0, -half], [length, -half], [length + half, 0], [length, half], [0, half], [-half / 2, half / 2], [-half / 2, -half / 2]];
  },
];

const CURVED: typeof RECTILINEAR = [
  // An ellipse with lobes or ripples.
  (between) => {
    const [a, b, lobes, phase] = [between(0.3, 2), widthOf(between) / 1.5, Math.floor(between(2, 12)), between(0, 7)];
    const depth = between(0, 1.2) / lobes;
    return series(Math.floor(between(24, 120)), (share) => {
      const angle = 2 * Math.PI * share;
      const radius = 1 + depth * Math.cos(lobes * angle + phase);
      return [a * radius * Math.cos(angle), b * radius * Math.sin(angle)];
    });
  },
  // An arc with round ends, which may nearly close.
  (between) => {
    const half = widthOf(between) / 2;
    const [radius, sweep] = [half + between(0.2, 1.5), between(1, 6)];
    const along = (r: number) => series(40, (share) => turned([[r, 0]], (sweep * share * 40) / 39)[0]);
    const cap = (way: number) =>
      series(12, (share) => moved(turned([[way * half, 0]], Math.PI * (share + 1 / 24)), radius, 0)[0]);
    return [...along(radius + half), ...turned(cap(1), sweep), ...along(radius - half).reverse(), ...cap(-1)];
  },
  // A wavy wire with a smooth waist.
  (between) => {
    const [length, half, waist, span] = [between(3, 6), between(0.5, 1.2), between(0.05, 1), between(0.2, 1.2)];
    const [swing, wavelength] = [between(0, 0.4), between(2, 6)];
    const edge = (way: number) =>
      series(60, (share): [number, number] => {
        const x = length * (share - 0.5);
        const width = half * (1 - (1 - waist) * Math.exp(-((x / span) ** 2)));
        return [x, swing * Math.sin((2 * Math.PI * x) / wavelength) + way * width];
      });
    return [...edge(-1), ...edge(1).reverse()];
  },
];

const FORMS = { rectilinear: RECTILINEAR, '45°': SLANTED, curved: CURVED };
const TURNS = { rectilinear: 4, '45°': 8, curved: 3600 };

/** The least distance from a ring's points to the shapes' edges, and from the shapes' points to the ring's. */
function gapBetween(ring: Ring, shapes: Polygons) {
  const [own, others] = [edgesOf(packRings([ring.flat()])), edgesOf(shapes)];
  let least = Infinity;
  for (const [points, edges] of [
    [own, others],
    [others, own],
  ]) {
    for (const { x0: x, y0: y } of points) {
      for (const { x0, y0, x1, y1 } of edges) {
        const share = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
        const held = Math.max(0, Math.min(1, share || 0));
        least = Math.min(least, (x0 + held * (x1 - x0) - x) ** 2 + (y0 + held * (y1 - y0) - y) ** 2);
      }
    }
  }
  return Math.sqrt(least);
}

/** Around the origin, in the unit of `width`, with whole-number corners but where edges cross. */
export function randomScene(random: Random, style: Style, width: number): Polygons {
  const between: Between = (low, high) => low + (high - low) * random.next();
  const shape = (): Ring => {
    const ring = FORMS[style][random.below(FORMS[style].length)](between);
    const [x, y] = [0, 1].map((axis) => ring.reduce((sum, point) => sum + point[axis], 0) / ring.length);
    const angle = (2 * Math.PI * random.below(TURNS[style])) / TURNS[style];
    return turned(moved(ring, -x, -y), angle).map(([u, v]) => [u * width, v * width]);
  };
  const whole = (ring: Ring) => packRings([ring.flat().map((value) => Math.round(value + 1e-6))]);

  let scene = whole(shape());
  for (let more = 1 + random.below(2); more > 0; more--) {
    const [[dx, dy]] = turned([[1, 0]], between(0, 2 * Math.PI));
    if (random.next() < 0.25) {
      const [scale, distance] = [between(0.2, 0.9), between(0, 1.2) * width];
      const cutter = shape().map(([x, y]): [number, number] => [scale * x, scale * y]);
      scene = combine(scene, 'not', whole(moved(cutter, distance * dx, distance * dy)));
      continue;
    }
    // It comes in from afar until it is this near. Less than nothing is an overlap.
    const gap = between(-0.4, 1.2) * width;
    let ring = moved(shape(), 9 * width * dx, 9 * width * dy);
    for (let round = 0; round < 12; round++) {
      const step =
        Math.min(3 * width, gapBetween(ring, scene) - Math.max(0, gap)) + (round === 11 ? Math.max(0, -gap) : 0);
      ring = moved(ring, -step * dx, -step * dy);
    }
    scene = combine(scene, 'or', whole(ring));
  }
  const reach = Math.round(SCENE_REACH * width);
  return combine(scene, 'and', whole(bar(2 * reach, 2 * reach)));
}
