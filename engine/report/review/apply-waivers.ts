// Marks the markers that waivers cover, and says why the other waivers do not hold.
import { countsOf, inReportOrder } from '../classes.js';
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
  /** The first waiver that covers each marker. */
  readonly covering: Map<Marker, Waiver>;
  /** Why a waiver that was written for the marker no longer holds. */
  readonly lapsed: Map<Marker, Lapse>;
  /** Why a waiver covers no marker. */
  readonly unused: Map<Waiver, Lapse>;
}

function outcomeOf(report: Report, waivers: readonly Waiver[], today: string): Outcome {
  const { covering, lapsed, unused }: Outcome = { covering: new Map(), lapsed: new Map(), unused: new Map() };
  if (waivers.length === 0) return { covering, lapsed, unused };
  const matcher = new WaiverMatcher(report);
  const unmatched = new UnmatchedWaivers(report, matcher);
  for (const waiver of waivers) {
    const expiry = expiryOf(waiver, today);
    const markers = matcher.of(waiver);
    const lapses = markers.map((marker) => expiry ?? worseningSinceWaiver(waiver, marker, report));
    lapses.forEach((lapse, i) => {
      if (lapse) lapsed.set(markers[i], lapse);
      else if (!covering.has(markers[i])) covering.set(markers[i], waiver);
    });
    if (lapses.includes(undefined)) continue;

    const successor = markers.length === 0 ? unmatched.successorOf(waiver) : undefined;
    const change = successor && (worseningSinceWaiver(waiver, successor, report) ?? CHANGED);
    if (successor && change) lapsed.set(successor, change);
    unused.set(waiver, expiry ?? lapses[0] ?? change ?? unmatched.causeFor(waiver));
  }
  return { covering, lapsed, unused };
}

/** Replaces what the marker says about waivers. */
function withWaiver(marker: Marker, waiver: Waiver | undefined, lapse: Lapse | undefined): Marker {
  if (!waiver && !lapse && !marker.waived && marker.waiver_lapsed === undefined) return marker;
  const { reason: _, waiver_author: __, waiver_expires: ___, waiver_lapsed: ____, ...bare } = marker;
  if (!waiver) return { ...bare, waived: false, ...(lapse && { waiver_lapsed: lapse.text }) };
  const { reason, author, expires } = waiver;
  return {
    ...bare,
    waived: true,
    reason,
    ...(author !== undefined && { waiver_author: author }),
    ...(expires !== undefined && { waiver_expires: expires }),
  };
}

function asUnused([waiver, { cause, text }]: [Waiver, Lapse]): UnusedWaiver {
  const { layer, kind, class: name, place, reason, author, expires } = waiver;
  return { layer, kind, class: name, cell: place?.cell, reason, author, expires, cause, why: text };
}

/** Gives the report its final order and counts. Only `file` decides what is waived, whatever the report said. */
export function applyWaivers(report: Report, file: Waivers | undefined, today = todayInUtc()): Report {
  const { waivers = [], sha256 = null } = file ?? {};
  const { covering, lapsed, unused } = outcomeOf(report, waivers, today);
  const markers = inReportOrder(report.markers.map((one) => withWaiver(one, covering.get(one), lapsed.get(one))));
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
