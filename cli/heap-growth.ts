import { setFlagsFromString } from 'node:v8';

const MANY_MARKERS = 100_000;

/**
 * For `onMarkers`. V8 lets its heap grow to four times what is alive before it collects. A scan with many faults fills
 * that with their remains, so from then on it collects sooner.
 */
export function heapLimiter(): (markers: readonly unknown[]) => void {
  let count = 0;
  return ({ length }) => {
    if (count < MANY_MARKERS && (count += length) >= MANY_MARKERS) setFlagsFromString('--heap-growing-percent=40');
  };
}
