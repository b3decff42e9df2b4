// Shape counts, areas and bounding boxes of cells as if they were flattened, computed without flattening.
import { joinBoxes, sweepBox, type Box, type Point } from '../base/geometry/box.js';
import { determinant, keepsAxes, transformBox, transformPoint } from '../base/geometry/transform.js';
import { InputError } from '../base/io/input-error.js';
import { countText, quoteName } from '../base/text.js';
import { HullBuilder } from './convex-hull.js';
import { PLACEMENT_WIDTH, type LayerShapes, type Layout, type Placements, type RowRange } from './layout.js';
import { LIMITS } from './limits.js';
import { outlineBox } from './outlines.js';
import { forOuterMembers, memberCount, membersBox, ONCE } from './repetitions.js';

/** What a cell would hold if it were flattened. */
export interface Totals {
  readonly count: number;
  /** Each shape counts its whole dbu², as in KLayout. */
  readonly areaDbu2: number;
  /** The bounding box, not rounded to the grid. */
  readonly box: Box;
}

const GROUPS_AT_ONCE = 4096;
const ORIGIN: readonly Point[] = [{ x: 0, y: 0 }];

const NO_SHAPES: Totals = {
  count: 0,
  areaDbu2: 0,
  box: { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity },
};

/** Sums the shapes of some layers over the hierarchy, each cell once. */
export class HierarchyTotals {
  private readonly totals = new Map<number, Totals>();
  private readonly referenceBoxes = new Map<number, Box>();
  private readonly hulls = new Map<number, readonly Point[]>();
  private lastRepetition?: { repetition: number; hull: readonly Point[] };

  constructor(
    private readonly layout: Layout,
    private readonly layers: readonly LayerShapes[],
    private readonly counted: 'all shapes' | 'shapes with area',
  ) {}

  of(cell: number): Totals {
    const known = this.totals.get(cell);
    if (known) return known;
    let { count, areaDbu2, box } = this.ownTotals(cell);
    for (const use of this.layout.cells[cell].uses) {
      const reference = this.layout.references[use.reference];
      const child = this.of(reference.cell);
      if (child.count === 0) continue;
      count += use.count * child.count;
      areaDbu2 += use.count * child.areaDbu2 * Math.abs(determinant(reference.orientation));
      box = joinBoxes(box, sweepBox(this.referenceBox(use.reference), use.origins));
    }
    const totals = count === 0 ? NO_SHAPES : { count, areaDbu2, box };
    this.check(cell, totals);
    this.totals.set(cell, totals);
    return totals;
  }

  /** Around the shapes of a reference placed at the origin. At odd angles only the convex hull gives a tight box. */
  referenceBox(reference: number): Box {
    const { cell, orientation } = this.layout.references[reference];
    let box = this.referenceBoxes.get(reference);
    box ??= keepsAxes(orientation)
      ? transformBox(orientation, this.of(cell).box)
      : this.referenceHull(reference).reduce(
          (sum, { x, y }) => joinBoxes(sum, { left: x, bottom: y, right: x, top: y }),
          NO_SHAPES.box,
        );
    this.referenceBoxes.set(reference, box);
    return box;
  }

  private counts(outline: number): boolean {
    return this.counted === 'all shapes' || this.layout.outlines.areas[outline] > 0;
  }

