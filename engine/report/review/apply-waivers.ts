// Marks the markers that waivers cover, and says why the other waivers do not hold.
import { countsOf, sortedForReport } from '../classes.js';
import { withMarkerArray, type LazyReport } from '../lazy-report.js';
import { Numbering } from '../lists/groups.js';
import { PackedList } from '../lists/packed-list.js';
import { itemAt, mapped } from '../lists/sequence.js';
import type { Marker, Report, Summary, UnusedWaiver } from '../report.js';
import { expiryOf, UnmatchedWaivers, worseningSinceWaiver, type Lapse } from './lapses.js';
import { isWholeScan } from './places.js';
import { WaiverMatcher } from './waiver-matcher.js';
import { todayInUtc, type Waiver, type Waivers } from './waivers.js';

const CHANGED: Lapse = {
  cause: 'changed',
  text: 'the fault is still there, but its shapes or the process have changed',
};

interface Outcome {
  /** By row: the first waiver that covers each marker. */
  readonly covering: (Waiver | undefined)[];
  /** By row: why a waiver that was written for the marker no longer holds. */
  readonly lapsed: (string | undefined)[];
  /** Why a waiver covers no marker. */
  readonly unused: Map<Waiver, Lapse>;
}

function outcomeOf(report: LazyReport, waivers: readonly Waiver[], today: string): Outcome {
  if (waivers.length === 0) return { covering: [], lapsed: [], unused: new Map() };
  const { length } = report.markers;
  const { covering, lapsed, unused }: Outcome = { covering: Array(length), lapsed: Array(length), unused: new Map() };
  const matcher = new WaiverMatcher(report);
  const unmatched = new UnmatchedWaivers(report, matcher);
  // The copies of a fault share one text.
  const texts = new Numbering<string>();
  for (const waiver of waivers) {
    const expiry = expiryOf(waiver, today);
    const worseningAt = (row: number): Lapse | undefined =>
      worseningSinceWaiver(waiver, itemAt(report.markers, row), report);
    const rows = matcher.of(waiver);
    let isUsed = false;
    for (const row of rows) {
      const lapse = expiry ?? worseningAt(row);
      if (lapse) lapsed[row] = texts.keys[texts.add(lapse.text)];
      else covering[row] ??= waiver;
      isUsed ||= !lapse;
    }
    if (isUsed) continue;

    const row = rows.at(0) ?? unmatched.successorOf(waiver);
    const change = row === undefined ? undefined : (worseningAt(row) ?? CHANGED);
    if (row !== undefined && rows.length === 0) lapsed[row] = change?.text;
    unused.set(waiver, expiry ?? change ?? unmatched.causeFor(waiver));
  }
  return { covering, lapsed, unused };
}

/** Replaces what the marker says about waivers. */
function withWaiver(marker: Marker, waiver: Waiver | undefined, lapse: string | undefined): Marker {
  if (!waiver && !lapse && !marker.waived && marker.waiver_lapsed === undefined) return marker;
  const bare = WAIVER_FIELDS.some((field) => field in marker) ? withoutWaiver(marker) : marker;
  if (!waiver) return { ...bare, waived: false, ...(lapse && { waiver_lapsed: lapse }) };
  const { reason, author, expires } = waiver;
  return {
    ...bare,
    waived: true,
    reason,
    ...(author !== undefined && { waiver_author: author }),
    ...(expires !== undefined && { waiver_expires: expires }),
  };
}

const WAIVER_FIELDS = ['reason', 'waiver_author', 'waiver_expires', 'waiver_lapsed'];

function withoutWaiver(marker: Marker): Marker {
  const { reason: _, waiver_author: __, waiver_expires: ___, waiver_lapsed: ____, ...bare } = marker;
  return bare;
}

function asUnused([waiver, { cause, text }]: [Waiver, Lapse]): UnusedWaiver {
  const { layer, kind, class: name, place, reason, author, expires } = waiver;
  return { layer, kind, class: name, cell: place?.cell, reason, author, expires, cause, why: text };
}

/** Gives the report its final order and counts. Only `file` decides what is waived, whatever the report said. */
export function applyWaiversLazily(report: LazyReport, file: Waivers | undefined, today = todayInUtc()): LazyReport {
  const { waivers = [], sha256 = null } = file ?? {};
  const { covering, lapsed, unused } = outcomeOf(report, waivers, today);
  const judged = mapped(report.markers, (one, row) => withWaiver(one, covering[row], lapsed[row]));
  // Waiving takes far longer than unpacking, and the markers are gone through several times more.
  const markers = sortedForReport(waivers.length > 0 ? PackedList.from(judged) : judged);
  const { waived: _, unused_waivers: __, ...before } = report.summary;
  // A part of the layout cannot show that a waiver is unused.
  const listsUnused = file && isWholeScan(report);
  const checked = new Set(before.layers.map(({ layer }) => layer));
  const summary: Summary = {
    ...before,
    waivers_sha256: sha256,
    ...(listsUnused && { unused_waivers: [...unused].filter(([{ layer }]) => checked.has(layer)).map(asUnused) }),
    ...countsOf(markers),
  };
  return { ...report, markers, summary };
}

export const applyWaivers = (report: Report, file: Waivers | undefined, today?: string): Report =>
  withMarkerArray(applyWaiversLazily(report, file, today));
