import { groupBy } from '../engine/base/index.js';
import {
  classKey,
  describeLayer,
  explanationAsPng,
  groupByClass,
  isWholeScan,
  KIND_NOTES,
  TAG_NOTES,
  type Explanations,
  type Marker,
  type Report,
} from '../engine/report/index.js';
import { describeClass, describeReport, SCOPE_TAGS } from './descriptions.js';
import { boxValue, namedValue, quoted } from './notation.js';
import { categoryOf, type MarkFinder, type ReviewMark } from './review-marks.js';
import { databaseAsXml, type Category, type WrittenItem } from './write-xml.js';

/** For the pictures of all the markers that are not the first of their class. */
const MAX_REPEATED_PICTURE_BYTES = 4e6;

const tagsOf = ({ tags, reason }: Marker): readonly string[] => (reason === undefined ? tags : [...tags, 'by-waiver']);

/** KLayout's marker database, with the categories layer ▸ kind ▸ class. The browser keeps the file's order. */
export function reportAsLyrdb(report: Report, explanations?: Explanations, markOf?: MarkFinder): Iterable<string> {
  const { cell, layout } = report.summary;
  const tags = [...new Set(report.markers.flatMap(tagsOf))];
  return databaseAsXml({
    description: describeReport(report),
    layout,
    cell,
    tags: [
      ...tags.map((name) => ({ name, description: TAG_NOTES.get(name) ?? '' })),
      isWholeScan(report) ? SCOPE_TAGS.whole : SCOPE_TAGS.part,
    ],
    categories: categories(report),
    items: items(report, explanations, markOf),
  });
}

function* items({ markers }: Report, explanations?: Explanations, markOf?: MarkFinder): Iterable<WrittenItem> {
  const pictureOf = picturesFrom(explanations);
  for (const marker of markers) {
    const explanation = explanations?.classes.get(classKey(marker));
    const isExplained = explanation?.x_um === marker.x_um && explanation.y_um === marker.y_um;
    yield item(marker, pictureOf(marker), isExplained ? explanation.hint?.text : undefined, markOf?.(marker));
  }
}

/** A class's first marker always has its picture. The others share it for as long as the file stays small. */
function picturesFrom(explanations: Explanations | undefined): (marker: Marker) => string | undefined {
  const pictures = new Map<string, string>();
  let room = MAX_REPEATED_PICTURE_BYTES;
  return (marker) => {
    const key = classKey(marker);
    const [explanation, known] = [explanations?.classes.get(key), pictures.get(key)];
    if (known) return (room -= known.length) > 0 ? known : undefined;
    if (explanation) pictures.set(key, explanationAsPng(explanation).toString('base64'));
    return pictures.get(key);
  };
}

/** Worst first. A checked layer with no marker comes last, and shows that it was checked. */
function* categories({ markers, summary }: Report): Iterable<Category> {
  const byLayer = groupBy(groupByClass(markers), ({ layer }) => layer);
  for (const name of new Set([...byLayer.keys(), ...summary.layers.map(({ layer }) => layer)])) {
    const checks = summary.layers.filter(({ layer }) => layer === name);
    const kinds = [...groupBy(byLayer.get(name) ?? [], ({ kind }) => kind)].map(([kind, classes]) => ({
      name: kind,
      description: KIND_NOTES.get(kind) ?? '',
      categories: {
        category: classes.map((group) => ({ name: group.class, description: describeClass(group, checks) })),
      },
    }));
    yield { name, description: checks.map(describeLayer).join(' '), categories: { category: kinds } };
  }
}

/** Every item lies in the checked cell, so that the browser can show it without knowing the hierarchy. */
function item(marker: Marker, picture?: string, fix?: string, mark?: ReviewMark): WrittenItem {
  // `red` and `yellow` are the browser's flags.
  const flags = marker.tags.includes('weakest') ? [] : [marker.severity === 'error' ? 'red' : 'yellow'];
  const browserTags = new Set([...(mark?.tags ?? flags), ...(marker.waived ? ['waived'] : [])]);
  return {
    tags: [...browserTags, ...tagsOf(marker).map(quoted)].join(','),
    category: categoryOf(marker).map(quoted).join('.'),
    visited: mark?.visited || undefined,
    comment: mark?.comment || undefined,
    image: mark?.image || picture,
    values: [boxValue(marker.box_um), ...namedValues(marker, fix)],
  };
}

/** Each name becomes a column of the browser's list, in this order. */
function namedValues(marker: Marker, fix: string | undefined): string[] {
  const values = {
    severity: marker.severity,
    score: marker.score,
    pattern: marker.pattern,
    level: marker.level,
    printed_nm: marker.printed_nm,
    drawn_nm: marker.drawn_nm,
    limit_nm: marker.limit_nm,
    corner: marker.corner,
    length_um: marker.length_um,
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
    waiver_author: marker.waiver_author,
    waiver_expires: marker.waiver_expires,
    waiver_lapsed: marker.waiver_lapsed,
    fix,
  };
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : namedValue(name, value)));
}
