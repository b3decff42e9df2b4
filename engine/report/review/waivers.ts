// The waiver file. docs/waivers.md describes it.
import { z } from 'zod';
import { groupBy } from '../../base/collections.js';
import { InputError } from '../../base/io/input-error.js';
import { parseSettings } from '../../base/io/settings-file.js';
import { readTextFile, type TextFile } from '../../base/io/text-file.js';
import { addToList, formatUpTo } from '../../base/io/yaml-list.js';
import { excerpt } from '../../base/text.js';
import type { ReportHead } from '../lazy-report.js';

const word = z.string().min(1).max(4096);
const point = z.tuple([z.number(), z.number()]);

const micrometres = z.number().min(0);
const DAY_FORM = 'a day as year-month-day, such as 2027-03-31';
const day = z.iso.date({ error: `must be ${DAY_FORM}` });

const waiverSchema = z.strictObject({
  reason: z.union([z.string().trim().min(1).max(10_000), z.number().transform(String)]),
  author: z.union([z.string().trim().min(1).max(4096), z.number().transform(String)]).optional(),
  /** The waiver's last day, in UTC. */
  expires: day.optional(),
  layer: word,
  kind: word.toLowerCase(),
  class: z.string({ error: 'must be the class in quotes, such as "0123456789"' }).min(1),
  /** A waiver for a warning does not cover an error. */
  severity: z.enum(['error', 'warning']).default('error'),
  detector: word.optional(),
  /** The size and score of the fault as reviewed. For several markers, the largest of each. */
  fault: z.strictObject({ span: micrometres, length: micrometres, score: z.number() }).partial().optional(),
  /** Without a place, the whole class is waived. */
  place: z
    .strictObject({
      cell: z.union([word, z.number().transform(String)]),
      /** Whether `cell` was the checked cell, whose name may change. */
      top: z.boolean().optional(),
      at: point,
      within: micrometres,
      /** How many places of its class the cell had, and where this one lay from their mean. */
      one_of: z.int().min(1).optional(),
      from_mean: point.optional(),
    })
    .optional(),
});
export type Waiver = z.infer<typeof waiverSchema>;
export type WaiverPlace = NonNullable<Waiver['place']>;

export interface Waivers {
  readonly path: string;
  readonly sha256: string;
  readonly waivers: readonly Waiver[];
}

const LIST = { key: 'waivers', format: 1 };
const fileSchema = z.strictObject({
  format: formatUpTo(LIST.format).optional(),
  waivers: z.array(waiverSchema).nullable(),
});

function parseWaivers({ text, sha256 }: TextFile, path: string): Waivers {
  return { path, sha256, waivers: parseSettings(text, path, fileSchema).waivers ?? [] };
}

/** UTC, so that every node of a farm agrees on the day. */
export const todayInUtc = (): string => new Date().toISOString().slice(0, 10);

export function checkExpiry(expires: string): void {
  if (!day.safeParse(expires).success)
    throw new InputError(`The expiry must be ${DAY_FORM}, not "${excerpt(expires)}".`);
  if (expires < todayInUtc()) throw new InputError(`The expiry, ${expires}, is past. Today is ${todayInUtc()} in UTC.`);
}

export async function loadWaivers(path: string): Promise<Waivers> {
  return parseWaivers(await readTextFile(path), path);
}

/** The waivers that a shard's report carries. */
export function waiversOfShard({ shard, summary }: ReportHead, path: string): Waivers | undefined {
  if (!summary.waivers_sha256) return undefined;
  const { data: waivers } = z.array(waiverSchema).safeParse(shard?.waivers);
  if (!waivers) throw new InputError(`${path}: the waivers that it carries are damaged. Run the shard again.`);
  return { path, sha256: summary.waivers_sha256, waivers };
}

/** Whether one waiver holds wherever and whenever another for the same class and place does. */
function subsumes(held: Waiver, other: Waiver): boolean {
  const isAsLarge = (key: 'span' | 'length' | 'score'): boolean =>
    (held.fault?.[key] ?? Infinity) >= (other.fault?.[key] ?? -Infinity);
  return (
    (held.severity === 'error' || other.severity === 'warning') &&
    (held.expires === undefined || (other.expires !== undefined && held.expires >= other.expires)) &&
    (held.place?.within ?? 0) >= (other.place?.within ?? 0) &&
    (['span', 'length', 'score'] as const).every(isAsLarge)
  );
}

/** Adds the waivers that the file lacks, including renewals for a larger fault or a later day. */
export function addWaivers(path: string, waivers: readonly Waiver[]): Promise<{ items: Waiver[]; total: number }> {
  const keyOf = ({ layer, kind, class: name, place }: Waiver): string =>
    JSON.stringify([layer, kind, name, place?.cell, place?.at]);
  return addToList(path, LIST, (file) => {
    const held = file ? parseWaivers(file, path).waivers : [];
    const known = groupBy(held, keyOf);
    const items = waivers.filter((waiver) => {
      const alike = known.get(keyOf(waiver)) ?? [];
      known.set(keyOf(waiver), [...alike, waiver]);
      return !alike.some((one) => subsumes(one, waiver));
    });
    return { items, total: held.length + items.length };
  });
}
