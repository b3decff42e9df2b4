// A waiver that records no fault size was written by a release that put some markers a little elsewhere.
// A class is measured from the
// vertices nearest to the marker, and the owner is the nearest shape, so a move of a nanometre can change either.
import { createHash } from 'node:crypto';
import { groupBy } from '../../base/collections.js';
import { boxAround, boxMiddle, type Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { boxFromUm, toUm } from '../../base/units.js';
import { mapped, PackedList, type FormerMarker, type Marker, type Sequence, type Waiver } from '../../report/index.js';
import type { LayerJob } from '../plan/layer-job.js';
import { patternClass } from './pattern-class.js';

/** As shares of the distance that links spots. */
const MAX_MOVE = 0.5;
const MOVES = [0.05, 0.15, 0.3, MAX_MOVE];
/** The finest difference that changes a class. */
const CLASS_STEP_NM = 0.1;
/** What that release may have called the same fault. */
const KINDS_ALIKE = [
  ['pinch', 'missing'],
  ['bridge', 'extra'],
];

function ringAround({ x, y }: Point, radius: number): Point[] {
  const angles = Array.from({ length: 8 }, (_, i) => (i * Math.PI) / 4);
  return angles.map((angle) => ({ x: x + radius * Math.cos(angle), y: y + radius * Math.sin(angle) }));
}

class FormerMarkers {
  private readonly byClass: ReadonlyMap<string, readonly Waiver[]>;
  private readonly kinds: ReadonlySet<string>;
  /** The nearby classes, cached by the shapes around a marker, as an array repeats them many times. */
  private readonly known = new Map<string, string[]>();

  constructor(
    private readonly job: LayerJob,
    waivers: readonly Waiver[],
  ) {
    this.byClass = groupBy(waivers, (waiver) => waiver.class);
    this.kinds = new Set(waivers.map(({ kind }) => kind));
  }

  /** The classes and owners that the marker may have had, as far as a waiver names them. */
  of(marker: Marker): FormerMarker[] {
    const { cell, cell_x_um, cell_y_um } = marker;
    return [...new Set([marker.class, ...this.classesNear(marker)])].flatMap((name) => {
      const named = new Set(this.byClass.get(name)?.flatMap(({ place }) => place?.cell ?? []));
      named.delete(cell ?? '');
      const owners = [
        ...(name === marker.class ? [] : [{ cell, cell_x_um, cell_y_um }]),
        ...(named.size > 0 ? this.ownersNear(marker).filter((owner) => named.has(owner.cell)) : []),
      ];
      return owners.map((owner) => ({ class: name, ...owner }));
    });
  }

  private classesNear(marker: Marker): string[] {
    const { view, plan, geometry } = this.job;
    const alike = KINDS_ALIKE.find((kinds) => kinds.includes(marker.kind)) ?? [marker.kind];
    const kinds = alike.filter((kind) => this.kinds.has(kind));
    if (kinds.length === 0) return [];
    const { x, y } = boxMiddle(boxFromUm(marker.box_um, geometry.dbuUm));
    const half = Math.ceil(2 * plan.classReachDbu + plan.linkDbu);
    const outlines = view.outlinesIn(boxAround({ x: Math.round(x), y: Math.round(y) }, half));
    const key = createHash('sha256').update(kinds.join()).update(outlines.starts).update(outlines.xy).digest('base64');
    const classes = this.known.get(key) ?? this.classesAround(outlines, { x: half, y: half }, kinds);
    this.known.set(key, classes);
    return classes;
  }

  private classesAround(outlines: Polygons, middle: Point, kinds: readonly string[]): string[] {
    const { plan, geometry } = this.job;
    const dbuNm = 1000 * geometry.dbuUm;
    const classAt = (point: Point, kind = kinds[0]): string =>
      patternClass(outlines, { kind, box: boxAround(point, 0) }, plan.classReachDbu, dbuNm);
    const points = [middle, ...MOVES.flatMap((move) => ringAround(middle, move * plan.linkDbu))];
    // With no vertex near, a class is measured from a point that slides along an edge, and each step gives another.
    const stepDbu = CLASS_STEP_NM / dbuNm;
    const steps = Math.ceil((MAX_MOVE * plan.linkDbu) / stepDbu);
    for (const axis of ['x', 'y'] as const) {
      const slid = (by: number): Point => ({ ...middle, [axis]: middle[axis] + by * stepDbu });
      const slidesAt = (at: number): boolean => new Set([-2, 0, 2].map((by) => classAt(slid(at + by)))).size === 3;
      if (![0, -steps, steps].some(slidesAt)) continue;
      for (let by = -steps; by <= steps; by++) points.push(slid(by));
    }
    return kinds
      .flatMap((kind) => points.map((point) => classAt(point, kind)))
      .filter((name) => this.byClass.has(name));
  }

  private ownersNear({ x_um, y_um }: Marker): { cell: string; cell_x_um: number; cell_y_um: number }[] {
    const { view, plan, geometry } = this.job;
    const { dbuUm } = geometry;
    const owners = ringAround({ x: x_um / dbuUm, y: y_um / dbuUm }, MAX_MOVE * plan.linkDbu).flatMap(
      (point) => view.ownerAt(point, plan.classReachDbu) ?? [],
    );
    return [...groupBy(owners, ({ cell }) => cell).values()].map(([{ cell, at }]) => ({
      cell,
      cell_x_um: toUm(at.x, dbuUm),
      cell_y_um: toUm(at.y, dbuUm),
    }));
  }
}

/** Notes on each simulated marker what such a waiver may know it as, since waivers are applied without the layout. */
export function withFormerMarkers(
  markers: Sequence<Marker>,
  jobs: readonly LayerJob[],
  waivers: readonly Waiver[] = [],
): Sequence<Marker> {
  const finders = new Map<string, FormerMarkers>();
  for (const job of jobs) {
    const own = waivers.filter(({ layer, fault }) => layer === job.layer && !fault);
    if (job.simulation && own.length > 0) finders.set(`${job.layer} ${job.detector.name}`, new FormerMarkers(job, own));
  }
  if (finders.size === 0) return markers;
  const noted = mapped(markers, (marker) => {
    const formerly = finders.get(`${marker.layer} ${marker.detector}`)?.of(marker) ?? [];
    return formerly.length > 0 ? { ...marker, formerly } : marker;
  });
  return PackedList.from(noted);
}
