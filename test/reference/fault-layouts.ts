// Seeded layouts that keep their width and space rules and are hard to print. Lengths are nm.
import type { Rules } from './judge.js';
import { movedWire, type Point, type Rectangle, type Wire } from './wires.js';

/** In λ/NA. Sixteen sites and an empty guard band fill one field of the reference simulator. */
const [SITE, SITE_PITCH, GUARD, SHEET_PITCH] = [5, 6.5, 3.5, 45];

interface Draw extends Rules {
  /** Half the side of the site, whose middle is the origin. */
  readonly half: number;
  /** A length from `least` to `most` times it, more often small. Even, so that edges lie on the grid. */
  readonly sweep: (least: number, most: number) => number;
  /** Counts the sites of the family, to take its variants in turn. */
  readonly turn: number;
}

const wire = (width: number, ...xy: number[]): Wire => ({
  width,
  points: xy.flatMap((x, p): Point[] => (p % 2 ? [] : [[x, xy[p + 1]]])),
});

function facingLineEnds({ widthNm, spaceNm, half, sweep, turn }: Draw): Wire[] {
  const [width, gap] = [sweep(widthNm, 1.4), sweep(spaceNm, 2.5)];
  const pitch = width + sweep(spaceNm, 1.4);
  const whole = (y: number) => [wire(width, -half, y, half, y)];
  const cut = (y: number, x = 0) => [wire(width, -half, y, x - gap / 2, y), wire(width, x + gap / 2, y, half, y)];
  const stagger = sweep(widthNm, 2);
  const rows = [-pitch, 0, pitch];
  return [
    [...whole(-pitch), ...cut(0), ...whole(pitch)],
    cut(0),
    rows.flatMap((y) => cut(y)),
    [wire(width, 0, -half, 0, half), ...rows.map((y) => wire(width, width / 2 + gap, y, half, y))],
    [...cut(-pitch, -stagger), ...cut(0), ...cut(pitch, stagger)],
  ][turn % 5];
}

function forbiddenPitches({ widthNm, spaceNm, half, sweep, turn }: Draw): Wire[] {
  const [narrow, wide] = [sweep(widthNm, 1.2), sweep(2 * widthNm, 1.6)];
  const [tight, loose] = [sweep(spaceNm, 1.2), sweep(spaceNm, 4)];
  const [space, ...widths] = [
    [loose, narrow, narrow, narrow, narrow, narrow],
    [tight, wide, narrow, wide],
    [loose, narrow, narrow],
    [tight, wide, wide, wide],
    [sweep(3 * spaceNm, 2), narrow, narrow, narrow],
  ][turn % 5];
  const span = () => widths.reduce((sum, width) => sum + width + space, -space);
  while (span() > 2 * half) widths.pop();
  let edge = -span() / 2 - space;
  return widths.map((width) => {
    edge += space + width;
    return wire(width, -half, edge - width / 2, half, edge - width / 2);
  });
}

function corners({ widthNm, spaceNm, half, sweep, turn }: Draw): Wire[] {
  const [width, space, pad] = [sweep(widthNm, 1.4), sweep(spaceNm, 1.6), sweep(2 * widthNm, 1.6)];
  const pitch = width + space;
  const bend = (at: number, far: number) => wire(width, at, far, at, at, far, at);
  const diagonal = Math.ceil(space / Math.SQRT2 / 2);
  const jog = sweep(widthNm + spaceNm, 1.3);
  return [
    [-pitch, 0, pitch].map((at) => bend(at, half)),
    [bend(diagonal + width / 2, half), bend(-diagonal - width / 2, -half)],
    [wire(width, half, pitch, -pitch, pitch, -pitch, -pitch, half, -pitch), wire(width, 0, 0, half, 0)],
    [-pitch, 0, pitch].map((at) =>
      wire(width, -half, at - jog / 2, -at, at - jog / 2, -at, at + jog / 2, half, at + jog / 2),
    ),
    [1, -1].map((side) =>
      wire(pad, side * diagonal, side * (diagonal + pad / 2), side * half, side * (diagonal + pad / 2)),
    ),
    [bend(0, half), wire(pad, pitch - width / 2, pitch + (pad - width) / 2, half, pitch + (pad - width) / 2)],
  ][turn % 6];
}

