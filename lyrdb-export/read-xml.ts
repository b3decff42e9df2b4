// A marker database's bytes as a tree of elements, within limits.
import { createReadStream } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { excerpt, fileError, InputError } from '../engine/base/index.js';
import { counted } from '../engine/report/index.js';

/** Text, or children by name. */
export type Element = string | { readonly [name: string]: Element | Element[] | undefined };

const MAX_MB = 128;
const MAX_BYTES = MAX_MB * 2 ** 20;
const MAX_DEPTH = 100;
// The parser's tree takes some hundred bytes for an element, and some tens for each character of the text in hand.
const MAX_ELEMENTS = 4_000_000;
const MAX_TEXT_LENGTH = 16_000_000;
const ROOT = 'report-database';
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function children(parent: Element | undefined, name: string): Element[] {
  const found = typeof parent === 'object' ? parent[name] : undefined;
  return found === undefined ? [] : Array.isArray(found) ? found : [found];
}

/** The members of a list such as `<cells><cell>…`. */
export function members(parent: Element, list: string, name: string): Element[] {
  return children(parent, list).flatMap((element) => children(element, name));
}

export function textOf(element: Element | undefined): string {
  return typeof element === 'string' ? element : '';
}

export function childText(parent: Element, name: string): string {
  return textOf(children(parent, name)[0]);
}

export const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export async function readStart(path: string, length: number): Promise<Buffer> {
  try {
    return Buffer.concat(await createReadStream(path, { end: length - 1 }).toArray());
  } catch (error) {
    throw fileError(path, 'read', error);
  }
}

/** A file's path, or content that is already in memory, with the name that messages call it. */
export type Source = string | { readonly name: string; readonly content: Buffer };

export const nameOf = (source: Source): string => (typeof source === 'string' ? source : source.name);

/** The root element of a marker database, plain or gzipped. */
export async function readRoot(source: Source): Promise<Element> {
  const path = nameOf(source);
  const bytes = typeof source === 'string' ? await readStart(source, MAX_BYTES + 1) : source.content;
  const text = decoded(unpacked(bytes, path), path);
  checkXml(text, path);
  let document: Element;
  try {
    document = parser().parse(text) as Element;
  } catch (error) {
    const { message } = error as Error;
    const cause = /nested/i.test(message)
      ? `elements nest deeper than the limit of ${MAX_DEPTH}`
      : excerpt(message, 200);
    throw new InputError(`${path}: cannot read the XML: ${cause.replace(/\.$/, '')}.`);
  }
  const [root] = children(document, ROOT);
  if (root === undefined) throw notADatabase(path);
  return root;
}

function notADatabase(path: string): InputError {
  return new InputError(
    `${path}: it is not a KLayout marker database, which is XML with the root <${ROOT}>. ` +
      "Open it in KLayout's marker browser, and save it as .lyrdb.",
  );
}

function unpacked(bytes: Buffer, path: string): Buffer {
  const tooLarge = `${path}: it holds more than the limit of ${MAX_MB} MB. Save only the categories that are labels.`;
  if (bytes.length > MAX_BYTES) throw new InputError(tooLarge);
  if (!isGzip(bytes)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw new InputError(tooLarge);
    throw new InputError(`${path}: the gzip file is damaged or cut short: ${message}.`);
  }
}

/** The encoding is that of the byte-order mark, or else of the XML declaration, or else UTF-8. */
function decoded(bytes: Buffer, path: string): string {
  if (/^(fffe|3c00)/.test(bytes.toString('hex', 0, 2))) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(feff|003c)/.test(bytes.toString('hex', 0, 2))) return new TextDecoder('utf-16be').decode(bytes);
  const declared = /^<\?xml[^>]*encoding=["'](?!utf-16)([\w.-]+)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
  try {
    return new TextDecoder(declared).decode(bytes);
  } catch {
    throw new InputError(`${path}: line 1: the encoding ${declared} is not known. Save the file as UTF-8.`);
  }
}

function checkXml(text: string, path: string): void {
  if (text.trim() === '') throw new InputError(`${path}: the file is empty.`);
  if (!text.includes(`<${ROOT}`)) throw notADatabase(path);
  const refusal = (at: number, cause: string): InputError =>
    new InputError(`${path}: line ${text.slice(0, at).split('\n').length}: ${cause}.`);

  // KLayout declares no entities, and declared ones can expand without bound or name other files.
  const entity = text.indexOf('<!ENTITY');
  if (entity >= 0) throw refusal(entity, 'it declares an XML entity. Remove the DOCTYPE');
  if (!new RegExp(`</${ROOT}\\s*>|<${ROOT}\\s*/>`).test(text)) {
    throw refusal(text.trimEnd().length, `it ends before </${ROOT}>. It may have been cut short`);
  }
  for (let at = 0, elements = 0; at < text.length;) {
    const next = text.indexOf('<', at) + 1 || text.length;
    if (next - at > MAX_TEXT_LENGTH)
      throw refusal(at, `a text passes the limit of ${counted(MAX_TEXT_LENGTH, 'character')}`);
    if (text[next] !== '/' && ++elements > MAX_ELEMENTS) {
      throw refusal(next, `it passes the limit of ${counted(MAX_ELEMENTS, 'XML element')}. Save fewer categories`);
    }
    at = next;
  }
  const validation = XMLValidator.validate(text);
  if (validation === true) return;
  const { line, col, msg } = validation.err;
  throw new InputError(`${path}: line ${line}, column ${col ?? 1}: the XML is damaged: ${excerpt(msg, 200)}`);
}

function parser(): XMLParser {
  return new XMLParser({
    parseTagValue: false,
    jPath: false,
    maxNestedTags: MAX_DEPTH,
    // The parser's own decoder leaves numbered characters, such as the &#181; that Python writes.
    entityDecoder: {
      decode: withoutEntities,
      setExternalEntities: () => undefined,
      addInputEntities: () => undefined,
      setXmlVersion: () => undefined,
      reset: () => undefined,
    },
  });
}

function withoutEntities(text: string): string {
  return text.replace(/&(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);/g, (whole, name: string) => {
    if (!name.startsWith('#')) return ENTITIES[name];
    const code = Number(`0${name.slice(1)}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}
