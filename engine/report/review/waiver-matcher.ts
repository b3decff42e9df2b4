// Finds the markers that a waiver was written for, whether or not it still holds for them.
import { boxAround, type Box } from '../../base/geometry/box.js';
import { classKey } from '../classes.js';
import type { LazyReport } from '../lazy-report.js';
import { boxSearchOf } from '../lists/box-search.js';
import { groupRows, type KeyedGroups } from '../lists/groups.js';
import { PackedList } from '../lists/packed-list.js';
import { itemAt, joinRows, mapped, selected, type Sequence } from '../lists/sequence.js';
import type { FormerMarker, Marker } from '../report.js';
import { isWholeScan, meanOf, nearestWithin, placesByCell, SAME_PLACE_UM, type Place } from './places.js';
import type { Waiver, WaiverPlace } from './waivers.js';
import { pitchUmOf } from './worsening.js';

/** Two faults that lie closer than this may have their class measured from the same vertex. */
const NEIGHBOUR_PITCHES = 5;

/** A class and an owner that a waiver may know the marker in this row by. */
interface Alias {
  readonly row: number;
  readonly layer: string;
  readonly former: FormerMarker;
}

const pointOf = ({ x_um, y_um }: Marker, reach = 0): Box => boxAround({ x: x_um, y: y_um }, reach);

/**
 * Finds a waiver's place among those of its class in one cell. With `followsShift`, and if the cell has as many places
 * as it had, the place is also looked for relative to their mean: all the cell's shapes may have been shifted.
 */
function matchingPlace(
  { at: [x, y], within, one_of, from_mean: [dx, dy] = [0, 0] }: WaiverPlace,
  places: Sequence<Place>,
  followsShift: boolean,
): Place | undefined {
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

/** The first release's waivers have no `fault`, and do not say whether their cell was the checked one. */
export const mayBeOfCheckedCell = ({ place, fault }: Waiver): boolean => place?.top ?? !fault;

/** Matches waivers against the markers of one class. */
class ClassMatcher {
  private byCell?: ReadonlyMap<string, Sequence<Place>>;

  /** `members` are the report's markers in `rows`, as a waiver knows them. */
  constructor(
    private readonly members: Sequence<Marker>,
    private readonly rows: Int32Array,
    private readonly report: LazyReport,
    private readonly followsShift: boolean,
  ) {}

  matching(waiver: Waiver): Int32Array {
    if (!waiver.place) return this.rows;
    const own = this.placeOf(waiver, waiver.place)?.rows() ?? new Int32Array(0);
    return own.map((i) => this.rows[i]);
  }

  private placeOf(waiver: Waiver, stated: WaiverPlace): Place | undefined {
    const { summary } = this.report;
    this.byCell ??= placesByCell(this.members, summary.cell);
    const moveUm = waiver.fault ? 0 : pitchUmOf(summary, waiver.layer) / 2;
    const place = { ...stated, within: stated.within + moveUm };
    const places = this.byCell.get(place.cell);
    if (places) return matchingPlace(place, places, this.followsShift);
    // A checked cell of another name may be another design, so no shift is followed there.
    return mayBeOfCheckedCell(waiver) ? matchingPlace(place, this.byCell.get(summary.cell) ?? [], false) : undefined;
  }
}

export class WaiverMatcher {
  private readonly present: KeyedGroups;
  private readonly aliases = new PackedList<Alias>();
  private readonly former: KeyedGroups;
  private readonly byClass = new Map<string, { present: ClassMatcher; former: ClassMatcher }>();

  constructor(private readonly report: LazyReport) {
    this.present = groupRows(report.markers, (marker, row) => {
      for (const former of marker.formerly ?? []) this.aliases.push({ row, layer: marker.layer, former });
      return classKey(marker);
    });
    // A class's name depends on its kind, which may have changed too.
    this.former = groupRows(this.aliases, ({ layer, former }) => classKey({ layer, kind: '', class: former.class }));
  }

  /** The rows of its markers. */
  of(waiver: Waiver): Int32Array {
    const key = classKey(waiver);
    const matchers = this.byClass.get(key) ?? this.matchersFor(waiver);
    this.byClass.set(key, matchers);
    return joinRows([matchers.present.matching(waiver), waiver.fault ? [] : matchers.former.matching(waiver)]);
  }

  hasClass(waiver: Waiver): boolean {
    return this.present.rowsWith(classKey(waiver)).length > 0;
  }

  private matchersFor(waiver: Waiver): { present: ClassMatcher; former: ClassMatcher } {
    const { report } = this;
    const rows = this.present.rowsWith(classKey(waiver));
    const present = selected(report.markers, rows);
    const former = this.former.rowsWith(classKey({ ...waiver, kind: '' }));
    const touching = boxSearchOf(former.length > 0 ? mapped(present, (marker) => pointOf(marker)) : []);
    const reach = NEIGHBOUR_PITCHES * pitchUmOf(report.summary, waiver.layer);
    const rowOf = (alias: number): number => itemAt(this.aliases, alias).row;
    // A former class is ignored near a marker that still has that class: they are two faults.
    const isAlone = (row: number): boolean =>
      touching(pointOf(itemAt(report.markers, row), reach)).every((i) => rows[i] === row);
    const alone = former.filter((alias) => isAlone(rowOf(alias)));
    const asKnown = ({ row, former }: Alias): Marker => ({ ...itemAt(report.markers, row), ...former });
    return {
      present: new ClassMatcher(present, rows, report, isWholeScan(report)),
      former: new ClassMatcher(mapped(selected(this.aliases, alone), asKnown), alone.map(rowOf), report, false),
    };
  }
}
