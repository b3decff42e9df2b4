import { counted, siteCore } from '../engine/report/index.js';
import type { Sampling } from '../engine/workflows/index.js';
import { boxValue, namedValue } from './notation.js';
import { databaseAsXml } from './write-xml.js';

const CATEGORY = { name: 'to_label', description: 'Sites worth labelling, the most telling first.' };
const CLEAN = { name: 'clean', description: 'Read as a label, this is a clean example. The others are hotspots.' };

export function samplingAsLyrdb({ sites, coreNm, layout, cell, layer }: Sampling): Iterable<string> {
  const items = sites.map((site) => {
    const extras = (['cluster', 'score'] as const).flatMap((key) =>
      site[key] === undefined ? [] : namedValue(key, site[key]),
    );
    return { category: CATEGORY.name, values: [boxValue(siteCore(site, coreNm)), ...extras] };
  });
  const description = `${counted(sites.length, 'site')} to label on layer ${layer}.`;
  return databaseAsXml({ description, layout, cell, tags: [CLEAN], categories: [CATEGORY], items });
}
