import { XMLBuilder } from 'fast-xml-parser';
import { printable } from '../engine/internal.js';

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

export function line(elements: object): string {
  return `${builder.build(elements)}\n`;
}
