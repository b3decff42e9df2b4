import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { registerCleanup } from './cleanup.js';
import { fileError, InputError } from './input-error.js';

export interface OutputFile {
  readonly path: string;
  readonly content: Iterable<string | Uint8Array> | AsyncIterable<Uint8Array>;
}

interface Target {
  /** The path as the user wrote it. */
  readonly path: string;
  /** With every symbolic link followed, so that a rename replaces the file and not the link. */
  readonly realPath: string;
  /** Equal for two names of one file. */
  readonly identity: string;
  /** The permissions of the file that is there now, if there is one. */
  readonly mode?: number;
  readonly temporary: string;
  readonly backup: string;
}

const CHARACTERS_PER_WRITE = 1 << 18;

/** Refuses outputs that could not be written, or that would destroy an input. Call it before long work. */
export function checkWritable(paths: readonly string[], inputs: readonly string[]): void {
  for (const { path, identity, temporary } of findTargets(paths)) {
    const input = inputs.find((candidate) => identityOfInput(candidate) === identity);
    if (input !== undefined) {
      throw new InputError(`${path}: writing it would overwrite the input ${input}. Choose another name.`);
    }
    // Permission bits do not tell the whole story (ACLs, network shares, read-only mounts), so try it.
    const unregister = registerCleanup({ path: temporary });
    writing(path, () => {
      fs.writeFileSync(temporary, '', { flag: 'wx' });
      fs.unlinkSync(temporary);
    });
    unregister();
  }
}

/** Writes all of the files or none. After a failure or an abort, the older files are as they were. */
export async function writeWhole(files: readonly OutputFile[], signal?: AbortSignal): Promise<void> {
  const targets = findTargets(files.map(({ path }) => path));
  const registered = targets.flatMap(({ temporary, backup }) =>
    [temporary, backup].map((path) => registerCleanup({ path })),
  );
  try {
    for (const [i, target] of targets.entries()) {
      await writeTemporary(target, files[i].content, signal).catch((error: unknown) => {
        throw fileError(target.path, 'write', error);
      });
    }
    signal?.throwIfAborted();
    registered.push(registerCleanup({ renames: targets.map(({ temporary, realPath }) => [temporary, realPath]) }));
    moveIntoPlace(targets);
  } finally {
    for (const { temporary } of targets) discard(temporary);
    for (const unregister of registered) unregister();
  }
}

/** Where a write would go, with every symbolic link followed. */
export function realPathOf(path: string): string {
  return findTargets([path])[0].realPath;
}

function findTargets(paths: readonly string[]): Target[] {
  const targets: Target[] = [];
  for (const path of paths) {
    const target = writing(path, () => findTarget(path));
    const twin = targets.find(({ identity }) => identity === target.identity);
    if (twin) throw new InputError(`${path}: it is the same file as the output ${twin.path}. Name each output once.`);
    targets.push(target);
  }
  return targets;
}

function findTarget(path: string): Target {
  if (path === '') throw new InputError('The name of an output file is empty.');
  const existing = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (existing?.isDirectory() || path.endsWith('/') || path.endsWith(sep)) {
    throw new InputError(`${path}: cannot write it: it is a folder. Name a file in it.`);
  }
  if (existing && !existing.isFile()) {
    throw new InputError(`${path}: cannot write it: it is a device, pipe or socket. Name an ordinary file.`);
  }
  // A rename would replace a write-protected file without complaint.
  if (existing) fs.accessSync(path, fs.constants.W_OK);

  const realPath = followLinks(path, path);
  // Not derived from the target's name, which may be as long as a name can be.
  const stem = join(dirname(realPath), `.hotspots-${randomBytes(6).toString('hex')}`);
  return {
    path,
    realPath,
    identity: existing ? identityOf(existing) : realPath,
    mode: existing && Number(existing.mode) & 0o777,
    temporary: `${stem}.new`,
    backup: `${stem}.old`,
  };
}

/** Like `realpath`, for a file that need not exist yet. */
function followLinks(path: string, named: string): string {
  if (!fs.statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${named}: cannot write it: there is no folder ${dirname(path)}. Create it first.`);
  }
  const folder = fs.realpathSync.native(dirname(path));
  const file = join(folder, basename(path));
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  const link = fs.readlinkSync(file);
  // `join` would cancel `..` against a folder that may itself be a link.
  return followLinks(isAbsolute(link) ? link : folder + sep + link, named);
}

function identityOf({ dev, ino }: fs.BigIntStats): string {
  return `${dev}:${ino}`;
}

function identityOfInput(path: string): string | undefined {
  try {
    return identityOf(fs.statSync(path, { bigint: true }));
  } catch {
    // The input's reader will say what is wrong with it.
    return undefined;
  }
}

async function writeTemporary(target: Target, content: OutputFile['content'], signal?: AbortSignal): Promise<void> {
  // Created with the old mode, so that a private report is never readable, not even while it is written.
  const file = await open(target.temporary, 'wx', target.mode);
  try {
    for await (const chunk of Symbol.asyncIterator in content ? content : batched(content)) {
      signal?.throwIfAborted();
      await file.writeFile(chunk);
    }
    // The umask may have cleared some bits. A file system that has no modes refuses, and has none to lose.
    if (target.mode !== undefined) await file.chmod(target.mode).catch(() => undefined);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Joins short strings, since a system call for each line would take most of the time. */
export function* batched(content: Iterable<string | Uint8Array>): Iterable<string | Uint8Array> {
  let text = '';
  for (const piece of content) {
    if (typeof piece === 'string') {
      text += piece;
      if (text.length < CHARACTERS_PER_WRITE) continue;
      yield text;
    } else {
      yield text;
      yield piece;
    }
    text = '';
  }
  yield text;
}

/**
 * Synchronous, so that no abort comes between two renames. One can still fail, as on Windows when a spreadsheet
 * holds the file open: then the earlier ones are undone.
 */
function moveIntoPlace(targets: readonly Target[]): void {
  const moved: Target[] = [];
  try {
    for (const target of targets) {
      writing(target.path, () => {
        if (target.mode !== undefined && target !== targets.at(-1)) keepBackup(target);
        fs.renameSync(target.temporary, target.realPath);
      });
      moved.push(target);
    }
  } catch (error) {
    for (const { mode, backup, realPath } of moved) {
      if (mode === undefined) discard(realPath);
      else fs.renameSync(backup, realPath);
    }
    throw error;
  } finally {
    for (const { backup } of targets) discard(backup);
  }
}

function keepBackup({ realPath, backup }: Target): void {
  try {
    fs.linkSync(realPath, backup);
  } catch {
    // Not every file system has hard links.
    fs.copyFileSync(realPath, backup);
  }
}

function discard(path: string): void {
  try {
    fs.unlinkSync(path);
  } catch {
    // Usually it is gone already. If not, this must not hide the error that led here.
  }
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError(path, 'write', error);
  }
}
