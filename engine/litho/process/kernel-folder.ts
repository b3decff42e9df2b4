// SOCS kernels as the ICCAD 2013 contest stores them: a folder with scales.txt, and fh0.bin, fh1.bin and so on.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../../base/io/input-error.js';
import { readSmallFile, readTextFile } from '../../base/io/text-file.js';
import { excerpt } from '../../base/text.js';
import type { TabulatedKernel } from './process.js';

export const MAX_KERNELS = 128;
export const MAX_TABLE_SIDE = 257;
/** Five big-endian integers: the two sides, the type, the kernel's number, and one that is unused. */
const HEADER_BYTES = 20;
const COMPLEX_TYPE = 2;

/** The count, and then each weight. */
function weightsOf(text: string, path: string): number[] {
  const [count, ...weights] = text.split('\n').flatMap((line, index) =>
    (line.startsWith('#') ? [] : (line.match(/\S+/g) ?? [])).map((word) => {
      if (/^\+?[\d.]+(e[+-]?\d+)?$/i.test(word) && Number.isFinite(Number(word))) return Number(word);
      throw new InputError(`${path}: line ${index + 1}: "${excerpt(word)}" is no number of 0 or more.`);
    }),
  );
  if (count === weights.length && count >= 1 && count <= MAX_KERNELS) return weights;
  throw new InputError(
    `${path}: it must hold the number of kernels, from 1 to ${MAX_KERNELS}, and then that many weights. It has ` +
      `${weights.length} after ${count ?? 'nothing'}.`,
  );
}

/** Pairs of big-endian floats follow the header. The index along y runs fastest. */
function tablesOf(bytes: Buffer, path: string): Pick<TabulatedKernel, 're' | 'im'> {
  const [side, other, type] = bytes.length < HEADER_BYTES ? [] : [0, 4, 8].map((at) => bytes.readInt32BE(at));
  if (type !== COMPLEX_TYPE || side !== other || side % 2 !== 1 || side > MAX_TABLE_SIDE) {
    throw new InputError(
      `${path}: byte 0: it does not start as a contest kernel does, with a square of an odd side of at most ` +
        `${MAX_TABLE_SIDE}, and the type ${COMPLEX_TYPE}.`,
    );
  }
  const needed = HEADER_BYTES + 8 * side ** 2;
  if (bytes.length < needed) throw new InputError(`${path}: it is cut short at byte ${bytes.length} of ${needed}.`);
  const [re, im] = [0, 4].map((part) =>
    Array.from({ length: side }, (_, row) =>
      Array.from({ length: side }, (_, column) => {
        const at = HEADER_BYTES + 8 * (column * side + row) + part;
        if (Number.isFinite(bytes.readFloatBE(at))) return bytes.readFloatBE(at);
        throw new InputError(`${path}: byte ${at}: the value is not a finite number.`);
      }),
    ),
  );
  return { re, im };
}

export async function loadKernelFolder(folder: string): Promise<{ kernels: TabulatedKernel[]; sha256: string }> {
  const scales = join(folder, 'scales.txt');
  const { text, sha256 } = await readTextFile(scales);
  const hash = createHash('sha256').update(sha256);
  const kernels: TabulatedKernel[] = [];
  for (const [index, weight] of weightsOf(text, scales).entries()) {
    const path = join(folder, `fh${index}.bin`);
    const bytes = await readSmallFile(path);
    hash.update(bytes);
    kernels.push({ weight, ...tablesOf(bytes, path) });
  }
  return { kernels, sha256: hash.digest('hex') };
}
