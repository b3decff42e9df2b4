// What the engine relies on in a report that it reads. Other fields are carried along as they are.
import { z } from 'zod';
import { MAX_SHARDS } from './report.js';

const number = z.number();
const text = z.string();
const hash = text.nullable().optional();
const um = number.min(-1e9).max(1e9);
const lengthNm = number.positive().max(1e7);
const boxUm = z.tuple([um, um, um, um]);
const scoredPlace = z.object({ x_um: um, y_um: um, score: number });

const measured = z
  .object({
    printed_nm: number,
    drawn_nm: number,
    limit_nm: number,
    corner: text,
    pattern: text,
    note: text,
    level: text,
  })
  .partial();

const marker = scoredPlace.extend({
  ...measured.shape,
  ...z.object({ reason: text, cell: text, instance_path: z.array(text), cell_x_um: um, cell_y_um: um }).partial().shape,
  ...z.object({ waiver_author: text, waiver_expires: text, waiver_lapsed: text }).partial().shape,
  formerly: z
    .array(z.object({ class: text, cell: text.optional(), cell_x_um: um.optional(), cell_y_um: um.optional() }))
    .optional(),
  length_um: number.nonnegative().optional(),
  box_um: boxUm,
  layer: text,
  kind: text,
  severity: z.enum(['error', 'warning']),
  detector: text,
  class: text,
  waived: z.boolean(),
  tags: z.array(text),
});

const simulation = z.object({
  mask: text,
  width_nm: lengthNm,
  space_nm: lengthNm,
  tone: z.enum(['dark-field', 'clear-field']),
  thresholds: z.record(text, lengthNm),
  memory_core: z.object({ marker: text, width_nm: lengthNm, space_nm: lengthNm }).optional(),
  process: z.looseObject({}).nullable(),
});

const calibration = z.union([
  z.object({ measurements: number, held_out_rms_nm: number }),
  z.object({ labels: number, held_out_auc: number }),
]);

const layer = z.object({
  layer: text,
  name: text.optional(),
  detector: text,
  after: text.optional(),
  excluded: z.object({ cells: z.array(text), areas_um: z.array(boxUm) }).optional(),
  pitch_nm: lengthNm,
  area_checked_um2: number.nonnegative(),
  windows: number,
  distinct_windows: number,
  margins: z.array(scoredPlace.extend({ ...measured.shape, kind: text })),
  process: z
    .object({
      name: text,
      description: text,
      sha256: hash,
      calibration: calibration.optional(),
      guessed: z.boolean().optional(),
      guess_reason: text.optional(),
    })
    .optional(),
  simulation: simulation.optional(),
  model: z.object({ file: text.nullable(), sha256: hash, threshold: number }).optional(),
  library: z.object({ file: text, patterns: number }).optional(),
  rules: z.object({ min_width_nm: number.nullable(), min_space_nm: number.nullable() }).optional(),
});

const shard = z
  .object({
    index: z.int().min(1),
    count: z.int().min(1).max(MAX_SHARDS),
    settings_sha256: text,
    fail_on: z.enum(['error', 'warning', 'never']).optional(),
    notes: z.array(text),
    tallies: z.array(z.object({ layer: text, what: text, count: z.int().min(0) })),
  })
  .refine(({ index, count }) => index <= count, { error: 'its index is past its count' });

export const reportSchema = z.object({
  format: z.literal(1),
  markers: z.array(marker),
  sites: z.array(scoredPlace).optional(),
  shard: shard.optional(),
  summary: z.object({
    cell: text,
    layout: text,
    layout_sha256: text,
    engine_version: text,
    dbu_um: number.positive(),
    region_um: boxUm.nullable(),
    notes: z.array(text).optional(),
    technology: text.nullable().optional(),
    skipped_layers: z.array(text).optional(),
    unchecked_layers: z.array(text).optional(),
    unused_waivers: z
      .array(z.object({ layer: text, kind: text, class: text, reason: text, why: text.optional() }))
      .optional(),
    area_checked_um2: number.nonnegative(),
    layers: z.array(layer),
  }),
});
