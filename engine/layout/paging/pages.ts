// Loads a layer's shapes from an index as they are asked for. Its arrays have their full size from the start, but the
// system gives memory only to the parts that are written. Any thread may load a page, and then all of them have it.
import Flatbush from 'flatbush';
import type { Box } from '../../base/geometry/box.js';
import { readSection } from './sections.js';

/** In shared memory. A page holds neighbouring items of one cell, with their outlines and their part of its flatbush. */
export interface Pages {
  readonly path: string;
  /** Rows of: the page's section, and the box around its items. */
  readonly table: Float64Array;
  /** Each cell's first page, and then the end. The first also holds the upper levels of the cell's flatbush. */
  readonly cellStarts: Int32Array;
  readonly isLoaded: Uint8Array;
  /** The memory that pages are copied into. */
  readonly targets: readonly ArrayBufferLike[];
  /** For each cell, its elements and points as if flattened. */
  readonly loads: Float64Array;
}

export const PAGE_WIDTH = 7;
/** A page starts with the number of its segments, and the target, byte offset and length of each. Their bytes follow. */
export const SEGMENT_WIDTH = 3;

export class PageLoader {
  private readonly searches = new Map<number, Flatbush>();

  constructor(private readonly pages: Pages) {}

  /** Loads all that a search of the cell's flatbush for this box can look at or find. */
  loadNear(cell: number, { left, bottom, right, top }: Box): void {
    const { cellStarts, isLoaded } = this.pages;
    const first = cellStarts[cell];
    if (!Atomics.load(isLoaded, first)) this.load(first);
    if (cellStarts[cell + 1] === first + 1) return;
    for (const page of this.searchOf(cell).search(left, bottom, right, top))
      if (!Atomics.load(isLoaded, first + page)) this.load(first + page);
  }

  private searchOf(cell: number): Flatbush {
    const known = this.searches.get(cell);
    if (known) return known;
    const { cellStarts, table } = this.pages;
    const search = new Flatbush(cellStarts[cell + 1] - cellStarts[cell]);
    for (let at = PAGE_WIDTH * cellStarts[cell]; at < PAGE_WIDTH * cellStarts[cell + 1]; at += PAGE_WIDTH)
      search.add(table[at + 3], table[at + 4], table[at + 5], table[at + 6]);
    search.finish();
    this.searches.set(cell, search);
    return search;
  }

  /** Two threads that load one page at once write the same bytes. */
  private load(page: number): void {
    const { path, table, targets, isLoaded } = this.pages;
    const [offset, length, checksum] = table.subarray(PAGE_WIDTH * page);
    const bytes = readSection(path, [offset, length, checksum], new Uint8Array(length));
    const [count] = new Float64Array(bytes.buffer, 0, 1);
    const segments = new Float64Array(bytes.buffer, 8, SEGMENT_WIDTH * count);
    for (let i = 0, at = 8 + segments.byteLength; i < segments.length; i += SEGMENT_WIDTH) {
      const [target, start, size] = segments.subarray(i);
      new Uint8Array(targets[target], start, size).set(bytes.subarray(at, (at += size)));
    }
    Atomics.store(isLoaded, page, 1);
  }
}
