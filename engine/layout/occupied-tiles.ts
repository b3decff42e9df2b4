import { growBox, holdsBox, moveBox, scaleBox, sweepBox, type Box } from '../base/geometry/box.js';
import { IDENTITY, invert, roundBox, transformBox, type Transform } from '../base/geometry/transform.js';
import { countText } from '../base/text.js';
import { blockBox, type Lattice } from './lattice.js';
import { itemBox } from './layer-geometry.js';
import type { LayerTree } from './layer-tree.js';
import { PLACEMENT_WIDTH } from './layout.js';
import { LIMITS } from './limits.js';
import { PlacedRings } from './placed-rings.js';
import { latticeOf } from './repetitions.js';
import { tileCount, TileSet, type Tile, type TileRange } from './tile-set.js';

/** An item of a cell, in one instance of that cell. */
interface Placed {
  readonly what: number;
  readonly x: number;
  readonly y: number;
  readonly box: Box;
  readonly lattice: Lattice;
  readonly toTop: Transform;
}

/** Covers floating-point noise in a transformed box, which could round the other way than the shapes in it. */
const NOISE_DBU = 1e-3;
/** Steps allowed without finding a new tile, besides one for each item of the index. */
const MAX_IDLE_STEPS = 20_000_000;

/**
 * Descends only where it can learn something: not into a box that lies in one tile, nor into one whose tiles are all
 * known. Arrays are halved under the same rule, so the work follows the tiles and not the members.
 */
export class TileSearch {
  private readonly tiles = new TileSet();
  private readonly rings: PlacedRings;
  private readonly wanted: TileRange;
  /** Where a shape must reach to touch a wanted tile, in dbu. */
  private readonly area: Box;
  private idleSteps = 0;

  constructor(
    private readonly tree: LayerTree,
    private readonly stepDbu: number,
    within: Box | undefined,
    private readonly marginDbu: number,
  ) {
    if (!(stepDbu >= 1)) throw tree.refusal(`cannot be cut into tiles of ${stepDbu} database units`);
    this.rings = new PlacedRings(tree.geometry.outlines);
    const all = this.touched(tree.geometry.bounds);
    this.wanted = within ? clip(all, this.overlapped(within)) : all;
    const { wanted } = this;
    const corners = { ...wanted, right: wanted.right + 1, top: wanted.top + 1 };
    this.area = growBox(scaleBox(corners, stepDbu), marginDbu + 1);
  }

  run(): Tile[] {
    if (tileCount(this.wanted) > 0) this.enter(this.tree.top, IDENTITY);
    return this.tiles.sorted();
  }

  private touched(box: Box): TileRange {
    const { stepDbu, marginDbu } = this;
    return {
      left: Math.floor((box.left - marginDbu) / stepDbu),
      bottom: Math.floor((box.bottom - marginDbu) / stepDbu),
      right: Math.floor((box.right + marginDbu) / stepDbu),
      top: Math.floor((box.top + marginDbu) / stepDbu),
    };
  }

  private overlapped(box: Box): TileRange {
    const step = this.stepDbu;
    return {
      left: Math.floor(box.left / step),
      bottom: Math.floor(box.bottom / step),
      right: Math.ceil(box.right / step) - 1,
      top: Math.ceil(box.top / step) - 1,
    };
  }

  private enter(cell: number, toTop: Transform): void {
    const { tree, area } = this;
    const { items, repetitions } = tree.geometry;
    for (const at of tree.itemsIn(cell, transformBox(invert(toTop), area))) {
      const [what, x, y] = [items[at], items[at + 1], items[at + 2]];
      const lattice = latticeOf(repetitions, items[at + 3]);
      const box = moveBox(itemBox(tree.geometry, what), x, y);
      this.searchItem({ what, x, y, box, lattice, toTop });
    }
  }

