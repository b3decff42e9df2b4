// Tells whether a layout file is still the one that was indexed, if possible without reading it.
import { createHash } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { fileError, InputError } from '../../base/io/input-error.js';
import { fileChunks } from '../byte-source.js';

export interface FileStamp {
  readonly bytes: bigint;
  /** The inode and both times. Every write changes the ctime, which no program can set back. */
  readonly state?: string;
}

/** A smaller file is quick to hash, and always is. */
const STAMPED_FROM_BYTES = 64 << 20;
/** On the coarsest file systems, two writes this close together can leave the same times. */
const TICK_MS = 2000;

const stateOf = ({ ino, mtimeNs, ctimeNs }: BigIntStats): string => `${ino} ${mtimeNs} ${ctimeNs}`;

async function statOf(path: string): Promise<BigIntStats> {
  const stats = await stat(path, { bigint: true }).catch((error: unknown) => {
    throw fileError(path, 'read', error);
  });
  if (stats.isFile() || stats.isDirectory()) return stats;
  throw new InputError(`${path}: it is a pipe or a device. An index needs the layout as an ordinary file.`);
}

/** Call it before the file is read. Any later write then gives another state. */
export async function stampOf(path: string): Promise<FileStamp> {
  const stats = await statOf(path);
  if (stats.size < STAMPED_FROM_BYTES) return { bytes: stats.size };
  await setTimeout(Math.min(TICK_MS, Math.max(0, Number(stats.ctimeMs) + TICK_MS - Date.now())));
  return { bytes: stats.size, state: stateOf(stats) };
}

/** A copy, or a file that was only touched, is known by its hash. */
export async function isSameFile(path: string, stamp: FileStamp, sha256: string): Promise<boolean> {
  const stats = await statOf(path);
  if (stats.size !== stamp.bytes) return false;
  if (stateOf(stats) === stamp.state) return true;
  const hash = createHash('sha256');
  try {
    for await (const chunk of fileChunks(path)) hash.update(chunk);
  } catch (error) {
    throw fileError(path, 'read', error);
  }
  return hash.digest('hex') === sha256;
}
