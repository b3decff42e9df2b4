// The answers in a work folder. Each run appends to a file of its own, so runs may share the folder without a lock.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { fileError } from '../../base/io/input-error.js';
import { Answers, type AnswerStore } from './answers.js';
import { fingerprintOf } from './fingerprint.js';

/** A record is the length and the CRC-32 of its body, and then the body: the key, and the packed answer. */
const [HEAD_BYTES, KEY_BYTES] = [8, 32];
const EXTENSION = '.journal';
/** Node reads no file past 2 GiB at once. */
const MAX_FILE_BYTES = 1 << 28;

function recordOf(key: string, packed: Buffer): Buffer {
  const record = Buffer.concat([Buffer.alloc(HEAD_BYTES), Buffer.from(key, 'base64'), packed]);
  record.writeUInt32LE(record.length - HEAD_BYTES, 0);
  record.writeUInt32LE(crc32(record.subarray(HEAD_BYTES)), 4);
  return record;
}

/** The records up to the first that is cut short or damaged, as a kill or a full disk leaves the last. */
function* recordsIn(bytes: Buffer): Iterable<[key: string, packed: Buffer]> {
  for (let at = 0; at + HEAD_BYTES <= bytes.length;) {
    const [length, checksum] = [bytes.readUInt32LE(at), bytes.readUInt32LE(at + 4)];
    const body = bytes.subarray(at + HEAD_BYTES, (at += HEAD_BYTES + length));
    if (length <= KEY_BYTES || body.length < length || crc32(body) !== checksum) return;
    yield [body.toString('base64', 0, KEY_BYTES), body.subarray(KEY_BYTES)];
  }
}

function guarded<T>(path: string, action: 'read' | 'write', work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(path, action, error);
  }
}

class Journal extends Answers {
  private file?: { readonly path: string; readonly descriptor: number; bytes: number };

  constructor(
    private readonly folder: string,
    private readonly writing: Set<Journal>,
  ) {
    super();
    guarded(folder, 'write', () => fs.mkdirSync(folder, { recursive: true }));
    for (const name of guarded(folder, 'read', () => fs.readdirSync(folder))) {
      if (!name.endsWith(EXTENSION)) continue;
      const path = join(folder, name);
      for (const [key, packed] of recordsIn(guarded(path, 'read', () => fs.readFileSync(path))))
        super.keep(key, packed);
    }
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    this.writing.delete(this);
    if (file) guarded(file.path, 'write', () => fs.closeSync(file.descriptor));
  }

  protected override keep(key: string, packed: Buffer): void {
    if (!this.file) {
      const path = join(this.folder, randomUUID() + EXTENSION);
      this.file = { path, descriptor: guarded(path, 'write', () => fs.openSync(path, 'ax')), bytes: 0 };
      this.writing.add(this);
    }
    const { path, descriptor } = this.file;
    const record = recordOf(key, packed);
    guarded(path, 'write', () => fs.appendFileSync(descriptor, record));
    super.keep(key, packed);
    if ((this.file.bytes += record.length) > MAX_FILE_BYTES) this.close();
  }
}

export function makeWorkFolder(path: string): void {
  guarded(path, 'write', () => {
    fs.mkdirSync(path, { recursive: true });
    fs.accessSync(path, fs.constants.W_OK);
  });
}

export class WorkFolder implements AnswerStore {
  /** Those with an open file. A layer's journal may grow again while a layer that lands on it is scanned. */
  private readonly writing = new Set<Journal>();

  /** Runs of another `share` keep to other journals, so that a thousand shards do not each read them all. */
  constructor(
    private readonly path: string,
    private readonly share?: unknown,
  ) {
    makeWorkFolder(path);
  }

  open(settings: string): Answers {
    this.close();
    // V8 may pack values in a way that its older versions cannot read.
    const name = fingerprintOf([settings, this.share, process.versions.v8]).slice(0, 24);
    return new Journal(join(this.path, `windows-${name}`), this.writing);
  }

  close(): void {
    for (const journal of this.writing) journal.close();
  }
}