  /** Keeps its own stack of blocks: halving by recursion at every level of the hierarchy could overflow. */
  private searchItem(placed: Placed): void {
    const { columns, rows, columnX, columnY, rowX, rowY } = placed.lattice;
    const blocks = [[0, columns - 1, 0, rows - 1]];
    for (let block = blocks.pop(); block; block = blocks.pop()) {
      const [column0, column1, row0, row1] = block;
      const offsets = blockBox(placed.lattice, column0, column1, row0, row1);
      const range = this.touched(
        roundBox(growBox(transformBox(placed.toTop, sweepBox(placed.box, offsets)), NOISE_DBU)),
      );
      if (this.isSettled(range)) continue;
      if (column0 === column1 && row0 === row1) {
        this.searchMember(placed, placed.x + offsets.left, placed.y + offsets.bottom);
        continue;
      }
      if (tileCount(range) > LIMITS.tiles && holdsBox(this.wanted, range)) {
        this.checkRoom(this.minTileCount(placed, column1 - column0 + 1, row1 - row0 + 1));
      }
      const wide = (column1 - column0) * (Math.abs(columnX) + Math.abs(columnY));
      if (wide > (row1 - row0) * (Math.abs(rowX) + Math.abs(rowY))) {
        const middle = Math.floor((column0 + column1) / 2);
        blocks.push([middle + 1, column1, row0, row1], [column0, middle, row0, row1]);
      } else {
        const middle = Math.floor((row0 + row1) / 2);
        blocks.push([column0, column1, middle + 1, row1], [column0, column1, row0, middle]);
      }
    }
  }

  /** Whether there is no need to look inside something that lies in these tiles. */
  private isSettled(range: TileRange): boolean {
    if (++this.idleSteps > MAX_IDLE_STEPS + this.tree.geometry.items.length / PLACEMENT_WIDTH) {
      throw this.tree.refusal('has too many instances stacked on each other');
    }
    const inside = clip(range, this.wanted);
    if (tileCount(inside) === 0 || this.tiles.holds(inside)) return true;
    if (tileCount(range) === 1) this.mark(range);
    return tileCount(range) === 1;
  }

  private searchMember({ what, toTop }: Placed, x: number, y: number): void {
    if (what < 0) this.enter(this.tree.childOf(what), this.tree.childToTop(what, x, y, toTop));
    else if (this.rings.draft(what, x, y, toTop)) this.mark(clip(this.touched(this.rings.box), this.wanted));
  }

  private mark(range: TileRange): void {
    if (tileCount(range) === 0) return;
    const before = this.tiles.size;
    this.checkRoom(tileCount(range));
    this.tiles.add(range);
    this.checkRoom(this.tiles.size);
    if (this.tiles.size > before) this.idleSteps = 0;
  }

  /** A lower bound for a block of an array, from the most columns and rows that can start in one tile. */
  private minTileCount({ lattice, toTop }: Placed, columns: number, rows: number): number {
    const { columnX, columnY, rowX, rowY } = lattice;
    const acrossTile = ((this.stepDbu + 2) / Math.hypot(toTop.xx, toTop.yx) + 2) * Math.SQRT2;
    const cellArea = Math.abs(columnX * rowY - columnY * rowX);
    const columnStep = Math.hypot(columnX, columnY);
    const rowStep = Math.hypot(rowX, rowY);
    const tilesAlong = (count: number, step: number): number => Math.max(1, count / (acrossTile / step + 1));
    const lines = Math.max(tilesAlong(columns, columnStep), tilesAlong(rows, rowStep));
    if (cellArea === 0) return lines;
    return Math.max(lines, tilesAlong(columns, cellArea / rowStep) * tilesAlong(rows, cellArea / columnStep));
  }

  private checkRoom(count: number): void {
    if (count <= LIMITS.tiles) return;
    const sideUm = Number((this.stepDbu * this.tree.geometry.dbuUm).toPrecision(4));
    throw this.tree.refusal(
      `covers more tiles of ${sideUm} µm than the limit of ${countText(LIMITS.tiles)}. Check it in parts, with --region`,
    );
  }
}

function clip(a: TileRange, b: TileRange): TileRange {
  return {
    left: Math.max(a.left, b.left),
    bottom: Math.max(a.bottom, b.bottom),
    right: Math.min(a.right, b.right),
    top: Math.min(a.top, b.top),
  };
}
