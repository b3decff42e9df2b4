import { isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit, type Document, type YAMLError } from 'yaml';
import type { ZodType } from 'zod';
import { excerpt, printable } from '../text.js';
import { InputError } from './input-error.js';
import { checkSchema } from './schema-problem.js';
import { UNDECODED } from './text-file.js';
import { limitPassedBy } from './yaml-limits.js';

interface Source {
  readonly name: string;
  readonly text: string;
}

const MAX_ALIAS_EXPANSIONS = 1000;

/**
 * Reads YAML or JSON and checks it against a schema. Use `z.strictObject` there: it is what makes an unknown key
 * an error. `source` names the file in messages.
 */
export function parseSettings<T>(text: string, source: string, schema: ZodType<T>): T {
  const file = { name: source, text };
  let document: Document | undefined;
  // The YAML parser reads JSON too, but takes seconds for a file of kernels.
  let data = plainJson(text);
  if (data === undefined) {
    document = parseYaml(file);
    data = expand(file, document);
  }

  const checked = checkSchema(data, schema);
  if ('value' in checked) return checked.value;
  const { path, message } = checked.problem;
  const offset = offsetOf(document ?? parseYaml(file), path);
  throw errorAt(file, offset, path.length > 0 ? `${wordPath(path, nameOfItem(data, path))}: ${message}` : message);
}

/** Checks settings that are already data, and so have no line for a message to name. */
export function checkSettings<T>(data: object, source: string, schema: ZodType<T>): T {
  const checked = checkSchema(data, schema);
  if ('value' in checked) return checked.value;
  const { path, message } = checked.problem;
  throw errorIn(source, path.length > 0 ? `${wordPath(path)}: ${message}` : message);
}

/** For mistakes that show only after parsing. Words a key's place as `deck.yaml: line 4: layers[0].model`. */
export function placesIn(text: string, source: string): (path: readonly PropertyKey[], name?: string) => string {
  const document = parseDocument(text);
  return (path, name) => `${wordLine({ name: source, text }, offsetOf(document, path))}: ${wordPath(path, name)}`;
}

/** In a long list of patterns, the name says more than the number. */
function nameOfItem(data: unknown, [key, index]: readonly PropertyKey[]): string | undefined {
  const name = (data as Record<PropertyKey, Record<PropertyKey, { name?: unknown } | null> | null>)[key]?.[index]?.name;
  return key === 'patterns' && typeof name === 'string' ? name : undefined;
}

/** Undefined if the text is not JSON, or has a mistake that `JSON.parse` would pass over. */
function plainJson(text: string): unknown {
  if (text.includes(UNDECODED)) return undefined;
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    return undefined;
  }
  // Of two equal keys the last wins silently, which leaves fewer keys than were written.
  let written = 0;
  for (const [, colon] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?/g)) if (colon) written++;
  return countKeys(data) === written ? data : undefined;
}

function countKeys(data: unknown): number {
  let count = 0;
  const pending = [data];
  for (const node of pending) {
    if (typeof node !== 'object' || node === null) continue;
    const children: unknown[] = Array.isArray(node) ? node : Object.values(node);
    if (!Array.isArray(node)) count += children.length;
    for (const child of children) if (typeof child === 'object') pending.push(child);
  }
  return count;
}

function parseYaml(file: Source): Document {
  const passed = limitPassedBy(file.text);
  if (passed) throw errorAt(file, passed.offset, passed.cause);
  const document = parseDocument(file.text, { merge: true, stringKeys: true, prettyErrors: false });
  const syntaxError = document.errors.at(0) ?? document.warnings.at(0);
  // Text pasted from a page brings fences and no-break spaces, which the parser's own message would not point to.
  const pasted = syntaxError && /^```|[:-]\u00a0|^ *\u00a0/m.exec(file.text);
  if (pasted) {
    const cause =
      pasted[0] === '```' ? 'it has a Markdown fence. Remove it' : 'it has a no-break space. Type a plain one';
    throw errorAt(file, pasted.index, cause);
  }
  if (syntaxError) throw errorAt(file, syntaxError.pos[0], wordSyntaxError(syntaxError, document));
  if (document.contents === null) throw new InputError(`${file.name}: the file holds no settings.`);

  visit(document, {
    Scalar(_, { value, range }) {
      if (typeof value !== 'string' || !value.includes(UNDECODED)) return;
      throw errorAt(file, range?.[0], `"${excerpt(value)}" is not UTF-8. Save the file as UTF-8`);
    },
    Alias(_, alias, ancestors) {
      const anchored = alias.resolve(document);
      if (anchored && !ancestors.includes(anchored)) return;
      const cause = anchored ? 'refers to itself' : 'has no anchor above it. If it is text, put it in quotes';
      throw errorAt(file, alias.range?.[0], `the alias *${excerpt(alias.source)} ${cause}`);
    },
  });
  return document;
}

function wordSyntaxError({ code, message, pos }: YAMLError, document: Document): string {
  if (code === 'MULTIPLE_DOCS') return 'a second document starts here. Remove the "---"';
  if (code === 'TAB_AS_INDENT') return 'the line is indented with a tab. YAML needs spaces';
  if (code !== 'DUPLICATE_KEY') return `not valid YAML or JSON: ${printable(message)}`;
  let name = '';
  visit(document, {
    Pair(_, { key }) {
      if (name === '' && isScalar(key) && key.range && key.range[0] >= pos[0]) name = String(key.value);
    },
  });
  return `the key "${excerpt(name)}" is given twice. Keep one`;
}

function expand(file: Source, document: Document): unknown {
  try {
    return document.toJS({ maxAliasCount: MAX_ALIAS_EXPANSIONS });
  } catch (error) {
    const cause =
      error instanceof ReferenceError
        ? `its aliases expand more than ${MAX_ALIAS_EXPANSIONS} times. Write the values out`
        : `not valid YAML: ${(error as Error).message}`;
    throw new InputError(`${file.name}: ${cause}.`);
  }
}

/** Where the last key or item of the path is written. For a missing one, where its parent is. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number | undefined {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0];
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    const written = isSeq(node) && typeof step === 'number' ? node.items[step] : pair?.key;
    if (!isNode(written)) break;
    offset = written.range?.[0];
    node = pair ? pair.value : written;
  }
  return offset;
}

function wordPath(path: readonly PropertyKey[], name?: string): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${excerpt(String(step))}`));
  return steps.join('').replace(/^\./, '') + (name === undefined ? '' : ` (${excerpt(name)})`);
}

function wordLine({ name, text }: Source, offset: number | undefined): string {
  // A bracket that is never closed is found missing after the last line.
  const line = text
    .trimEnd()
    .slice(0, offset ?? 0)
    .split('\n').length;
  return `${name}: line ${line}`;
}

function errorAt(file: Source, offset: number | undefined, message: string): InputError {
  return errorIn(wordLine(file, offset), message);
}

function errorIn(place: string, message: string): InputError {
  return new InputError(`${place}: ${message}${/[.?]$/.test(message) ? '' : '.'}`);
}
