// Every JSON-RPC method and notification, declared once. docs/protocol.md explains them.
import { z } from 'zod';
import type { Hint, Marker, Summary } from '../engine/report/index.js';
import type { DetectorChange, DetectorSetup } from '../engine/scan/index.js';
import type { AreaContours, printSpot } from '../engine/workflows/index.js';
import type { Choices } from './choices.js';

/** Raised only if an older client would no longer work. */
export const PROTOCOL_VERSION = 1;

export const LIMITS = {
  message_bytes: 2 * 2 ** 20,
  chunk_bytes: 2 ** 20,
  /** For all of a connection's uploads together. */
  upload_bytes: 2 ** 31,
  files: 16,
};

export const ERROR = {
  input: 1,
  cancelled: 2,
  noLayer: 3,
  protocol: 4,
  busy: 5,
  noRules: 6,
  guess: 7,
  clip: 8,
} as const;

export interface Method<Params, Result> {
  readonly params: z.ZodType<Params>;
  /** Never set: it only carries the type. */
  readonly result?: Result;
}

const returning =
  <Result>() =>
  <Shape extends z.ZodRawShape>(shape: Shape): Method<z.output<z.ZodObject<Shape>>, Result> => ({
    params: z.strictObject(shape),
  });

type Nothing = Record<string, never>;
interface Download {
  readonly file: number;
  readonly bytes: number;
}

export interface Findings {
  readonly summary: Summary;
  readonly text: string;
  readonly report: Download;
  readonly lyrdb: Download;
  /** How many weak spots `lyrdb` lists. */
  readonly listed_weak_spots: number;
  /** The kinds of the items of `lyrdb` that `fix` can work on. */
  readonly fixable_kinds: readonly string[];
}

interface ScanFindings extends Findings {
  /** The detectors that may have markers in the report. The next scan takes them as `earlier_detectors`. */
  readonly detectors: readonly DetectorSetup[];
  readonly detector_change?: DetectorChange;
}

const text = z.string().min(1).max(4096);
const count = z.int().min(0);
const lengthUm = z.number().min(-1e9).max(1e9);
const boxUm = z.tuple([lengthUm, lengthUm, lengthUm, lengthUm]);
const layers = z.array(text).max(1000).optional();
const ruleUm = z.number().min(0.001).max(10).optional();
const recall = z.number().optional();
const detectorSetup = z.strictObject({
  detector: text,
  model_sha256: text.nullable().optional(),
  threshold: z.number().optional(),
});
/** For a client that will call `lyrdb/write`: the result's `lyrdb` is then empty, and not written twice. */
const defer_lyrdb = z.boolean().optional();
/** Adds the weak spots to `lyrdb`. Earlier clients take each of its items for a marker. */
const list_weak_spots = z.boolean().optional();

/** What a marker database records of its run. */
const record = z.string().min(1).max(1.5e6);

const job = { job: z.string().min(1).max(200), layout: count, cell: text.optional() };
const check = {
  ...job,
  technology: text.optional(),
  technology_hint: text.optional(),
  layers,
  fallback_layers: layers,
  process: text.optional(),
  deck: text.optional(),
  model: text.optional(),
  recall,
  patterns: text.optional(),
  waivers: text.optional(),
  also_simulate: z.boolean().optional(),
};

