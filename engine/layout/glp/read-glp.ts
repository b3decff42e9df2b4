// The text format of the ICCAD 2013 contest's clips: flat cells of rectangles and polygons.
import { decodeText } from '../../base/io/text-file.js';
import { excerpt } from '../../base/text.js';
import type { Chunks } from '../byte-source.js';
import { LayoutBuilder } from '../layout-builder.js';
import type { LayoutContent } from '../layout.js';
import { checkCoordinate } from '../outlines.js';
import { FormatError, pastLimit } from '../limits.js';
import { ONCE } from '../repetitions.js';

const MAX_BYTES = 64 * 2 ** 20;

/** In UTF-8 or UTF-16. */
export const isGlp = (head: Buffer): boolean =>
  /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*BEGIN\b/i.test(head.toString('latin1').replaceAll('\0', ''));

async function textOf(chunks: Chunks, source: string): Promise<string> {
  const parts: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > MAX_BYTES) throw pastLimit('bytes in a GLP file', MAX_BYTES);
    parts.push(chunk);
  }
  return decodeText(Buffer.concat(parts), source).text;
}

function wholeNumbers(words: readonly string[]): number[] {
  return words.map((word) => {
    if (!/^[+-]?\d+$/.test(word)) throw new FormatError(`"${excerpt(word)}" is not a whole number`);
    checkCoordinate(Number(word));
    return Number(word);
  });
}

/** `EQUIV 1 1000 MICRON +X,+Y`: one micrometre is 1000 units. */
function dbuOf([length, units, unit = '', axes = '+X,+Y']: readonly string[]): number {
  const dbuUm = Number(length) / Number(units);
  if (dbuUm >= 1e-6 && dbuUm <= 1 && /^MICRONS?$/i.test(unit) && axes.toUpperCase() === '+X,+Y') return dbuUm;
  throw new FormatError('expected units such as EQUIV 1 1000 MICRON +X,+Y');
}

function ringOf(keyword: string, numbers: readonly number[]): readonly number[] {
  if (keyword === 'PGON') {
    if (numbers.length >= 6 && numbers.length % 2 === 0) return numbers;
    throw new FormatError(`a PGON needs x and y of three or more points, and this one has ${numbers.length} numbers`);
  }
  const [x, y, width, height] = numbers;
  if (numbers.length === 4 && width > 0 && height > 0)
    return [x, y, x + width, y, x + width, y + height, x, y + height];
  throw new FormatError('a RECT needs x, y, and a width and a height above 0');
}

/** The levels become the layers 1/0, 2/0 and so on, in the order in which they are named. */
export async function readGlp(chunks: Chunks, source: string): Promise<LayoutContent> {
  const text = (await textOf(chunks, source)).replace(/\/\*[^]*?(\*\/|$)/g, (comment) => comment.replace(/[^\n]/g, ''));
  let line = 0;
  const builder = new LayoutBuilder(source, () => `line ${line}`);
  const levels = new Map<string, number>();
  const layerOf = (level: string): number => levels.get(level) ?? levels.set(level, levels.size + 1).size;
  let dbuUm: number | undefined;
  let [hasCell, hasEnded] = [false, false];

  function take(keyword: string, words: readonly string[]): void {
    if (hasEnded) throw new FormatError('there is more after ENDMSG. Keep each clip in a file of its own');
    if (keyword === 'EQUIV') dbuUm = dbuOf(words);
    else if (keyword === 'LEVEL') words.forEach(layerOf);
    else if (keyword === 'ENDMSG') hasEnded = true;
    else if (keyword === 'CELL' && words.length > 0) {
      builder.beginCell(words[0], `line ${line}`);
      hasCell = true;
    } else if (keyword === 'RECT' || keyword === 'PGON') {
      if (!hasCell) throw new FormatError(`a ${keyword} comes before any CELL`);
      const ring = ringOf(keyword, wholeNumbers(words.slice(2)));
      builder.addShape(layerOf(words[1]), 0, builder.polygon(ring, ring.length), 0, 0, ONCE);
    } else if (keyword !== 'BEGIN' && keyword !== 'CNAME') {
      throw new FormatError(`"${excerpt(keyword)}" is not read. Of GLP's shapes, only RECT and PGON are`);
    }
  }

  for (const content of text.split('\n')) {
    line++;
    const [keyword, ...words] = content.match(/\S+/g) ?? [];
    try {
      if (keyword !== undefined) take(keyword.toUpperCase(), words);
    } catch (error) {
      throw error instanceof FormatError ? new FormatError(`line ${line}: ${error.message}`) : error;
    }
  }
  if (!hasEnded) throw new FormatError('the file ends without ENDMSG. It may have been cut short');
  if (dbuUm === undefined) throw new FormatError('the file has no EQUIV line, which gives its units');
  return builder.finish('GLP', dbuUm);
}
