// FreePDK45's layer numbers, and what is drawn on them. Lengths are nm.

export const LAYERS = {
  active: 1,
  pwell: 2,
  nwell: 3,
  nimplant: 4,
  pimplant: 5,
  poly: 9,
  contact: 10,
  metal1: 11,
  via1: 12,
  metal2: 13,
  via2: 14,
  metal3: 15,
} as const;

export type Layer = keyof typeof LAYERS;

/** From the lower coordinate to the higher. */
export type Span = readonly [number, number];

export interface Shape {
  readonly layer: Layer;
  readonly x: Span;
  readonly y: Span;
}

export interface Label {
  readonly layer: Layer;
  readonly x: number;
  readonly y: number;
  readonly text: string;
}

export const shape = (layer: Layer, x: Span, y: Span): Shape => ({ layer, x, y });
export const span = (from: number, length: number): Span => [from, from + length];
export const grown = ([from, to]: Span, by: number): Span => [from - by, to + by];
export const hull = (...spans: Span[]): Span => [Math.min(...spans.flat()), Math.max(...spans.flat())];
