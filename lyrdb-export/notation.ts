// KLayout's notation for names, shapes and transformations. Lengths are micrometres.
import { orientation, type Point, type Transform } from '../engine/base/index.js';
import { pathOutline } from '../engine/layout/index.js';

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const POINT = new RegExp(String.raw`^\s*(${NUMBER})\s*,\s*(${NUMBER})\s*$`);
const TRANSFORM_PART = new RegExp(String.raw`\s*(?:([rm*])\s*(${NUMBER})|(${NUMBER})\s*,\s*(${NUMBER}))`, 'gy');
const VALUE_START = new RegExp(String.raw`^(?:\[#?(?:${QUOTED}|[^\]'"]*)\]\s*)?([a-z-]+)\s*:\s*`, 's');
const NAMED_VALUE = new RegExp(String.raw`^\[#?(${QUOTED}|[^\]'"]*)\]\s*(?:text|float)\s*:(.*)$`, 's');
const VALUE_NAME = new RegExp(String.raw`^\[#?(${QUOTED}|[^\]'"]*)\]`, 's');
const LABEL_TEXT = new RegExp(String.raw`^\(\s*(${QUOTED}|[^,'"\s]*)`, 's');
const LABEL = new RegExp(String.raw`^\(\s*(?:${QUOTED}|[^,'"\s]*)\s*,([^()]*)\)`, 's');
const PATH_SETTING = new RegExp(String.raw`\b(w|bx|ex)=(${NUMBER})`, 'g');
const NAMES = {
  '.': new RegExp(String.raw`\s*(${QUOTED}|[^.]+)`, 'gs'),
  ',': new RegExp(String.raw`\s*#?(${QUOTED}|[^,]+)`, 'gs'),
};
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
/** Outlines of paths are computed in whole numbers. */
const STEPS_PER_UM = 1e6;

