import type { Box } from '../base/geometry/box.js';

export interface Tile {
  readonly column: number;
  readonly row: number;
}

export function tileBox({ column, row }: Tile, step: number): Box {
  return { left: column * step, bottom: row * step, right: (column + 1) * step, top: (row + 1) * step };
}

/** Columns `left` to `right` and rows `bottom` to `top`, the last ones included. */
export type TileRange = Box;

export function tileCount({ left, bottom, right, top }: TileRange): number {
  return Math.max(0, right - left + 1) * Math.max(0, top - bottom + 1);
}

const SLOT = 3;

/** A sparse bitmap: a hash table with slots of `row, column >> 5, 32 bits`. A Set stops at 2²⁴ entries. */
export class TileSet {
  size = 0;
  private slots = new Int32Array(SLOT * 1024);
  private used = 0;

  add({ left, bottom, right, top }: TileRange): void {
    for (let row = bottom; row <= top; row++) {
      for (let word = left >> 5; word <= right >> 5; word++) {
        const at = this.find(row, word);
        const bits = this.slots[at + 2];
        const added = maskOf(word, left, right) & ~bits;
        this.put(at, row, word, bits | added);
        for (let rest = added; rest !== 0; rest &= rest - 1) this.size++;
        if (bits === 0 && 2 * SLOT * ++this.used > this.slots.length) this.grow();
      }
    }
  }

  holds({ left, bottom, right, top }: TileRange): boolean {
    for (let row = bottom; row <= top; row++) {
      for (let word = left >> 5; word <= right >> 5; word++) {
        if ((maskOf(word, left, right) & ~this.slots[this.find(row, word) + 2]) !== 0) return false;
      }
    }
    return true;
  }

  /** By row, then by column. */
  sorted(): Tile[] {
    const slots = this.slots;
    const filled: number[] = [];
    for (let at = 0; at < slots.length; at += SLOT) if (slots[at + 2] !== 0) filled.push(at);
    filled.sort((a, b) => slots[a] - slots[b] || slots[a + 1] - slots[b + 1]);
    const tiles: Tile[] = [];
    for (const at of filled) {
      for (let bit = 0; bit < 32; bit++) {
        if ((slots[at + 2] >>> bit) & 1) tiles.push({ column: 32 * slots[at + 1] + bit, row: slots[at] });
      }
    }
    return tiles;
  }

  /** The slot of the word, or the free one where it belongs. */
  private find(row: number, word: number): number {
    const slots = this.slots;
    const last = slots.length / SLOT - 1;
    const mixed = Math.imul(Math.imul(row, 0x9e3779b1) ^ word, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & last; ; slot = (slot + 1) & last) {
      const at = SLOT * slot;
      if (slots[at + 2] === 0 || (slots[at] === row && slots[at + 1] === word)) return at;
    }
  }

  private put(at: number, row: number, word: number, bits: number): void {
    this.slots[at] = row;
    this.slots[at + 1] = word;
    this.slots[at + 2] = bits;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + 2] !== 0) this.put(this.find(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2]);
    }
  }
}

/** The bits of a word that stand for the columns `left` to `right`. */
function maskOf(word: number, left: number, right: number): number {
  return (-1 << Math.max(0, left - 32 * word)) & (-1 >>> Math.max(0, 32 * word + 31 - right));
}
