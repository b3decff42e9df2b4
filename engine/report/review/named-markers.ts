// The markers that a waiver names, whether or not it still holds for them.
import { groupBy } from '../../base/collections.js';
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, type Box } from '../../base/geometry/box.js';
import type { Marker, Report } from '../report.js';
import { classKey, isWholeScan, meanOf, nearestWithin, placesOf, SAME_PLACE_UM, type Place } from './places.js';
import type { Waiver, WaiverPlace } from './waivers.js';
import { pitchUmOf } from './worsening.js';

/** In pitches: two faults that lie closer may measure their class from one vertex. */
const NEIGHBOURS = 5;

/** A marker of the report, under the class and owner that a waiver may know it by. */
type Entry = Marker & { readonly marker: Marker };

const pointOf = ({ x_um, y_um }: Marker, reach = 0): Box => boxAround({ x: x_um, y: y_um }, reach);

/** The place in the cell; or, if all the cell's shapes were shifted, the like place among as many as before. */
function namedPlace<M>(
  { at: [x, y], within, one_of, from_mean: [dx, dy] = [0, 0] }: WaiverPlace,
  places: readonly Place<M>[],
  followsShift: boolean,
): Place<M> | undefined {
  if (followsShift && places.length === one_of) {
    const mean = meanOf(places);
    const shifted = nearestWithin(places, { x: mean.x + dx, y: mean.y + dy }, within);
    return (
      nearestWithin(places, { x, y }, Math.min(within, SAME_PLACE_UM)) ??
      shifted ??
      nearestWithin(places, { x, y }, within)
    );
  }
  return nearestWithin(places, { x, y }, within);
}

/** Waivers with no size do not say whether their cell was the checked one. */
export const mayBeOfCheckedCell = ({ place, fault }: Waiver): boolean => place?.top ?? !fault;

/** The entries of one class. */
class Members {
  private byCell?: ReadonlyMap<string, Place<Entry>[]>;

  constructor(
    private readonly entries: readonly Entry[],
    private readonly report: Report,
    private readonly followsShift: boolean,
  ) {}

  namedBy(waiver: Waiver): Marker[] {
    const named = waiver.place ? (this.placeOf(waiver, waiver.place)?.markers ?? []) : this.entries;
    return named.map(({ marker }) => marker);
  }

  private placeOf(waiver: Waiver, stated: WaiverPlace): Place<Entry> | undefined {
    const { summary } = this.report;
    this.byCell ??= groupBy(placesOf(this.entries, summary.cell), ({ cell }) => cell);
    const moveUm = waiver.fault ? 0 : pitchUmOf(summary, waiver.layer) / 2;
    const place = { ...stated, within: stated.within + moveUm };
    const places = this.byCell.get(place.cell);
    if (places) return namedPlace(place, places, this.followsShift);
    // A cell of another name may be another design, so only the very place counts there.
    return mayBeOfCheckedCell(waiver) ? namedPlace(place, this.byCell.get(summary.cell) ?? [], false) : undefined;
  }
}

export class NamedMarkers {
  private readonly present: ReadonlyMap<string, readonly Marker[]>;
  private readonly former: ReadonlyMap<string, readonly Entry[]>;
  private readonly members = new Map<string, { present: Members; former: Members }>();

  constructor(private readonly report: Report) {
    this.present = groupBy(report.markers, classKey);
    const entries = report.markers.flatMap(
      (marker) => marker.formerly?.map((former): Entry => ({ ...marker, ...former, marker })) ?? [],
    );
    // A class's name depends on its kind, which may have changed too.
    this.former = groupBy(entries, (entry) => classKey({ ...entry, kind: '' }));
  }

  of(waiver: Waiver): Marker[] {
    const key = classKey(waiver);
    const members = this.members.get(key) ?? this.membersOf(waiver);
    this.members.set(key, members);
    return [...members.present.namedBy(waiver), ...(waiver.fault ? [] : members.former.namedBy(waiver))];
  }

  hasClass(waiver: Waiver): boolean {
    return this.present.has(classKey(waiver));
  }

  private membersOf(waiver: Waiver): { present: Members; former: Members } {
    const { report } = this;
    const present = this.present.get(classKey(waiver)) ?? [];
    const former = this.former.get(classKey({ ...waiver, kind: '' })) ?? [];
    const index = new BoxIndex(former.length > 0 ? present.map((marker) => pointOf(marker)) : []);
    const reach = NEIGHBOURS * pitchUmOf(report.summary, waiver.layer);
    // Beside a marker that still has the class, another is a fault of its own.
    const isAlone = ({ marker }: Entry): boolean =>
      index.touching(pointOf(marker, reach)).every((i) => present[i] === marker);
    const entries = present.map((marker) => ({ ...marker, marker }));
    return {
      present: new Members(entries, report, isWholeScan(report)),
      former: new Members(former.filter(isAlone), report, false),
    };
  }
}
