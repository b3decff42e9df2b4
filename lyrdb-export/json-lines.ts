import type { z } from 'zod';
import { InputError, printable } from '../engine/base/index.js';

function parseLine<Value>(line: string, place: string, schema: z.ZodType<Value>): Value {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    throw new InputError(`${place}: it is not JSON. Write one object a line.`);
  }
  const { data, error } = schema.safeParse(json);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${[place, ...path.slice(0, 1)].join(': ')}: ${printable(message)}.`);
}

/** Reads one JSON object a line. With their snapshots, all the lines together may not fit into one string. */
export function* jsonLines<Value>(content: Buffer, source: string, schema: z.ZodType<Value>): Iterable<Value> {
  for (let start = 0, number = 1; start < content.length; number++) {
    const end = content.indexOf('\n', start) + 1 || content.length;
    const line = content.toString('utf8', start, end);
    start = end;
    if (line.trim() !== '') yield parseLine(line, `${source}: line ${number}`, schema);
  }
}
