// The ways in which Node runs out of memory, and what the user is told.
import { getHeapStatistics } from 'node:v8';

/** V8 writes one of these, and then its native stack, before it aborts. */
export const CRASH_REPORT = /^(<--- Last few GCs --->|FATAL ERROR: |# Fatal |terminate called )/;

const OUT_OF_MEMORY_CRASH =
  /out of memory|allocation failed|last few GCs|invalid (array|table) |invalid size error|bad_alloc/i;
const OUT_OF_MEMORY_ERROR =
  /Array buffer allocation failed|(Map|Set) maximum size exceeded|Invalid string length|WebAssembly.*(out of memory|could not allocate|unable to grow)/i;
const MEMORY_CODES = ['ERR_WORKER_OUT_OF_MEMORY', 'ERR_MEMORY_ALLOCATION_FAILED', 'ERR_STRING_TOO_LONG', 'ENOMEM'];

const SMALLER_JOB = 'Try a smaller cell or region, fewer layers, or fewer --jobs';

export const tellsOfMemory = (crashReport: string): boolean => OUT_OF_MEMORY_CRASH.test(crashReport);

export function isOutOfMemory(error: unknown): boolean {
  const { code = '', message = '' } = Object(error) as NodeJS.ErrnoException;
  return MEMORY_CODES.includes(code) || (error instanceof RangeError && OUT_OF_MEMORY_ERROR.test(message));
}

export function outOfMemoryText(): string {
  const moreMb = 2 ** Math.max(12, Math.round(Math.log2(getHeapStatistics().heap_size_limit / 2 ** 20)) + 1);
  return (
    `Out of memory. The work is not complete. ${SMALLER_JOB}. ` +
    `If the machine has more, raise Node's heap limit: NODE_OPTIONS=--max-old-space-size=${moreMb}`
  );
}

export const KILLED_TEXT =
  'The work was killed (SIGKILL), and is not complete. A system or a scheduler does that when it is out of memory. ' +
  `${SMALLER_JOB}.`;
