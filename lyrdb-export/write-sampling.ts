import { counted, siteCore, type Sampling } from '../engine/internal.js';
import { line } from './xml-line.js';

const CATEGORY = { name: 'to_label', description: 'Sites worth labelling, the most telling first.' };
const CLEAN = { name: 'clean', description: 'Read as a label, this is a clean example. The others are hotspots.' };

export function* samplingAsLyrdb({ sites, coreNm, layout, cell, layer }: Sampling): Iterable<string> {
  yield '<?xml version="1.0" encoding="utf-8"?>\n<report-database>\n';
  yield line({ description: `${counted(sites.length, 'site')} to label on layer ${layer}.` });
  yield line({ 'original-file': layout, 'top-cell': cell, tags: { tag: CLEAN } });
  yield line({ categories: { category: CATEGORY }, cells: { cell: { name: cell } } });
  yield '<items>\n';
  for (const site of sites) {
    const [left, bottom, right, top] = siteCore(site, coreNm);
    const extras = (['cluster', 'score'] as const).flatMap((key) =>
      site[key] === undefined ? [] : `[#${key}] float: ${site[key]}`,
    );
    yield line({
      item: {
        category: CATEGORY.name,
        cell,
        values: { value: [`box: (${left},${bottom};${right},${top})`, ...extras] },
      },
    });
  }
  yield '</items>\n</report-database>\n';
}
