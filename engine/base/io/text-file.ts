import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { fileError, InputError } from './input-error.js';

export interface TextFile {
  /** Without a byte-order mark, and with `\n` ending the lines. */
  readonly text: string;
  /** Of the bytes as stored, as `sha256sum` prints it. */
  readonly sha256: string;
}

/**
 * Stands for bytes of a legacy code page. A file does not say which one it uses, so none is guessed: such bytes
 * are harmless in a comment or an unused column, and readers refuse a value that holds this character.
 */
export const UNDECODED = '\ufffd';

const MAX_MB = 64;

const ZIP_START = '504b0304';

/** A file is not text. A reader that expects something other than a table can give its own advice on `reason`. */
export class NotTextError extends InputError {
  constructor(
    path: string,
    readonly reason: string,
    advice?: string,
    readonly isZip = false,
  ) {
    super(`${path}: cannot read it as text: ${reason}.${advice ? ` ${advice}.` : ''}`);
  }
}

/** What people pass by mistake, by its first bytes. */
const OTHER_FORMATS: readonly (readonly [hex: string, reason: string, advice: string])[] = [
  [ZIP_START, 'it is a spreadsheet workbook or a ZIP archive', 'Save the sheet as CSV, or unpack the archive'],
  ['d0cf11e0', 'it is an Excel or Word file', 'Save it as CSV or plain text'],
  ['1f8b', 'it is compressed with gzip', 'Unpack it first'],
  ['00060002', 'it is a GDSII layout', 'Check the order of the arguments'],
  ['2553454d492d4f41534953', 'it is an OASIS layout', 'Check the order of the arguments'],
  ['fffe0000', 'it is in UTF-32', 'Save it as UTF-8'],
  ['0000feff', 'it is in UTF-32', 'Save it as UTF-8'],
];

/** Reads UTF-8 or UTF-16 with any line ends. The path may be a pipe. */
export async function readTextFile(path: string): Promise<TextFile> {
  return decodeText(await readStart(path, MAX_MB * 2 ** 20 + 1), path);
}

/** For a file that may be binary, under the same limit. */
export async function readSmallFile(path: string): Promise<Buffer> {
  const bytes = await readStart(path, MAX_MB * 2 ** 20 + 1);
  if (bytes.length > MAX_MB * 2 ** 20) throw new InputError(`${path}: it is larger than the limit of ${MAX_MB} MB.`);
  return bytes;
}

export function decodeText(bytes: Buffer, path: string): TextFile {
  const refusal = (reason: string, advice?: string): InputError => new NotTextError(path, reason, advice);

  const start = bytes.toString('hex', 0, 16);
  const other = OTHER_FORMATS.find(([hex]) => start.startsWith(hex));
  if (other) throw new NotTextError(path, other[1], other[2], other[0] === ZIP_START);
  if (bytes.length > MAX_MB * 2 ** 20) throw refusal(`it is larger than the limit of ${MAX_MB} MB`);

  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8' && bytes.length % 2 === 1) {
    throw refusal('it is in UTF-16 and ends in the middle of a character', 'It may have been cut short');
  }
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  // eslint-disable-next-line no-control-regex -- these are what text never holds
  const binary = text.search(/[\x00-\x08]/);
  if (binary >= 0) {
    const line = text.slice(0, binary).split('\n').length;
    throw refusal(`line ${line} holds binary data`, 'Save it as plain text in UTF-8');
  }
  return { text, sha256: createHash('sha256').update(bytes).digest('hex') };
}

async function readStart(path: string, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  try {
    for await (const chunk of createReadStream(path, { end: length - 1 })) chunks.push(chunk as Buffer);
  } catch (error) {
    throw fileError(path, 'read', error);
  }
  return Buffer.concat(chunks);
}

function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark: these files are mostly ASCII, which in UTF-16 has a zero in every other byte.
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (const [i, byte] of sample.entries()) if (byte === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= sample.length / 4) return 'utf-8';
  return odd > even ? 'utf-16le' : 'utf-16be';
}
