// From chosen markers to waivers.
import { InputError } from '../../base/io/input-error.js';
import { excerpt } from '../../base/text.js';
import { rounded, type Site } from '../../base/units.js';
import { classKey } from '../classes.js';
import type { ReportHead } from '../lazy-report.js';
import { groupRows } from '../lists/groups.js';
import { itemAt, joinRows, rowsWhere, selected, type Rows, type Sequence } from '../lists/sequence.js';
import { counted, wordPlace } from '../wording.js';
import { isWholeScan, placeToleranceOf, meanOf, placesByCell, SAME_PLACE_UM, type ReviewedMarker } from './places.js';
import { checkExpiry, type Waiver } from './waivers.js';
import { sizeOf } from './worsening.js';

export interface Review<List = Sequence<ReviewedMarker>> {
  /** The file's name, for messages. */
  readonly source: string;
  readonly cell: string;
  readonly markers: List;
  /** Only a whole scan tells how many places a class has. */
  readonly isWholeScan: boolean;
}

export function reviewOf<List>(report: ReportHead & { readonly markers: List }, source: string): Review<List> {
  return { source, cell: report.summary.cell, markers: report.markers, isWholeScan: isWholeScan(report) };
}

export function rowsOfClass({ source, markers }: Review, name: string): Rows {
  const rows = rowsWhere(markers.length, (row) => itemAt(markers, row).class === name);
  if (rows.length === 0) throw new InputError(`${source}: no marker has the class "${excerpt(name)}".`);
  return rows;
}

/** The marker nearest to a point, of those whose box holds it. Several are all taken only if they lie at one point. */
export function rowsAt({ source, markers }: Review, site: Site): Rows {
  const { x_um: x, y_um: y } = site;
  let nearest: number[] = [];
  let least = Infinity;
  for (let row = 0; row < markers.length; row++) {
    const { x_um, y_um, box_um } = itemAt(markers, row);
    const [left, bottom, right, top] = box_um;
    if (!(Math.max(left - x, x - right, bottom - y, y - top) <= SAME_PLACE_UM)) continue;
    const distance = Math.hypot(x_um - x, y_um - y);
    if (distance < least) [nearest, least] = [[], distance];
    if (distance === least) nearest.push(row);
  }
  if (nearest.length > 0) return nearest;
  throw new InputError(`${source}: none of its ${counted(markers.length, 'marker')} lies at ${wordPlace(site)}.`);
}

export const markersOfClass = (review: Review, name: string): ReviewedMarker[] => [
  ...selected(review.markers, rowsOfClass(review, name)),
];

export const markersAt = (review: Review, site: Site): ReviewedMarker[] => [
  ...selected(review.markers, rowsAt(review, site)),
];

const MAX_REASON = 10_000;

type Terms = Pick<Waiver, 'reason' | 'author' | 'expires'>;

function checkedTerms({ reason, author, expires }: Terms): Terms {
  if (reason.trim() === '' || reason.length > MAX_REASON)
    throw new InputError('A waiver needs a reason, of at most 10,000 characters.');
  if (author !== undefined && (author.trim() === '' || author.length > 4096))
    throw new InputError("A waiver's author must have 1 to 4,096 characters.");
  if (expires !== undefined) checkExpiry(expires);
  return { reason: reason.trim(), ...(author && { author: author.trim() }), ...(expires && { expires }) };
}

function largestOf(markers: Sequence<ReviewedMarker>, severity: Waiver['severity']): Waiver['fault'] {
  const largest: NonNullable<Waiver['fault']> = {};
  for (const marker of markers) {
    const size = sizeOf(marker);
    for (const key of ['span', 'length', 'score'] as const) {
      const value = key === 'length' && size.severity !== severity ? undefined : size[key];
      if (value !== undefined) largest[key] = Math.max(value, largest[key] ?? value);
    }
  }
  return largest;
}

function waiverOf(members: Sequence<ReviewedMarker>, terms: Terms): Waiver {
  const { layer, kind, class: name, detector } = itemAt(members, 0);
  let severity: Waiver['severity'] = 'warning';
  const comments = new Set<string>();
  for (const { severity: own, comment = '' } of members) {
    if (own === 'error') severity = own;
    if (comment.trim() !== '') comments.add(comment.trim());
  }
  return {
    ...terms,
    reason: [terms.reason, ...comments].join('\n').slice(0, MAX_REASON),
    layer,
    kind,
    class: name,
    severity,
    ...(detector && { detector }),
    fault: largestOf(members, severity),
  };
}

type Waiving = Terms & { isForClass: boolean };

/** Makes a waiver for each class of the chosen markers, or for each of their places. Also returns the rows covered. */
export function waiversForRows(
  { cell: checkedCell, markers, isWholeScan: knowsAll }: Review,
  chosen: Rows,
  { isForClass, ...given }: Waiving,
): { waivers: Waiver[]; covered: Rows } {
  const terms = checkedTerms(given);
  const keys = new Set<string>();
  const isChosen = new Uint8Array(markers.length);
  for (const row of chosen) {
    keys.add(classKey(itemAt(markers, row)));
    isChosen[row] = 1;
  }
  const classes = groupRows(keys.size > 0 ? markers : [], classKey);
  const waivers: Waiver[] = [];
  const covered: Rows[] = [];
  const tidy = (um: number): number => rounded(um, 4);

  for (const key of keys) {
    const rows = classes.rowsWith(key);
    if (isForClass) {
      waivers.push(waiverOf(selected(markers, rows), terms));
      covered.push(rows);
      continue;
    }
    for (const [cell, places] of placesByCell(selected(markers, rows), checkedCell)) {
      const mean = meanOf(places);
      for (const place of places) {
        const own = place.rows().map((i) => rows[i]);
        if (!own.some((row) => isChosen[row])) continue;
        const [{ x, y }, copies] = [place, selected(markers, own)];
        covered.push(own);
        waivers.push({
          ...waiverOf(copies, terms),
          place: {
            cell,
            ...(cell === checkedCell && { top: true }),
            at: [x, y],
            within: tidy(placeToleranceOf(itemAt(copies, 0))),
            ...(knowsAll && { one_of: places.length, from_mean: [tidy(x - mean.x), tidy(y - mean.y)] }),
          },
        });
      }
    }
  }
  return { waivers, covered: joinRows(covered) };
}

/** As `waiversForRows`, for some of the very objects that a review holds. */
export function waiversFor(
  review: Review<readonly ReviewedMarker[]>,
  chosen: readonly ReviewedMarker[],
  waiving: Waiving,
): { waivers: Waiver[]; covered: Rows } {
  const rowOf = new Map(review.markers.map((marker, row) => [marker, row]));
  return waiversForRows(
    review,
    chosen.flatMap((marker) => rowOf.get(marker) ?? []),
    waiving,
  );
}

export function wordWaiving(
  path: string,
  { items, total }: { items: readonly Waiver[]; total: number },
  covered: number,
): string {
  const added =
    items.length > 0
      ? `Added ${counted(items.length, 'waiver')} to ${path}, which now has ${total}`
      : `${path} has these waivers already, and they keep their reason, author and expiry`;
  return `Waived ${counted(covered, 'marker')}. ${added}.`;
}
