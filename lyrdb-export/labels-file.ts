import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../engine/base/index.js';
import { readLabelTable, wordLabels } from '../engine/report/index.js';
import { isGzip, readStart } from './read-xml.js';
import { readLyrdbLabels, type LabelOptions, type LoadedLabels } from './read.js';

/** By its name, or else by its first bytes. A pipe can be read only once, so it is taken for CSV. */
async function isMarkerDatabase(path: string): Promise<boolean> {
  if (/\.(lyrdb|rdb)(\.gz)?$/i.test(path)) return true;
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile()) return false;
  const start = await readStart(path, 256);
  if (isGzip(start)) return !/\.(csv|tsv|txt|gds|oas)\.gz$/i.test(path);
  // Without its zeros, UTF-16 reads as ASCII.
  return /^[\s\xbb-\xff]*<(\?xml|!|report-database)/.test(start.toString('latin1').replaceAll('\0', ''));
}

/** Reads what `--labels` names: a CSV table or a KLayout marker database. */
export function loadLabels(path: string, options: LabelOptions = {}): Promise<LoadedLabels> {
  return loadLabelFiles([path], options);
}

/** As `loadLabels`, for several files. The categories apply to the marker databases among them. */
export async function loadLabelFiles(paths: readonly string[], options: LabelOptions = {}): Promise<LoadedLabels> {
  const twice = paths.find((path, i) => paths.findIndex((other) => resolve(other) === resolve(path)) < i);
  if (twice !== undefined) throw new InputError(`${twice}: it is given twice as labels. Give it once.`);
  const areDatabases = await Promise.all(paths.map(isMarkerDatabase));
  const loaded: LoadedLabels[] = [];
  for (const [i, path] of paths.entries()) {
    loaded.push(await (areDatabases[i] ? readLyrdbLabels(path, options) : loadTable(path)));
  }
  if (options.categories?.length && !areDatabases.includes(true)) {
    throw new InputError(`${paths[0]}: a CSV file has no categories. Leave out --category, or give a .lyrdb.`);
  }
  return { labels: loaded.flatMap(({ labels }) => labels), notes: loaded.flatMap(({ notes }) => notes) };
}

async function loadTable(path: string): Promise<LoadedLabels> {
  const labels = await readLabelTable(path);
  return { labels, notes: [`${path}: Took ${wordLabels(labels)}.`] };
}
