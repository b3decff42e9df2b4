// Finds the markers that a waiver was written for, whether or not it still holds for them.
import { groupBy } from '../../base/collections.js';
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, type Box } from '../../base/geometry/box.js';
import { classKey } from '../classes.js';
import type { Marker, Report } from '../report.js';
import { isWholeScan, meanOf, nearestWithin, placesOf, SAME_PLACE_UM, type Place } from './places.js';
import type { Waiver, WaiverPlace } from './waivers.js';
import { pitchUmOf } from './worsening.js';

/** Two faults that lie closer than this may have their class measured from the same vertex. */
const NEIGHBOUR_PITCHES = 5;

/** A marker of the report, under the class and owner that a waiver may know it by. */
type MarkerAlias = Marker & { readonly marker: Marker };

const pointOf = ({ x_um, y_um }: Marker, reach = 0): Box => boxAround({ x: x_um, y: y_um }, reach);

/**
 * Finds a waiver's place among those of its class in one cell. With `followsShift`, and if the cell has as many places
 * as it had, the place is also looked for relative to their mean: all the cell's shapes may have been shifted.
 */
function matchingPlace<M>(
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

/** The first release's waivers have no `fault`, and do not say whether their cell was the checked one. */
export const mayBeOfCheckedCell = ({ place, fault }: Waiver): boolean => place?.top ?? !fault;

/** Matches waivers against the markers of one class. */
class ClassMatcher {
  private byCell?: ReadonlyMap<string, Place<MarkerAlias>[]>;

  constructor(
    private readonly aliases: readonly MarkerAlias[],
    private readonly report: Report,
    private readonly followsShift: boolean,
  ) {}

  matching(waiver: Waiver): Marker[] {
    const matched = waiver.place ? (this.placeOf(waiver, waiver.place)?.markers ?? []) : this.aliases;
    return matched.map(({ marker }) => marker);
  }

  private placeOf(waiver: Waiver, stated: WaiverPlace): Place<MarkerAlias> | undefined {
    const { summary } = this.report;
    this.byCell ??= groupBy(placesOf(this.aliases, summary.cell), ({ cell }) => cell);
    const moveUm = waiver.fault ? 0 : pitchUmOf(summary, waiver.layer) / 2;
    const place = { ...stated, within: stated.within + moveUm };
    const places = this.byCell.get(place.cell);
    if (places) return matchingPlace(place, places, this.followsShift);
    // A checked cell of another name may be another design, so no shift is followed there.
    return mayBeOfCheckedCell(waiver) ? matchingPlace(place, this.byCell.get(summary.cell) ?? [], false) : undefined;
  }
}

export class WaiverMatcher {
  private readonly present: ReadonlyMap<string, readonly Marker[]>;
  private readonly former: ReadonlyMap<string, readonly MarkerAlias[]>;
  private readonly byClass = new Map<string, { present: ClassMatcher; former: ClassMatcher }>();

  constructor(private readonly report: Report) {
    this.present = groupBy(report.markers, classKey);
    const aliases = report.markers.flatMap(
      (marker) => marker.formerly?.map((former): MarkerAlias => ({ ...marker, ...former, marker })) ?? [],
    );
    // A class's name depends on its kind, which may have changed too.
    this.former = groupBy(aliases, (alias) => classKey({ ...alias, kind: '' }));
  }

  of(waiver: Waiver): Marker[] {
    const key = classKey(waiver);
    const matchers = this.byClass.get(key) ?? this.matchersFor(waiver);
    this.byClass.set(key, matchers);
    return [...matchers.present.matching(waiver), ...(waiver.fault ? [] : matchers.former.matching(waiver))];
  }

  hasClass(waiver: Waiver): boolean {
    return this.present.has(classKey(waiver));
  }

  private matchersFor(waiver: Waiver): { present: ClassMatcher; former: ClassMatcher } {
    const { report } = this;
    const present = this.present.get(classKey(waiver)) ?? [];
    const former = this.former.get(classKey({ ...waiver, kind: '' })) ?? [];
    const index = new BoxIndex(former.length > 0 ? present.map((marker) => pointOf(marker)) : []);
    const reach = NEIGHBOUR_PITCHES * pitchUmOf(report.summary, waiver.layer);
    // A former class is ignored near a marker that still has that class: they are two faults.
    const isAlone = ({ marker }: MarkerAlias): boolean =>
      index.touching(pointOf(marker, reach)).every((i) => present[i] === marker);
    const aliases = present.map((marker) => ({ ...marker, marker }));
    return {
      present: new ClassMatcher(aliases, report, isWholeScan(report)),
      former: new ClassMatcher(former.filter(isAlone), report, false),
    };
  }
}
