// Finding a projector's modes takes most of a short scan. The build does it for the presets.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export interface Mode {
  /** Bit 0: odd in x. Bit 1: odd in y. */
  readonly parity: number;
  readonly energy: number;
  /** The weights of the shifted pupils. Empty for a stored mode that is too weak for a scan to use. */
  readonly mixture: ArrayLike<number>;
}

const path = (): string => join(dirname(createRequire(import.meta.url).resolve('#kernels.wasm')), 'modes.json');

let stored: Record<string, Mode[]> | undefined;

export function storedModes(key: string): Mode[] | undefined {
  stored ??= existsSync(path()) ? (JSON.parse(readFileSync(path(), 'utf8')) as Record<string, Mode[]>) : {};
  return stored[key];
}

export function storeModes(modes: Iterable<readonly [key: string, modes: readonly Mode[]]>): void {
  const plain = (_: string, value: unknown): unknown => (value instanceof Float64Array ? [...value] : value);
  writeFileSync(path(), JSON.stringify(Object.fromEntries(modes), plain));
}
