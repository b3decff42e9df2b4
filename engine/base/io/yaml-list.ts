// A YAML file that holds a list which people add to over time: a pattern library, or waivers.
import { readFile } from 'node:fs/promises';
import { lock } from 'proper-lockfile';
import { Document, isCollection, isScalar, isSeq, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import { registerCleanup } from './cleanup.js';
import { fileError, InputError } from './input-error.js';
import { checkWritable, realPathOf, writeWhole } from './output-files.js';
import { decodeText, UNDECODED, type TextFile } from './text-file.js';

/** A lock that a killed writer left is taken over after `stale` ms. It is held only for the write itself. */
const LOCKING = {
  stale: 10_000,
  retries: { retries: 600, factor: 1.3, minTimeout: 10, maxTimeout: 100, randomize: true },
  realpath: false,
  onCompromised: () => undefined,
};

export function formatUpTo(latest: number): z.ZodType<number> {
  return z
    .int()
    .min(1)
    .max(latest, { error: `this engine reads up to format ${latest}. Update the engine` });
}

/** Mixed-up arguments must not put YAML into a file of another kind. */
export function checkYamlName(path: string): void {
  if (!/\.(json|csv|lyrdb|gds2?|oas|oasis|gz|hsmodel|html|png|svg)$/i.test(path)) return;
  throw new InputError(`${path}: this file is YAML, so give it a name that ends in .yaml.`);
}

/** Appends items to the list under `key`. The text's comments and order stay as they are. */
function appended(text: string, key: string, format: number, items: readonly object[]): string {
  const document: Document = text.trim() === '' ? new Document({ format }) : parseDocument(text);
  const known = document.get(key, true);
  const list = isSeq(known) ? known : document.createNode([]);
  if (list !== known) document.set(key, list);
  list.flow = false;
  for (const item of items) {
    const node = document.createNode(item, { aliasDuplicateObjects: false });
    // One box or one range on each line reads well in a diff.
    visit(node, (_, inner) => {
      if (!isCollection(inner) || inner === node) return;
      inner.flow = inner.items.every((one) => isScalar(one) || isScalar((one as { value?: unknown }).value));
    });
    (list.items as unknown[]).push(node);
  }
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

async function bytesOf(path: string): Promise<Buffer> {
  return readFile(path).catch((error: unknown) => {
    // The error says so, and not a second look: another writer may have created the file since.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return Buffer.alloc(0);
    throw fileError(path, 'read', error);
  });
}

/**
 * Adds items to the list under `key`, and creates the file if need be. `choose` gets what the file holds, checks it,
 * and says what to add. It is asked again if another writer came between. The file is replaced whole or not at all.
 */
export async function addToList<Choice extends { readonly items: readonly object[] }>(
  path: string,
  { key, format }: { key: string; format: number },
  choose: (held: TextFile | undefined) => Choice,
): Promise<Choice> {
  checkWritable([path], []);
  for (;;) {
    const bytes = await bytesOf(path);
    const held = decodeText(bytes, path);
    const choice = choose(held.text.trim() === '' ? undefined : held);
    if (choice.items.length === 0) return choice;
    if (held.text.includes(UNDECODED)) {
      throw new InputError(
        `${path}: some of its text is not UTF-8, and adding to it would damage that. Save it as UTF-8.`,
      );
    }
    const text = appended(held.text, key, format, choice.items);
    const content = Buffer.from(bytes.includes('\r') ? text.replaceAll('\n', '\r\n') : text);
    // What could not be read again must not be written: a file that is too large, or an item that is not sound.
    decodeText(content, path);
    try {
      choose(decodeText(Buffer.from(appended('', key, format, choice.items)), path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `${path}: nothing was added, as it could not be read again: ${error.message.replace(/^.*?: line \d+: /, '')}`,
      );
    }

    const release = await lock(realPathOf(path), LOCKING).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw fileError(path, 'write', error);
      throw new InputError(`${path}: another program has been writing it for a minute. Try again.`);
    });
    const unregister = registerCleanup({ path: `${realPathOf(path)}.lock` });
    try {
      if (await writeWholeIfUnchanged(path, content, bytes)) return choice;
    } finally {
      // Unregister first: the lock may be another writer's the moment it is released.
      unregister();
      await release().catch(() => undefined);
    }
  }
}

async function writeWholeIfUnchanged(path: string, content: Buffer, expected: Buffer): Promise<boolean> {
  if (!(await bytesOf(path)).equals(expected)) return false;
  await writeWhole([{ path, content: [content] }]);
  return true;
}
