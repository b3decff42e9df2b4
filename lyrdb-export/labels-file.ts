import { stat } from 'node:fs/promises';
import { InputError } from '../engine/index.js';
import { readLabelTable, wordLabels } from '../engine/internal.js';
import { isGzip, readStart } from './read-xml.js';
import { readLyrdbLabels, type LabelOptions, type LoadedLabels } from './read.js';

/** By its name, or else by its first bytes. A pipe can be read only once, so it is taken for CSV. */
export async function isMarkerDatabase(path: string): Promise<boolean> {
  if (/\.(lyrdb|rdb)(\.gz)?$/i.test(path)) return true;
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile()) return false;
  const start = await readStart(path, 256);
  if (isGzip(start)) return !/\.(csv|tsv|txt|gds|oas)\.gz$/i.test(path);
  // Without its zeros, UTF-16 reads as ASCII.
  return /^[\s\xbb-\xff]*<(\?xml|!|report-database)/.test(start.toString('latin1').replaceAll('\0', ''));
}

/** Reads what `--labels` names: a CSV table or a KLayout marker database. */
export async function loadLabels(path: string, options: LabelOptions = {}): Promise<LoadedLabels> {
  if (await isMarkerDatabase(path)) return readLyrdbLabels(path, options);
  const labels = await readLabelTable(path);
  if (options.categories?.length) {
    throw new InputError(`${path}: a CSV file has no categories. Leave out --category, or give a .lyrdb.`);
  }
  return { labels, notes: [`${path}: Took ${wordLabels(labels)}.`] };
}
