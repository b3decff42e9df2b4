// Scans a drawn layout with a deck, fixes it, and scans the written copy afresh.
import { extname, join } from 'node:path';
import { writeWhole } from '../../engine/base/io/output-files.js';
import { loadDeck, readLayout, scan } from '../../engine/index.js';
import { editedCopy } from '../../engine/layout/index.js';
import { fix, type FixOptions } from '../../engine/workflows/repair/fix.js';
import { scratchFolder } from './scratch.js';
import { fileOf } from './wiring.js';

export async function fixedCopy(file: Buffer | string, deckText: string, options: FixOptions = {}) {
  const path = typeof file === 'string' ? file : fileOf(file);
  const copy = join(scratchFolder(), `fixed${extname(path)}`);
  const [layout, deck] = [await readLayout(path), await loadDeck(fileOf(deckText, 'deck.yaml'))];
  const report = await scan(layout, { deck, jobs: 1 });
  const fixes = await fix(layout, report, { deck, ...options });
  await writeWhole([{ path: copy, content: editedCopy(layout, fixes.edits, false) }]);
  const rescan = fixes.edits.all.length > 0 ? await scan(await readLayout(copy), { deck, jobs: 1 }) : report;
  return { path, copy, layout, deck, report, rescan, ...fixes };
}
