import type { Ray } from '../optics/imager.js';

/**
 * A cut line, in pixels. A gauge of one edge (`pullback`, `epe`) starts on that edge and points into the material.
 * The others are centred on a width or a space.
 */
export interface Gauge extends Ray {
  readonly kind: 'pinch' | 'bridge' | 'pullback' | 'missing' | 'extra' | 'epe';
  /** The drawn CD, and the length of outline that the gauge stands for. */
  readonly drawn: number;
  readonly breadth: number;
  readonly ring: number;
}

export interface GaugeRules {
  /** Wider shapes and spaces are not measured. */
  readonly reach: number;
  /** So close to its end, a line narrows by rounding. That is pullback and not a pinch. */
  readonly endZone: number;
  /** Along the outline, from one side of a notch around its end to the other. */
  readonly maxNotchOutline: number;
}

/** Edges within 30° of parallel face each other. */
export const FACING_COSINE = Math.cos(Math.PI / 6);

/** Whether a gauge lies in the material or outside it, as the `side` of a ray cast along it. */
export const MATERIAL = -1;
export const SPACE = 1;

export const sideOf = ({ kind }: Gauge): number => (kind === 'bridge' || kind === 'extra' ? SPACE : MATERIAL);

export const isOfOneEdge = ({ kind }: Gauge): boolean => kind === 'pullback' || kind === 'epe';
