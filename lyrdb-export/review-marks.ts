// What a user has marked in KLayout's marker browser, carried over to the same markers in a new database.
import { z } from 'zod';
import { InputError, printable } from '../engine/base/index.js';
import type { Finding } from '../engine/report/index.js';
import { categoryOf } from './categories.js';
import { parseNames } from './notation.js';

const side = z.number();

const reviewMark = z.strictObject({
  /** The item's path in KLayout's notation, as `'68/20'.bridge.c41f09`. */
  category: z.string(),
  box_um: z.tuple([side, side, side, side]),
  severity: z.string(),
  /** The browser's own tags. They replace the flag that the marker's severity would give it. */
  tags: z.array(z.enum(['waived', 'important', 'red', 'yellow', 'green', 'blue'])),
  visited: z.boolean().optional(),
  comment: z.string().optional(),
  /** The user's snapshot, a PNG in base64. It replaces the engine's picture. */
  image: z
    .string()
    .regex(/^[A-Za-z0-9+/]*={0,2}$/, 'it is not base64')
    .optional(),
});

export type ReviewMark = z.output<typeof reviewMark>;
export type MarkFinder = (marker: Finding) => ReviewMark | undefined;

/** KLayout reads a decimal a bit off, so boxes are compared in steps a tenth of those that a report has. */
const STEPS_PER_UM = 1e5;

/** The severity counts, since a waived warning that has become an error must be reviewed again. */
const keyOf = (
  category: readonly string[],
  { box_um, severity }: Pick<Finding, 'box_um'> & { severity: string },
): string => [...category, severity, ...box_um.map((um) => Math.round(um * STEPS_PER_UM))].join('\0');

function parseMark(line: string, place: string): ReviewMark {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    throw new InputError(`${place}: it is not JSON. Write one object a line.`);
  }
  const { data, error } = reviewMark.safeParse(json);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${[place, ...path.slice(0, 1)].join(': ')}: ${printable(message)}.`);
}

/** Reads one JSON object a line. With their snapshots, all the marks together may not fit into one string. */
export function parseReviewMarks(content: Buffer, source: string): MarkFinder {
  const marks = new Map<string, ReviewMark>();
  for (let start = 0, number = 1; start < content.length; number++) {
    const end = content.indexOf('\n', start) + 1 || content.length;
    const line = content.toString('utf8', start, end);
    start = end;
    if (line.trim() === '') continue;
    const mark = parseMark(line, `${source}: line ${number}`);
    marks.set(keyOf(parseNames(mark.category, '.'), mark), mark);
  }
  return (marker) => marks.get(keyOf(categoryOf(marker), marker));
}
