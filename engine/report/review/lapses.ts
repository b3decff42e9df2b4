// Why a waiver does not hold.
import { boxAround, growBox, holdsPoint, type Point } from '../../base/geometry/box.js';
import { EIGHT_ORIENTATIONS, transformPoint } from '../../base/geometry/transform.js';
import { asBox } from '../../base/units.js';
import type { LazyReport, ReportHead } from '../lazy-report.js';
import { boxSearchOf, type BoxSearch } from '../lists/box-search.js';
import { groupRows, type KeyedGroups } from '../lists/groups.js';
import { itemAt, mapped, selected } from '../lists/sequence.js';
import type { Marker, UnusedWaiver } from '../report.js';
import { isExcluded, placeToleranceOf, SAME_PLACE_UM } from './places.js';
import { mayBeOfCheckedCell, type WaiverMatcher } from './waiver-matcher.js';
import type { Waiver } from './waivers.js';
import { pitchUmOf, sizeIn, worsening } from './worsening.js';

export interface Lapse {
  readonly cause: NonNullable<UnusedWaiver['cause']>;
  readonly text: string;
}

/**
 * The growth tolerated for a waiver with no `fault`. Its span is taken from `within`, which the first release measured
 * on slightly different boxes.
 */
const UNSIZED_TOLERANCE_PITCHES = 3;

export function expiryOf({ expires }: Waiver, today: string): Lapse | undefined {
  return expires !== undefined && expires < today ? { cause: 'expired', text: `it expired on ${expires}` } : undefined;
}

export function worseningSinceWaiver(waiver: Waiver, marker: Marker, report: ReportHead): Lapse | undefined {
  const { severity, fault, place } = waiver;
  const pitchUm = pitchUmOf(report.summary, waiver.layer);
  if (fault) return worsening({ severity, ...fault }, sizeIn(report, marker), pitchUm);
  const span = place && Math.max(0, place.within - SAME_PLACE_UM);
  return worsening({ severity, span }, sizeIn(report, marker), UNSIZED_TOLERANCE_PITCHES * pitchUm);
}

const inCell = (marker: Marker): Point => ({ x: marker.cell_x_um ?? marker.x_um, y: marker.cell_y_um ?? marker.y_um });

/**
 * Whether a marker's box holds a point of its cell. A report does not say how the instance is turned, so all eight
 * orientations are tried.
 */
function boxHolds(marker: Marker, { x, y }: Point, isInCheckedCell: boolean): boolean {
  const box = growBox(asBox(marker.box_um), SAME_PLACE_UM);
  if (isInCheckedCell) return holdsPoint(box, { x, y });
  const offset = { x: x - inCell(marker).x, y: y - inCell(marker).y };
  return EIGHT_ORIENTATIONS.some((turn) =>
    holdsPoint(box, transformPoint({ ...turn, dx: marker.x_um, dy: marker.y_um }, offset)),
  );
}

/** Finds out why a waiver matches no marker. */
export class UnmatchedWaivers {
  private byCell?: KeyedGroups;
  private readonly searches = new Map<string, BoxSearch>();

  constructor(
    private readonly report: LazyReport,
    private readonly matcher: WaiverMatcher,
  ) {}

  /** The row of a marker of the waiver's kind that lies over its place, whatever its class. */
  successorOf(waiver: Waiver): number | undefined {
    const { layer, kind, place } = waiver;
    if (!place) return undefined;
    const checked = this.report.summary.cell;
    const keyOf = ({ layer, kind, cell = checked }: Marker): string => JSON.stringify([layer, kind, cell]);
    this.byCell ??= groupRows(this.report.markers, keyOf);
    const at = { x: place.at[0], y: place.at[1] };
    for (const cell of [place.cell, ...(place.top ? [checked] : [])]) {
      const key = JSON.stringify([layer, kind, cell]);
      const rows = this.byCell.rowsWith(key);
      const markers = selected(this.report.markers, rows);
      const touching =
        this.searches.get(key) ?? boxSearchOf(mapped(markers, (one) => boxAround(inCell(one), placeToleranceOf(one))));
      this.searches.set(key, touching);
      const near = touching(boxAround(at, 0)).sort((a, b) => a - b);
      const found = near.find((i) => boxHolds(itemAt(markers, i), at, cell === checked));
      if (found !== undefined) return rows[found];
    }
    return undefined;
  }

  causeFor(waiver: Waiver): Lapse {
    const { summary } = this.report;
    const { layer, detector, place } = waiver;
    if (detector !== undefined && !summary.layers.some((one) => one.layer === layer && one.detector === detector))
      return { cause: 'not-checked', text: `the detector ${detector} did not check this layer` };
    if (this.isExcluded(waiver)) return { cause: 'excluded', text: 'the deck excludes its place' };
    const hasExclusions = summary.layers.some((one) => one.layer === layer && one.excluded);
    const outside = hasExclusions ? ' outside the exclusions' : '';
    if (!place) return { cause: 'gone', text: `no marker${outside} has its class` };
    if (this.matcher.hasClass(waiver))
      return { cause: 'elsewhere', text: `its class is found, but not at its place in ${place.cell}` };
    return { cause: 'gone', text: `no ${waiver.kind}${outside} lies at its place in ${place.cell}` };
  }

  private isExcluded(waiver: Waiver): boolean {
    const { summary } = this.report;
    const { layer, place } = waiver;
    if (!place) return false;
    const isInChecked = place.cell === summary.cell || (waiver.fault && mayBeOfCheckedCell(waiver));
    const at = isInChecked && { x_um: place.at[0], y_um: place.at[1] };
    return isExcluded(summary, { layer, instance_path: [place.cell], ...at });
  }
}
