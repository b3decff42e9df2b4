import Flatbush from 'flatbush';
import type { Box } from './box.js';

/** Finds the boxes that touch another. Unlike a bare Flatbush, it may be empty. */
export class BoxIndex {
  private readonly tree?: Flatbush;

  constructor(boxes: readonly Box[]) {
    if (boxes.length === 0) return;
    this.tree = new Flatbush(boxes.length);
    for (const { left, bottom, right, top } of boxes) this.tree.add(left, bottom, right, top);
    this.tree.finish();
  }

  /** The indices of the boxes that touch this one. */
  touching({ left, bottom, right, top }: Box): number[] {
    return this.tree?.search(left, bottom, right, top) ?? [];
  }

  touches(box: Box): boolean {
    return this.touching(box).length > 0;
  }
}
