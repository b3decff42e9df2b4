// From chosen markers to waivers.
import { groupBy } from '../../base/collections.js';
import { InputError } from '../../base/io/input-error.js';
import { excerpt } from '../../base/text.js';
import { rounded, type Site } from '../../base/units.js';
import { classKey } from '../classes.js';
import type { Report } from '../report.js';
import { counted, wordPlace } from '../wording.js';
import { isWholeScan, placeToleranceOf, meanOf, placesOf, SAME_PLACE_UM, type ReviewedMarker } from './places.js';
import { checkExpiry, type Waiver } from './waivers.js';
import { sizeOf } from './worsening.js';

export interface Review {
  /** The file's name, for messages. */
  readonly source: string;
  readonly cell: string;
  readonly markers: readonly ReviewedMarker[];
  /** Only a whole scan tells how many places a class has. */
  readonly isWholeScan: boolean;
}

export function reviewOf(report: Report, source: string): Review {
  return { source, cell: report.summary.cell, markers: report.markers, isWholeScan: isWholeScan(report) };
}

export function markersOfClass({ source, markers }: Review, name: string): ReviewedMarker[] {
  const members = markers.filter((marker) => marker.class === name);
  if (members.length === 0) throw new InputError(`${source}: no marker has the class "${excerpt(name)}".`);
  return members;
}

/** The marker nearest to a point, of those whose box holds it. Several are all taken only if they lie at one point. */
export function markersAt({ source, markers }: Review, site: Site): ReviewedMarker[] {
  const { x_um: x, y_um: y } = site;
  const distance = (marker: ReviewedMarker): number => Math.hypot(marker.x_um - x, marker.y_um - y);
  const near = markers
    .filter(
      ({ box_um: [left, bottom, right, top] }) => Math.max(left - x, x - right, bottom - y, y - top) <= SAME_PLACE_UM,
    )
    .sort((a, b) => distance(a) - distance(b));
  if (near.length > 0) return near.filter((marker) => distance(marker) === distance(near[0]));
  throw new InputError(`${source}: none of its ${counted(markers.length, 'marker')} lies at ${wordPlace(site)}.`);
}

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

function largestOf(markers: readonly ReviewedMarker[], severity: Waiver['severity']): Waiver['fault'] {
  const largest: NonNullable<Waiver['fault']> = {};
  for (const size of markers.map(sizeOf)) {
    for (const key of ['span', 'length', 'score'] as const) {
      const value = key === 'length' && size.severity !== severity ? undefined : size[key];
      if (value !== undefined) largest[key] = Math.max(value, largest[key] ?? value);
    }
  }
  return largest;
}

/**
 * Makes a waiver for each class of the chosen markers, or for each of their places. Also returns the markers covered.
 */
export function waiversFor(
  { cell: checkedCell, markers, isWholeScan: knowsAll }: Review,
  chosen: readonly ReviewedMarker[],
  { isForClass, ...given }: Terms & { isForClass: boolean },
): { waivers: Waiver[]; covered: ReviewedMarker[] } {
  const terms = checkedTerms(given);
  const classes = groupBy(markers, classKey);
  const isChosen = new Set(chosen);
  const covered: ReviewedMarker[] = [];
  const waiverOf = (members: readonly ReviewedMarker[]): Waiver => {
    const [{ layer, kind, class: name, detector }] = members;
    for (const marker of members) covered.push(marker);
    const severity = members.some((marker) => marker.severity === 'error') ? 'error' : 'warning';
    const comments = new Set(members.flatMap(({ comment = '' }) => comment.trim() || []));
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
  };
  const tidy = (um: number): number => rounded(um, 4);

  const waivers = [...new Set(chosen.map(classKey))].flatMap((key) => {
    const members = classes.get(key) ?? [];
    if (isForClass) return [waiverOf(members)];
    return [...groupBy(placesOf(members, checkedCell), (place) => place.cell).values()].flatMap((places) => {
      const mean = meanOf(places);
      return places
        .filter((place) => place.markers.some((marker) => isChosen.has(marker)))
        .map(({ cell, x, y, markers: copies }): Waiver => ({
          ...waiverOf(copies),
          place: {
            cell,
            ...(cell === checkedCell && { top: true }),
            at: [x, y],
            within: tidy(placeToleranceOf(copies[0])),
            ...(knowsAll && { one_of: places.length, from_mean: [tidy(x - mean.x), tidy(y - mean.y)] }),
          },
        }));
    });
  });
  return { waivers, covered };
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
