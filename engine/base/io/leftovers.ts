// What a process would leave behind if it were killed now. The program's supervisor listens, and clears it up.
import { channel } from 'node:diagnostics_channel';

export type Leftover =
  /** A temporary file, or a lock's folder. */
  | { readonly path: string }
  /** A child process or, if negative, its group. */
  | { readonly pid: number }
  /** Renames that must all happen once one has. */
  | { readonly renames: readonly (readonly [from: string, to: string])[] }
  /** What only this process can clear up, such as a job on a farm. It is given the time. */
  | { readonly awaited: string };

export interface LeftoverNotice {
  readonly leftover: Leftover;
  readonly isGone: boolean;
}

export const LEFTOVERS = channel('klayout-hotspots:leftovers');

/** Call it before the thing comes to be, and call the result once it is gone. */
export function declareLeftover(leftover: Leftover): () => void {
  const publish = (isGone: boolean): void => LEFTOVERS.publish({ leftover, isGone } satisfies LeftoverNotice);
  publish(false);
  return () => publish(true);
}
