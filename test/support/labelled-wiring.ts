// Small layouts to train on and to scan, in nanometres on layer 1/0. Deep necks are the hotspots, or pads.
import { Random } from '../../engine/base/random.js';
import { cell, library } from './gds-bytes.js';
import { box, narrowGap, neck, wires } from './wiring.js';

export interface Place {
  x: number;
  y: number;
  /** A `dent` is a neck that prints well. A `gap` bridges, but is labelled clean. A `pad` is easy to learn. */
  kind: 'neck' | 'pad' | 'dent' | 'gap';
}

const SPACING = 2900;

/** A feature between neighbours. Each seed gives other sizes. */
export function patch({ x, y, kind }: Place, seed: number) {
  const random = new Random(seed);
  const length = 160 + 2 * random.below(50);
  const width = (kind === 'neck' ? 22 : 60) + 2 * random.below(4);
  const clearance = kind === 'gap' ? 175 : 105;
  const neighbours = (bottom: number) => wires(x - 600 - random.below(200), bottom, 3, 1400 + random.below(200));
  return [
    ...(kind === 'gap' ? narrowGap(x, y, length) : neck(x, y, length, width)),
    ...(kind === 'pad' ? [box(x - length, y - 280, x + length, y + 280)] : []),
    ...neighbours(y + clearance),
    ...neighbours(y - clearance - 350),
  ];
}

export const labelAt = ({ x, y }: { x: number; y: number }, isHotspot = true, sideUm = 0) => ({
  x_um: x / 1000,
  y_um: y / 1000,
  w_um: sideUm,
  h_um: sideUm,
  isHotspot,
});

/** Patches in rows of six, of each kind in turn. No two are equal, within a layout or between seeds. */
export function labelledWiring(seed: number, count: number, hot: 'neck' | 'pad' = 'neck') {
  const places = Array.from({ length: count }, (_, i): Place => {
    const [column, row] = [i % 6, Math.floor(i / 6)];
    return { x: SPACING * column, y: SPACING * row, kind: ([hot, 'dent', 'gap'] as const)[(column + row) % 3] };
  });
  const shapes = places.flatMap((place, i) => patch(place, 1000 * seed + i));
  const hotspots = places.filter(({ kind }) => kind === hot);
  return { places, hotspots, shapes, bytes: library(cell('TOP', ...shapes)) };
}

export const csvOf = (places: readonly Place[]) =>
  [
    'x_um,y_um,label',
    ...places.map(
      ({ x, y, kind }) => `${x / 1000},${y / 1000},${['neck', 'pad'].includes(kind) ? 'hotspot' : 'clean'}`,
    ),
  ].join('\n');
