// Small layouts on the layers of the open PDKs, in nanometres.
import { cell, element, library, onLayer, xy } from './gds-bytes.js';
import { layoutOf } from './wiring.js';

export function ringOn(layer: string, points: number[]) {
  const [number, datatype] = layer.split('/').map(Number);
  return element(8, onLayer(number, datatype), xy([...points, ...points.slice(0, 2)].map(Math.round)));
}

export const boxOn = (layer: string, left: number, bottom: number, right: number, top: number) =>
  ringOn(layer, [left, bottom, right, bottom, right, top, left, top]);

/** Level wires, from the height `y` up. */
export const wiresOn = (layer: string, count: number, width: number, space = width, y = 0, length = 2000) =>
  Array.from({ length: count }, (_, i) => {
    const bottom = y + i * (width + space);
    return boxOn(layer, 0, bottom, length, bottom + width);
  });

export const viasOn = (layer: string, count: number, side: number) =>
  Array.from({ length: count }, (_, i) => boxOn(layer, 4 * i * side, 0, (4 * i + 1) * side, side));

export const gdsOf = (...shapes: (Buffer | Buffer[])[]) => library(cell('TOP', ...shapes.flat()));
export const drawing = (...shapes: (Buffer | Buffer[])[]) => layoutOf(gdsOf(...shapes));

/** Three bars on sky130's met1. The last is far too thin, and is all that says how fine the layer is. */
export const threeBars = (layer = '68/20') => [...wiresOn(layer, 2, 300, 400), ...wiresOn(layer, 1, 55, 0, 1400)];
