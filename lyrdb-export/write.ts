import { groupBy, groupByClass, printable, type Marker, type Report } from '../engine/internal.js';
import { describeClass, describeKind, describeLayer, describeReport } from './descriptions.js';
import { quoted } from './notation.js';
import { line } from './xml-line.js';

interface Category {
  readonly name: string;
  readonly description: string;
  readonly categories?: { readonly category: readonly Category[] };
}

const TAG_NOTES = new Map([
  ['cell-edge', 'The surroundings run off the checked cell, so its neighbours are unknown.'],
  ['by-waiver', 'A waiver file covers it.'],
  ['drc', 'A width or space rule is broken here too.'],
  ['weakest', 'This place passes. It is listed as one of the weakest.'],
]);

const tagsOf = ({ tags, reason }: Marker): readonly string[] => (reason === undefined ? tags : [...tags, 'by-waiver']);

/** KLayout's marker database, with the categories layer ▸ kind ▸ class. The browser keeps the file's order. */
export function* reportAsLyrdb(report: Report): Iterable<string> {
  const { cell, layout } = report.summary;
  const tags = new Set(report.markers.flatMap(tagsOf));
  yield '<?xml version="1.0" encoding="utf-8"?>\n<report-database>\n';
  yield line({ description: describeReport(report) });
  // There is no <generator>: KLayout takes it for the path of a macro, and offers to run that.
  yield line({ 'original-file': layout, 'top-cell': cell });
  yield line({ tags: { tag: [...tags].map((name) => ({ name, description: TAG_NOTES.get(name) ?? '' })) } });
  yield '<categories>\n';
  for (const category of categories(report)) yield line({ category });
  yield '</categories>\n';
  yield line({ cells: { cell: { name: cell } } });
  yield '<items>\n';
  for (const marker of report.markers) yield line({ item: item(marker, cell) });
  yield '</items>\n</report-database>\n';
}

/** Worst first. A checked layer with no marker comes last, and shows that it was checked. */
function* categories({ markers, summary }: Report): Iterable<Category> {
  const byLayer = groupBy(groupByClass(markers), ({ layer }) => layer);
  for (const name of new Set([...byLayer.keys(), ...summary.layers.map(({ layer }) => layer)])) {
    const checks = summary.layers.filter(({ layer }) => layer === name);
    const kinds = [...groupBy(byLayer.get(name) ?? [], ({ kind }) => kind)].map(([kind, classes]) => ({
      name: kind,
      description: describeKind(kind),
      categories: {
        category: classes.map((group) => ({ name: group.class, description: describeClass(group, checks) })),
      },
    }));
    yield { name, description: checks.map(describeLayer).join(' '), categories: { category: kinds } };
  }
}

/** Every item lies in the checked cell, so that the browser can show it without knowing the hierarchy. */
function item(marker: Marker, cell: string): object {
  const [left, bottom, right, top] = marker.box_um;
  // `red` and `yellow` are the browser's flags.
  const flags = marker.tags.includes('weakest') ? [] : [marker.severity === 'error' ? 'red' : 'yellow'];
  return {
    tags: [...flags, ...(marker.waived ? ['waived'] : []), ...tagsOf(marker).map(quoted)].join(','),
    // Categories are declared in XML text, so an item must name them in the same printable form.
    category: [marker.layer, marker.kind, marker.class].map((name) => quoted(printable(name))).join('.'),
    cell,
    values: { value: [`box: (${left},${bottom};${right},${top})`, ...namedValues(marker)] },
  };
}

/** Each name becomes a column of the browser's list, in this order. */
function namedValues(marker: Marker): string[] {
  const values = {
    severity: marker.severity,
    score: marker.score,
    pattern: marker.pattern,
    level: marker.level,
    printed_nm: marker.printed_nm,
    drawn_nm: marker.drawn_nm,
    limit_nm: marker.limit_nm,
    corner: marker.corner,
    x_um: marker.x_um,
    y_um: marker.y_um,
    cell: marker.cell,
    cell_x_um: marker.cell_x_um,
    cell_y_um: marker.cell_y_um,
    instance_path: marker.instance_path?.join('/'),
    detector: marker.detector,
    // The browser shows no tags but its own.
    note: [marker.note, ...marker.tags.map((tag) => TAG_NOTES.get(tag) ?? tag)].join(' ').trim() || undefined,
    reason: marker.reason,
  };
  const written: string[] = [];
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    // KLayout refuses the whole file over one float that is not finite.
    written.push(`[#${name}] ${Number.isFinite(value) ? `float: ${value}` : `text: ${quoted(String(value))}`}`);
  }
  return written;
}