/** A string in KLayout's own syntax, which spells any byte in octal. */
export function quoted(text: string): string {
  const escaped = text.replace(/['\\]|[^ -~]+/g, (part) =>
    part === "'" || part === '\\'
      ? `\\${part}`
      : [...Buffer.from(part)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join(''),
  );
  return `'${escaped}'`;
}

export function boxValue([left, bottom, right, top]: readonly number[]): string {
  return `box: (${left},${bottom};${right},${top})`;
}

/** KLayout refuses the whole file over one float that is not finite, so such a number is written as a text. */
export function namedValue(name: string, value: string | number): string {
  return `[#${name}] ${Number.isFinite(value) ? `float: ${value}` : `text: ${quoted(String(value))}`}`;
}

function unquoted(word: string): string {
  if (!/^(['"]).*\1$/s.test(word)) return word.trim();
  return word.slice(1, -1).replace(/(?:\\[0-7]{1,3})+|\\(.)/gs, (octals, letter?: string) => {
    if (letter !== undefined) return ESCAPES[letter] ?? letter;
    const bytes = octals.slice(1).split('\\');
    return Buffer.from(bytes.map((octal) => parseInt(octal, 8))).toString();
  });
}

/** The parts of a category's path (`'a.b'.c`) or of a list of tags (`waived,#'my tag'`). */
export function parseNames(text: string, separator: keyof typeof NAMES): string[] {
  return [...text.matchAll(NAMES[separator])].map(([, word]) => unquoted(word));
}

/** Such as `r90 *1 10,0`. `m45` mirrors about the line at 45°. Gives undefined for a malformed text. */
export function parseTransform(text: string): Transform | undefined {
  let [mirrored, angleDeg, magnification, dx, dy, read] = [false, 0, 1, 0, 0, 0];
  for (const [whole, sign, amount, x, y] of text.matchAll(TRANSFORM_PART)) {
    read += whole.length;
    if (sign === undefined) [dx, dy] = [Number(x), Number(y)];
    else if (sign === '*') magnification = Number(amount);
    else [mirrored, angleDeg] = [sign === 'm', Number(amount) * (sign === 'm' ? 2 : 1)];
  }
  if (text.slice(read).trim() !== '' || magnification <= 0) return undefined;
  return { ...orientation(mirrored, magnification, angleDeg), dx, dy };
}

/** The points that span an item's value: none for a text or a number, and nothing if it is a malformed shape. */
export function parseValue(value: string): Point[] | undefined {
  const [start = '', kind] = VALUE_START.exec(value) ?? [];
  const shape = value.slice(start.length);
  switch (kind) {
    case 'box':
      return boxCorners(shape);
    case 'polygon':
    case 'edge':
      return parsePoints(shape);
    case 'edge-pair':
      return parsePoints(shape.replace(/\)\s*[|/]\s*\(/, ';'));
    case 'path':
      return pathCorners(shape);
    case 'point':
      return parsePoints(shape.startsWith('(') ? shape : `(${shape})`);
    case 'label': {
      const transform = parseTransform(LABEL.exec(shape)?.[1] ?? '?');
      return transform && [{ x: transform.dx, y: transform.dy }];
    }
    default:
      return [];
  }
}

/** The name and the content of `[#cell] text: 'TOP'`, or nothing for another kind of value. */
export function parseNamedValue(value: string): [string, string][] {
  const found = NAMED_VALUE.exec(value);
  return found ? [[unquoted(found[1]), unquoted(found[2].trim())]] : [];
}

/** Equal for two spellings of one value: KLayout rewrites numbers, quotes, and where a polygon starts. */
export function comparableValue(value: string): { name?: string; content: string } {
  const [start = '', kind] = VALUE_START.exec(value) ?? [];
  const tag = VALUE_NAME.exec(value)?.[1];
  const [name, rest] = [tag && unquoted(tag), value.slice(start.length).trim()];
  if (kind === 'float') return { name, content: `${kind} ${Number(rest).toPrecision(10)}` };
  if (kind === 'text') return { name, content: `${kind} ${unquoted(rest)}` };
  const points = (parseValue(value) ?? []).map(({ x, y }) => [x, y].map((um) => Math.round(um * 1e5) + 0).join());
  if (kind === 'box' || kind === 'polygon') points.sort();
  const label = kind === 'label' ? unquoted(LABEL_TEXT.exec(rest)?.[1] ?? '') : '';
  return { name, content: `${kind} ${label} ${points.join(';')}` };
}

/** `(0,0;0,5;5,5)`. A slash starts a hole. */
function parsePoints(text: string): Point[] | undefined {
  const list = /^\(([^()]*)\)$/.exec(text)?.[1].trim();
  if (list === undefined) return undefined;
  const points: Point[] = [];
  for (const pair of list.split(/[;/]/)) {
    const match = POINT.exec(pair);
    if (match) points.push({ x: Number(match[1]), y: Number(match[2]) });
    else if (pair.trim() !== '') return undefined;
  }
  return points;
}

/** All four corners, since the cell may be placed at any angle. */
function boxCorners(text: string): Point[] | undefined {
  const points = parsePoints(text);
  if (points?.length !== 2) return points?.length === 0 ? [] : undefined;
  const [a, b] = points;
  return [a, b, { x: a.x, y: b.y }, { x: b.x, y: a.y }];
}

/** `(0,0;1,0) w=0.2 bx=0.1 ex=0.1 r=false`. */
function pathCorners(text: string): Point[] | undefined {
  const spine = parsePoints(text.slice(0, text.indexOf(')') + 1));
  if (!spine?.length) return spine;
  const steps = (um = 0): number => Math.round(um * STEPS_PER_UM);
  const { w, bx, ex } = Object.fromEntries([...text.matchAll(PATH_SETTING)].map(([, key, um]) => [key, Number(um)]));
  const style = { widthDbu: Math.abs(steps(w)), startDbu: steps(bx), endDbu: steps(ex), round: /\br=true/.test(text) };
  const xy = spine.flatMap(({ x, y }) => [steps(x), steps(y)]);
  const ring = pathOutline(xy, xy.length, style);
  return Array.from({ length: ring.length / 2 }, (_, i) => ({
    x: ring[2 * i] / STEPS_PER_UM,
    y: ring[2 * i + 1] / STEPS_PER_UM,
  }));
}
