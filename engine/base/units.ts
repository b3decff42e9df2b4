// Places in the micrometres that users see, and their conversion from and to the engine's database units.
import { holdsPoint, scaleBox, type Box } from './geometry/box.js';
import { InputError } from './io/input-error.js';

/** Left, bottom, right, top. */
export type BoxUm = readonly [number, number, number, number];

export interface Site {
  readonly x_um: number;
  readonly y_um: number;
}

/** Never gives -0, which JSON and CSV would write differently. */
export function rounded(value: number, decimals: number): number {
  return Math.round(value * 10 ** decimals) / 10 ** decimals + 0;
}

export const toUm = (dbu: number, dbuUm: number): number => rounded(dbu * dbuUm, 4);

export function boxToUm({ left, bottom, right, top }: Box, dbuUm: number): BoxUm {
  return [toUm(left, dbuUm), toUm(bottom, dbuUm), toUm(right, dbuUm), toUm(top, dbuUm)];
}

export const asBox = ([left, bottom, right, top]: BoxUm): Box => ({ left, bottom, right, top });

/** With no region, every place is inside. */
export function isInside({ x_um, y_um }: Site, regionUm: BoxUm | undefined): boolean {
  return !regionUm || holdsPoint(asBox(regionUm), { x: x_um, y: y_um });
}

export function boxFromUm(boxUm: BoxUm, dbuUm: number): Box {
  const scaled = scaleBox(asBox(boxUm), 1 / dbuUm);
  return {
    left: rounded(scaled.left, 3),
    bottom: rounded(scaled.bottom, 3),
    right: rounded(scaled.right, 3),
    top: rounded(scaled.top, 3),
  };
}

export function regionFromUm(regionUm: BoxUm, dbuUm: number): Box {
  const [left, bottom, right, top] = regionUm;
  if (regionUm.every(Number.isFinite) && left < right && bottom < top) return boxFromUm(regionUm, dbuUm);
  throw new InputError(
    `The region ${regionUm.join(',')} has no area. Give left,bottom,right,top in µm, with left < right and bottom < top.`,
  );
}
