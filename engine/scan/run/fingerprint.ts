// Tells whether two runs would compute alike, so that one may use the other's results.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { LayerJob } from '../plan/layer-job.js';

const sha256 = (data: string | NodeJS.ArrayBufferView): string => createHash('sha256').update(data).digest('hex');

/** Kernels and weights are megabytes, never change, and come again with every scan of a long-lived engine. */
const digests = new WeakMap<ArrayBufferView, string>();

function digestOf(array: ArrayBufferView): string {
  const digest = digests.get(array) ?? sha256(array as NodeJS.ArrayBufferView);
  digests.set(array, digest);
  return digest;
}

/** What JSON would lose or spell out at length. */
function plain(_: string, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return digestOf(value);
  if (value instanceof Map || value instanceof Set) return [...value];
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;
}

export const fingerprintOf = (data: unknown): string => sha256(JSON.stringify(data, plain));

let build: string | undefined;

/** A version number does not change with every commit. The worker names the rest of its code by content hashes. */
function buildFingerprint(): string {
  const { resolve } = createRequire(import.meta.url);
  return (build ??= ['#scan-worker', '#kernels.wasm'].map((file) => sha256(readFileSync(resolve(file)))).join());
}

/** Covers all that a window's answer depends on, besides its shapes and what is asked of it. */
export function jobFingerprint({ detector, setup, plan, geometry }: LayerJob): string {
  return fingerprintOf([buildFingerprint(), detector.name, setup, plan, geometry.dbuUm]);
}
