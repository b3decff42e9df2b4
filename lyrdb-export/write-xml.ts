// A marker database as XML, with one item on each line. The plugin relies on that.
import { XMLBuilder } from 'fast-xml-parser';
import { printable } from '../engine/base/index.js';

interface Described {
  readonly name: string;
  readonly description: string;
}

export interface Category extends Described {
  readonly categories?: { readonly category: readonly Category[] };
}

/** A database whose items all lie in one cell. */
interface Content {
  readonly description: string;
  readonly layout: string;
  readonly cell: string;
  readonly tags: readonly Described[];
  readonly categories: Iterable<Category>;
  readonly items: Iterable<WrittenItem>;
}

/** Its tags, category and values are in KLayout's notation. */
export interface WrittenItem {
  readonly tags?: string;
  readonly category: string;
  readonly image?: string;
  readonly values: readonly string[];
}

// The builder's own escaping would also turn each of the many quotes into an entity.
const builder = new XMLBuilder({
  processEntities: false,
  tagValueProcessor: (_, value) => xmlText(String(value)),
});

/** XML has no way to write most control characters. */
function xmlText(text: string): string {
  if (!/[^ -~]|[&<>]/.test(text)) return text;
  return printable(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function line(elements: object): string {
  return `${builder.build(elements)}\n`;
}

export function* databaseAsXml({ description, layout, cell, tags, categories, items }: Content): Iterable<string> {
  yield '<?xml version="1.0" encoding="utf-8"?>\n<report-database>\n';
  yield line({ description });
  // There is no <generator>: KLayout takes it for the path of a macro, and offers to run that.
  yield line({ 'original-file': layout, 'top-cell': cell });
  yield line({ tags: { tag: tags } });
  yield '<categories>\n';
  for (const category of categories) yield line({ category });
  yield '</categories>\n';
  yield line({ cells: { cell: { name: cell } } });
  yield '<items>\n';
  for (const { tags, category, image, values } of items) {
    yield line({ item: { tags, category, cell, image, values: { value: values } } });
  }
  yield '</items>\n</report-database>\n';
}