function loneVias({ widthNm, spaceNm, half, sweep, turn }: Draw): Wire[] {
  const size = sweep(widthNm, 2.4);
  const step = size + sweep(2 * spaceNm, 2);
  const apart = Math.round(0.6 * half);
  return [
    [wire(size, -apart, -apart), wire(sweep(widthNm, 2.4), apart, apart)],
    [wire(size, 0, 0), wire(widthNm, -half, (step + size) / 2, half, (step + size) / 2)],
    [wire(size, -apart, apart), wire(sweep(widthNm, 2.4), apart, -apart)],
    [0, 1, 2, 3].map((i) => wire(size, step * ((i % 2) - 0.5), step * ((i >> 1) - 0.5))),
  ][turn % 4];
}

const DRAWERS = {
  'facing line ends': facingLineEnds,
  'forbidden pitches': forbiddenPitches,
  corners,
  'lone vias': loneVias,
};

export type Family = keyof typeof DRAWERS;
export const FAMILIES = Object.keys(DRAWERS) as Family[];

export interface Plan extends Rules {
  /** One, two or four: they share the rows of each sheet. */
  readonly families: readonly Family[];
  readonly seed: number;
}

export interface Site {
  readonly family: Family;
  /** Holds what the family is about, and not the far ends of its wires. */
  readonly heart: Rectangle;
}

/** One field of the reference simulator. Wires and sites are measured from `origin`. */
export interface Sheet {
  readonly origin: Point;
  readonly wires: Wire[];
  readonly sites: Site[];
}

/** The minimal standard generator (Park and Miller, CACM 1988). */
function seededRandom(seed: number) {
  let state = (seed * 2654435761) % 2147483647 || 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Sheets in a row, and below them dense lines that make the rules the layer's usual width and space. */
export function faultLayout({ families, seed, ...rules }: Plan, resolutionNm: number, sheetCount: number) {
  const random = seededRandom(seed);
  const toNm = (resolutions: number) => Math.round(resolutions * resolutionNm);
  const sweep = (least: number, most: number) => 2 * Math.round((least * (1 + (most - 1) * random() ** 2)) / 2);
  const half = toNm(SITE / 2);
  const sheets = Array.from({ length: sheetCount }, (_, index) => {
    const sheet: Sheet = { origin: [toNm(index * SHEET_PITCH), 0], wires: [], sites: [] };
    for (let row = 0; row < 4; row++) {
      const family = families[row % families.length];
      const draw = DRAWERS[family];
      for (let column = 0; column < 4; column++) {
        const [x, y] = [column, row].map((i) => toNm(GUARD + SITE / 2 + i * SITE_PITCH));
        const upright = random() < 0.5;
        const wires = draw({
          ...rules,
          half,
          sweep,
          turn: seed + 4 * Math.floor((4 * index + row) / families.length) + column,
        });
        sheet.wires.push(
          ...wires.map((one) => movedWire(one, ([u, v]) => (upright ? [x - v, y + u] : [x + u, y + v]))),
        );
        const along = half - toNm(0.8);
        const [dx, dy] = draw === forbiddenPitches ? (upright ? [half, along] : [along, half]) : [along, along];
        sheet.sites.push({ family, heart: [x - dx, y - dy, x + dx, y + dy] });
      }
    }
    return sheet;
  });
  const filler = Array.from({ length: 16 }, (_, line) => {
    const y = -toNm(SHEET_PITCH / 2) - line * (rules.widthNm + rules.spaceNm);
    return wire(rules.widthNm, 0, y, toNm(sheetCount * SHEET_PITCH), y);
  });
  return { sheets, filler };
}