  private ownTotals(cell: number): Totals {
    const { outlines, repetitions } = this.layout;
    let { count, areaDbu2 } = NO_SHAPES;
    let { left, bottom, right, top } = NO_SHAPES.box;
    for (const { shapes, rowsByCell } of this.layers) {
      const rows = rowsByCell.get(cell);
      if (!rows) continue;
      for (let at = PLACEMENT_WIDTH * rows.first; at < PLACEMENT_WIDTH * rows.end; at += PLACEMENT_WIDTH) {
        if (!this.counts(shapes[at])) continue;
        const members = memberCount(repetitions, shapes[at + 3]);
        const origins = membersBox(repetitions, shapes[at + 3], shapes[at + 1], shapes[at + 2]);
        const box = outlineBox(outlines, shapes[at]);
        count += members;
        areaDbu2 += members * Math.floor(outlines.areas[shapes[at]]);
        left = Math.min(left, box.left + origins.left);
        bottom = Math.min(bottom, box.bottom + origins.bottom);
        right = Math.max(right, box.right + origins.right);
        top = Math.max(top, box.top + origins.top);
      }
    }
    return { count, areaDbu2, box: { left, bottom, right, top } };
  }

  private check(cell: number, { count, box }: Totals): void {
    const reachDbu = Math.max(-box.left, -box.bottom, box.right, box.top);
    if (count <= LIMITS.flatShapes && reachDbu <= Number.MAX_SAFE_INTEGER) return;
    const cause =
      count > LIMITS.flatShapes
        ? `flattens to more shapes than the limit of ${countText(LIMITS.flatShapes)}`
        : `reaches past the limit of ±${countText(LIMITS.coordinateDbu)} database units`;
    throw new InputError(`${this.layout.source}: the cell ${quoteName(this.layout.cells[cell].name)} ${cause}.`);
  }

  private referenceHull(reference: number): readonly Point[] {
    const { cell, orientation } = this.layout.references[reference];
    return this.cellHull(cell).map((point) => transformPoint(orientation, point));
  }

  private outlineHull(outline: number): readonly Point[] {
    const { xy, starts } = this.layout.outlines;
    const hull = new HullBuilder();
    if (!this.counts(outline)) return [];
    for (let p = starts[outline]; p < starts[outline + 1]; p++) hull.add(xy[2 * p], xy[2 * p + 1]);
    return hull.finish();
  }

  private cellHull(cell: number): readonly Point[] {
    const known = this.hulls.get(cell);
    if (known) return known;
    if (this.of(cell).count === 0) return [];
    const builder = new HullBuilder();
    for (const { shapes, rowsByCell } of this.layers) {
      const rows = rowsByCell.get(cell);
      if (rows) this.addPlaced(builder, shapes, rows, (outline) => this.outlineHull(outline));
    }
    const { instances, cells } = this.layout;
    this.addPlaced(builder, instances, cells[cell].instanceRows, (reference) => this.referenceHull(reference));
    const hull = builder.finish();
    this.hulls.set(cell, hull);
    return hull;
  }

  /** The hull of many copies of a thing is that of its copies at the corners of the hull of their origins. */
  private addPlaced(
    hull: HullBuilder,
    placed: Placements,
    rows: RowRange,
    hullOf: (what: number) => readonly Point[],
  ): void {
    const originsOf = new Map<number, HullBuilder>();
    for (let row = rows.first; row < rows.end; row++) {
      const at = PLACEMENT_WIDTH * row;
      const origins = originsOf.get(placed[at]) ?? new HullBuilder();
      originsOf.set(placed[at], origins);
      for (const { x, y } of this.repetitionHull(placed[at + 3])) origins.add(placed[at + 1] + x, placed[at + 2] + y);
      if (originsOf.size < GROUPS_AT_ONCE && row < rows.end - 1) continue;
      for (const [what, group] of originsOf) hull.addCopies(hullOf(what), group.finish());
      originsOf.clear();
    }
  }

  /** Caches the last repetition, which OASIS can reuse again and again at no cost in bytes. */
  private repetitionHull(repetition: number): readonly Point[] {
    if (repetition === ONCE) return ORIGIN;
    if (this.lastRepetition?.repetition !== repetition) {
      const hull = new HullBuilder();
      forOuterMembers(this.layout.repetitions, repetition, (x, y) => hull.add(x, y));
      this.lastRepetition = { repetition, hull: hull.finish() };
    }
    return this.lastRepetition.hull;
  }
}
