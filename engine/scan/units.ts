// The edge between the engine's database units and the micrometres that users see.
import { scaleBox, type Box } from '../geometry/box.js';
import { InputError } from '../io/input-error.js';
import type { BoxUm } from '../report/report.js';

/** Never -0, which JSON and CSV would write differently. */
export const rounded = (value: number, decimals: number): number =>
  Math.round(value * 10 ** decimals) / 10 ** decimals + 0;

export const toUm = (dbu: number, dbuUm: number): number => rounded(dbu * dbuUm, 4);

export function boxToUm({ left, bottom, right, top }: Box, dbuUm: number): BoxUm {
  return [toUm(left, dbuUm), toUm(bottom, dbuUm), toUm(right, dbuUm), toUm(top, dbuUm)];
}

export function boxFromUm([left, bottom, right, top]: BoxUm, dbuUm: number): Box {
  const scaled = scaleBox({ left, bottom, right, top }, 1 / dbuUm);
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
