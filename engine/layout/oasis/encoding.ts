// The numbers and shared parts of OASIS records, for writing.
import { ByteSink } from '../byte-sink.js';
import { LIMITS, pastLimit } from '../limits.js';
import { checkCoordinate } from '../outlines.js';

const GENERAL_POINT_LIST = 4;

/** The sign goes in the lowest bit. */
export function signed(value: number): number {
  return value < 0 ? 1 - 2 * value : 2 * value;
}

export function putUnsigned(sink: ByteSink, ...values: number[]): void {
  for (let value of values) {
    for (; value >= 0x80; value = Math.floor(value / 0x80)) sink.byte(0x80 | (value & 0x7f));
    sink.byte(value);
  }
}

/** The g-deltas from each point of `[x0, y0, x1, y1, …]` to the next. */
export function putSteps(sink: ByteSink, xy: readonly number[]): void {
  for (let p = 2; p < xy.length; p += 2) {
    // Readers hold the points as 32-bit distances from the first.
    checkCoordinate(xy[p] - xy[0]);
    checkCoordinate(xy[p + 1] - xy[1]);
    putUnsigned(sink, 2 * signed(xy[p] - xy[p - 2]) + 1, signed(xy[p + 1] - xy[p - 1]));
  }
}

export function putPointList(sink: ByteSink, ring: readonly number[]): void {
  if (ring.length > 2 * LIMITS.pointsPerShape) throw pastLimit('points in one shape', LIMITS.pointsPerShape);
  putUnsigned(sink, GENERAL_POINT_LIST, ring.length / 2 - 1);
  putSteps(sink, ring);
}

export function encoded(write: (sink: ByteSink) => void): Uint8Array {
  const sink = new ByteSink();
  write(sink);
  return sink.written();
}

export const unsigned = (...values: number[]): Uint8Array => encoded((sink) => putUnsigned(sink, ...values));
