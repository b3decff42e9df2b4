/** In one call of a network. */
export const ROWS_AT_ONCE = 256;

/** Views lie one after another, and are named by their number. */
export interface Views {
  readonly bytes: Uint8Array;
  readonly viewLength: number;
}

export function viewAt({ bytes, viewLength }: Views, index: number): Uint8Array {
  return bytes.subarray(index * viewLength, (index + 1) * viewLength);
}

export const upTo = (count: number): Int32Array => Int32Array.from({ length: count }, (_, i) => i);

/** View by view. */
export function meanOf(lists: readonly Float32Array[]): Float32Array {
  return lists[0].map((_, i) => lists.reduce((sum, list) => sum + list[i], 0) / lists.length);
}