export const METHODS = {
  hello: returning<Choices & { protocol: number; engine_version: string; limits: typeof LIMITS }>()({
    protocol: z.int(),
    client: text.optional(),
  }),
  'upload/begin': returning<{ file: number }>()({ name: text, bytes: count }),
  'upload/chunk': returning<{ received: number }>()({ file: count, offset: count, data: z.string() }),
  'file/read': returning<{ data: string }>()({ file: count, offset: count }),
  'file/release': returning<Nothing>()({ file: count }),
  scan: returning<ScanFindings>()({
    ...check,
    weakest: count.optional(),
    region_um: boxUm.optional(),
    previous: count.optional(),
    refuse_guess: z.boolean().optional(),
    /** The layout has only the shapes within this margin of the region. `of` is the upload that had them all. */
    clip: z.strictObject({ of: count, margin_um: lengthUm.min(0) }).optional(),
    /** A number is the most that are wanted. */
    stream_markers: z.union([z.boolean(), count]).optional(),
    pictures: count.optional(),
    earlier_detectors: z.array(detectorSetup).max(1000).optional(),
    defer_lyrdb,
    list_weak_spots,
  }),
  'lyrdb/write': returning<{ lyrdb: Download }>()({ job: job.job, report: count, marks: count, list_weak_spots }),
  'lyrdb/read': returning<{ report: Download }>()({ job: job.job, record, cell: text, items: count }),
  contours: returning<ReturnType<typeof printSpot>>()({
    ...check,
    record: record.optional(),
    layer: text,
    x_um: lengthUm,
    y_um: lengthUm,
  }),
  print: returning<AreaContours>()({
    ...check,
    region_um: boxUm,
    visible_layers: z.array(text).max(10_000).optional(),
  }),
  fix: returning<Hint>()({
    ...check,
    record: record.optional(),
    layer: text,
    kind: text,
    box_um: boxUm,
    severity: z.enum(['error', 'warning', 'info']).optional(),
    min_width_um: ruleUm,
    min_space_um: ruleUm,
  }),
  train: returning<{ layer: string; text: string; notes: readonly string[] }>()({
    ...job,
    technology: text.optional(),
    layer: text,
    /** A path, or an uploaded marker database. */
    labels: z.union([text, count]),
    categories: z.array(text).max(10_000).optional(),
    detector: text.optional(),
    method: text.optional(),
    label_error_um: lengthUm.optional(),
    output: text,
    recall,
    seed: count.optional(),
    effort: z.number().optional(),
  }),
  'patterns/capture': returning<{ added: readonly string[]; text: string }>()({
    ...job,
    layers: z.array(text).min(1).max(8),
    places: z
      .array(
        z.strictObject({
          x_um: lengthUm,
          y_um: lengthUm,
          w_um: lengthUm.min(0).optional(),
          h_um: lengthUm.min(0).optional(),
        }),
      )
      .max(10_000),
    size_um: z.union([lengthUm, z.tuple([lengthUm, lengthUm])]),
    tolerance_um: lengthUm.optional(),
    name: text.optional(),
    note: text.optional(),
    severity: z.enum(['error', 'warning']).optional(),
    library: text,
  }),
  waive: returning<Findings & { covered: number }>()({
    job: job.job,
    report: count,
    markers: z
      .array(
        z.strictObject({ class: text, x_um: lengthUm, y_um: lengthUm, comment: z.string().max(10_000).optional() }),
      )
      .min(1),
    whole_class: z.boolean().optional(),
    reason: text,
    author: text.optional(),
    expires: text.optional(),
    waivers: text,
    defer_lyrdb,
    list_weak_spots,
  }),
  cancel: returning<Nothing>()({ job: job.job }),
};

export interface Notifications {
  'scan/progress': {
    job: string;
    layer: string;
    layer_index: number;
    layer_count: number;
    done: number;
    total: number;
    markers: number;
  };
  'scan/markers': { job: string; markers: readonly Marker[] };
  'print/progress': { job: string; layer: string; layer_index: number; layer_count: number };
  'train/progress': { job: string; stage: string; share: number };
}

export type MethodName = keyof typeof METHODS;
export type ParamsOf<Name extends MethodName> = z.output<(typeof METHODS)[Name]['params']>;
export type ResultOf<Name extends MethodName> = NonNullable<(typeof METHODS)[Name]['result']>;
export type Handlers = { [Name in MethodName]: (params: ParamsOf<Name>) => ResultOf<Name> | Promise<ResultOf<Name>> };
export type Notify = <Name extends keyof Notifications>(name: Name, params: Notifications[Name]) => void;
