// Places on the scale of risk, and what a fix may do to them. Lengths are database units.
import { boxAround, holdsPoint, joinBoxes, type Box, type Point } from '../../base/geometry/box.js';
import { linkItems, Neighbourhood } from '../../base/geometry/linking.js';
import { rounded } from '../../base/units.js';
import { MAX_WIDENING } from '../../litho/index.js';

export interface Place extends Point {
  readonly kind: string;
}

export interface Risk extends Place {
  readonly widening: number;
}

/** As factors of the widening: a loss below the first is noise, and a gain below the second not worth an edit. */
export const [NOISE, MIN_GAIN] = [1.01, 1.03];
/** A search stops at this gain, and leaves the rest of the room to the places nearby. */
export const WANTED_GAIN = 1.3;

/** A small shape that grows is measured as a line, and a small hole as a space. It is the same place still. */
const measureOf = ({ kind }: Place): string => (kind === 'missing' ? 'pinch' : kind === 'extra' ? 'bridge' : kind);

const liesAt = (risk: Place, place: Place, linkDbu: number): boolean =>
  measureOf(risk) === measureOf(place) && Math.hypot(risk.x - place.x, risk.y - place.y) <= linkDbu;

export const weakestOf = <Item extends Risk>(risks: readonly Item[]): Item | undefined =>
  risks.reduce<Item | undefined>((a, b) => (a && a.widening <= b.widening ? a : b), undefined);

/** Moved edges move the gauges, so a place is all of its kind within the link distance. */
export const weakestAt = <Item extends Risk>(risks: readonly Item[], place: Place, linkDbu: number): Item | undefined =>
  weakestOf(risks.filter((risk) => liesAt(risk, place, linkDbu)));

/** A place that has no gauge is too wide to fail. */
export const wideningAt = (risks: readonly Risk[], place: Place, linkDbu: number): number =>
  weakestAt(risks, place, linkDbu)?.widening ?? MAX_WIDENING;

export const reportedWidening = (widening: number): number | undefined =>
  widening < MAX_WIDENING ? rounded(widening, 2) : undefined;

/** The box of the unbroken run of places around one, within `bounds`, that are weaker than `below`. */
export function stretchOf(risks: readonly Risk[], place: Place, below: number, bounds: Box, linkDbu: number): Box {
  const weak = risks.filter((risk) => risk.widening < below && holdsPoint(bounds, risk));
  const alike = [place, ...weak].map((one) => ({ x: one.x, y: one.y, kind: measureOf(one) }));
  const run = linkItems(alike, (one) => [one], linkDbu).find((one) => one.includes(alike[0])) ?? [place];
  return run.map((one) => boxAround(one, 0)).reduce(joinBoxes);
}

/** Whether a place has lost margin, and is left with a widening below `ample`. */
export function hasWeakerPlace(
  before: readonly Risk[],
  after: readonly Risk[],
  ample: number,
  linkDbu: number,
): boolean {
  const known = new Neighbourhood<number>(linkDbu);
  for (const risk of before) if (risk.widening < NOISE * ample) known.add(measureOf(risk), risk, risk.widening);
  return after.some(
    (risk) => risk.widening < ample && !known.near(measureOf(risk), risk).some((old) => old <= NOISE * risk.widening),
  );
}
