// Tells from each cell's totals whether a window holds more than the limits allow, without placing its shapes one by
// one.
import { boxMiddle, sweepBox, type Box, type Point } from '../base/geometry/box.js';
import {
  IDENTITY,
  invert,
  keepsAxes,
  transformBox,
  transformPoint,
  type Transform,
} from '../base/geometry/transform.js';
import { itemBox } from './layer-geometry.js';
import type { LayerTree } from './layer-tree.js';
import { PLACEMENT_WIDTH } from './layout.js';
import { LIMITS } from './limits.js';
import { memberCount, membersBox, ONCE } from './repetitions.js';

/** What a cell or an item holds, as if flattened. */
interface Load {
  /** Shapes and instances. */
  elements: number;
  points: number;
}

interface DensePlace {
  readonly at: Point;
  /** What a window there holds, as a share of the limit, if the shapes are spread evenly. */
  readonly share: number;
}

/** Below this share of a limit, a place is not worth counting. */
const MIN_SHARE = 0.1;

const shareOfLimit = ({ elements, points }: Load): number =>
  Math.max(elements / LIMITS.windowElements, points / LIMITS.windowPoints);

export class WindowLoad {
  /** Indexed by cell. A cell comes after those that it places. */
  readonly loads: Load[] = [];

  constructor(private readonly tree: LayerTree) {
    const { items, repetitions, pages } = tree.geometry;
    for (let cell = 0; cell <= tree.top; cell++) {
      if (pages) {
        this.loads.push({ elements: pages.loads[2 * cell], points: pages.loads[2 * cell + 1] });
        continue;
      }
      const sum = { elements: 0, points: 0 };
      this.forItemsOf(cell, (at) => {
        const [{ elements, points }, members] = [this.loadOf(items[at]), memberCount(repetitions, items[at + 3])];
        sum.elements += members * elements;
        sum.points += members * points;
      });
      this.loads.push(sum);
    }
  }

  /** Throws if the window is past a limit. */
  checkLimits(window: Box): void {
    const { tree } = this;
    const { items } = tree.geometry;
    const sum = { elements: 0, points: 0 };
    const add = (elements: number, points: number): void => {
      if ((sum.elements += elements) > LIMITS.windowElements)
        throw tree.windowLimitError(window, 'shapes and instances', LIMITS.windowElements);
      if ((sum.points += points) > LIMITS.windowPoints)
        throw tree.windowLimitError(window, 'points', LIMITS.windowPoints);
    };
    const enter = (cell: number, toTop: Transform): void => {
      const local = transformBox(invert(toTop), window);
      const isExact = keepsAxes(toTop);
      for (const at of tree.itemsIn(cell, local)) {
        const what = items[at];
        const [box, { elements, points }] = [itemBox(tree.geometry, what), this.loadOf(what)];
        const [left, right] = [local.left - box.left, local.right - box.right];
        const [bottom, top] = [local.bottom - box.bottom, local.top - box.top];
        const place = (x: number, y: number): void => {
          if (isExact && x >= left && x <= right && y >= bottom && y <= top) return add(elements, points);
          add(1, 0);
          if (what < 0) enter(tree.childOf(what), tree.childToTop(what, x, y, toTop));
        };
        if (items[at + 3] === ONCE) place(items[at + 1], items[at + 2]);
        else add(tree.forMembersNear(at, local, place), 0);
      }
    };
    enter(tree.top, IDENTITY);
  }

  /** The middle of the array or instance that is likeliest to fill a window past a limit, if any comes near that. */
  densestPlace(windowSide: number): Point | undefined {
    const { tree } = this;
    const { items, repetitions, pages } = tree.geometry;
    // This would need every page. A crowded window is still refused when the scan comes to it.
    if (pages) return undefined;
    const densest: (DensePlace | undefined)[] = [];
    for (let cell = 0; cell <= tree.top; cell++) {
      if (shareOfLimit(this.loads[cell]) < MIN_SHARE) continue;
      const offer = (share: number, at: Point): void => {
        if (share > (densest[cell]?.share ?? MIN_SHARE)) densest[cell] = { share, at };
      };
      this.forItemsOf(cell, (at) => {
        const whole = memberCount(repetitions, items[at + 3]) * shareOfLimit(this.loadOf(items[at]));
        if (whole < MIN_SHARE) return;
        const [what, x, y, repetition] = items.subarray(at, at + PLACEMENT_WIDTH);
        const box = sweepBox(itemBox(tree.geometry, what), membersBox(repetitions, repetition, x, y));
        const seen = (side: number): number => Math.min(1, windowSide / side);
        offer(whole * seen(box.right - box.left) * seen(box.top - box.bottom), boxMiddle(box));
        const inner = what < 0 && densest[tree.childOf(what)];
        if (inner) offer(inner.share, transformPoint(tree.childToTop(what, x, y, IDENTITY), inner.at));
      });
    }
    return densest[tree.top]?.at;
  }

  private loadOf(what: number): Load {
    const { starts } = this.tree.geometry.outlines;
    if (what >= 0) return { elements: 1, points: starts[what + 1] - starts[what] };
    const { elements, points } = this.loads[this.tree.childOf(what)];
    return { elements: elements + 1, points };
  }

  private forItemsOf(cell: number, visit: (at: number) => void): void {
    const { itemStarts } = this.tree.geometry;
    for (let item = itemStarts[cell]; item < itemStarts[cell + 1]; item++) visit(PLACEMENT_WIDTH * item);
  }
}
