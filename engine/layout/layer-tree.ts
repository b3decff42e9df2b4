import Flatbush from 'flatbush';
import { growBox, type Box } from '../base/geometry/box.js';
import { compose, IDENTITY, invert, transformBox, type Transform } from '../base/geometry/transform.js';
import { InputError } from '../base/io/input-error.js';
import { countText } from '../base/text.js';
import { forMembersIn } from './lattice.js';
import { itemBox, REFERENCE_WIDTH, type LayerGeometry } from './layer-geometry.js';
import { PLACEMENT_WIDTH } from './layout.js';
import { LIMITS } from './limits.js';
import { PageLoader } from './paging/pages.js';
import { latticeOf, ONCE } from './repetitions.js';

/**
 * Takes an outline at (x, y) in the last cell of `path`, which `toTop` maps to the top cell.
 * `path` is only good during the call.
 */
export type ShapeVisitor = (outline: number, x: number, y: number, toTop: Transform, path: readonly number[]) => void;

/** Traverses the hierarchy of a `LayerGeometry`, by its spatial indexes. */
export class LayerTree {
  readonly top: number;
  private readonly indexes = new Map<number, Flatbush>();
  private readonly loader?: PageLoader;

  constructor(readonly geometry: LayerGeometry) {
    this.top = geometry.itemStarts.length - 2;
    this.loader = geometry.pages && new PageLoader(geometry.pages);
  }

  cellName(cell: number): string {
    const { names, nameStarts } = this.geometry;
    return Buffer.from(names.buffer, nameStarts[cell], nameStarts[cell + 1] - nameStarts[cell]).toString();
  }

  /** Where in `geometry.items` those of the cell's items start that touch the box. */
  itemsIn(cell: number, box: Box): number[] {
    const { indexes, indexStarts, itemStarts } = this.geometry;
    this.loader?.loadNear(cell, box);
    let index = this.indexes.get(cell);
    if (!index) this.indexes.set(cell, (index = Flatbush.from(indexes.buffer, indexStarts[cell])));
    const found = index.search(box.left, box.bottom, box.right, box.top);
    for (let item = 0; item < found.length; item++) found[item] = PLACEMENT_WIDTH * (itemStarts[cell] + found[item]);
    return found;
  }

  /** The cell that an instance places. */
  childOf(what: number): number {
    return this.geometry.references[REFERENCE_WIDTH * ~what];
  }

  /** The transform from the cell that an instance places at (x, y) to the top cell. */
  childToTop(what: number, x: number, y: number, parentToTop: Transform): Transform {
    const row = this.geometry.references;
    const at = REFERENCE_WIDTH * ~what;
    return compose(parentToTop, { xx: row[at + 1], xy: row[at + 2], yx: row[at + 3], yy: row[at + 4], dx: x, dy: y });
  }

  /** Visits the places of those members of an array that may touch a box. Returns the number of rows searched. */
  forMembersNear(at: number, local: Box, visit: (x: number, y: number) => void): number {
    const { items, repetitions } = this.geometry;
    const [x, y] = [items[at + 1], items[at + 2]];
    const box = itemBox(this.geometry, items[at]);
    const offsets = {
      left: local.left - box.right - x,
      bottom: local.bottom - box.top - y,
      right: local.right - box.left - x,
      top: local.top - box.bottom - y,
    };
    return forMembersIn(latticeOf(repetitions, items[at + 3]), offsets, (dx, dy) => visit(x + dx, y + dy));
  }

  /** Visits every shape that touches the window, and some that only come near it. */
  forShapesNear(window: Box, visit: ShapeVisitor): void {
    const { items } = this.geometry;
    // Rounding can move a shape by half a unit.
    const near = growBox(window, 1);
    const path: number[] = [];
    let met = 0;

    const place = (what: number, x: number, y: number, toTop: Transform): void => {
      if (++met > LIMITS.windowElements)
        throw this.windowLimitError(window, 'shapes and instances', LIMITS.windowElements);
      if (what >= 0) visit(what, x, y, toTop, path);
      else enter(this.childOf(what), this.childToTop(what, x, y, toTop));
    };

    const enter = (cell: number, toTop: Transform): void => {
      const local = transformBox(invert(toTop), near);
      path.push(cell);
      for (const at of this.itemsIn(cell, local)) {
        if (items[at + 3] === ONCE) place(items[at], items[at + 1], items[at + 2], toTop);
        else {
          const searched = this.forMembersNear(at, local, (x, y) => place(items[at], x, y, toTop));
          met += searched;
        }
      }
      path.pop();
    };

    enter(this.top, IDENTITY);
  }

  windowLimitError({ left, bottom, right, top }: Box, things: string, limit: number): InputError {
    const corners = [left, bottom, right, top].map((dbu) => Number((dbu * this.geometry.dbuUm).toPrecision(12)));
    return this.refusal(
      `has more ${things} in the window ${corners.join(',')} µm than the limit of ${countText(limit)}. ` +
        'Look for arrays of very small shapes, or for instances stacked on each other',
    );
  }

  refusal(cause: string): InputError {
    return new InputError(`${this.geometry.source}: layer ${this.geometry.layer} ${cause}.`);
  }
}
