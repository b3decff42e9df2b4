// A trained model, as its file holds it. docs/training.md describes the file.
import { z } from 'zod';
import type { ModelData } from '../learner.js';

const count = z.int().min(0);
const scores = z.array(z.number().min(0).max(1));
const lengthNm = z.number().min(1).max(1e6);
const threshold = z.number().gt(0).max(1);

/** Scores of places that were held out, highest first. Only the highest of each clean kind are kept. */
const validationSchema = z.object({
  hotspot_scores: scores.min(1),
  clean_labels: count,
  clean_scores: scores,
  area_um2: z.number().min(0),
  alarm_scores: scores,
});

/** The known hotspots, for showing the nearest beside a marker. Rings are in nm from the label, out to `reach_nm`. */
const knownSchema = z.object({
  reach_nm: lengthNm,
  clips: z.array(
    z.object({
      layout: z.string(),
      x_um: z.number(),
      y_um: z.number(),
      rings: z.array(z.array(z.int().min(-2e6).max(2e6)).min(6)),
    }),
  ),
});

/** Everything but the learner's own settings and weights. */
export const factsSchema = z.object({
  detector: z.string(),
  engine_version: z.string(),
  /** The layer that the model was trained on, as `68/20`. */
  layer: z.string(),
  pitch_nm: lengthNm,
  /** The side of the square that `--sites` scores. */
  core_nm: lengthNm,
  threshold,
  trained_on: z.object({
    layouts: z.array(
      z.object({
        layout: z.string(),
        sha256: z.string(),
        cell: z.string(),
        region_um: z.tuple([z.number(), z.number(), z.number(), z.number()]).nullable(),
        hotspots: count,
        clean: count,
      }),
    ),
    /** The number of distinct hotspot patterns. */
    patterns: count,
    label_error_um: z.number().min(0),
    unlabelled: z.enum(['clean', 'ignore']),
    seed: count,
    effort: z.number().positive(),
    backend: z.string(),
  }),
  validation: validationSchema,
  /** Present if given sites are scored in another way than a scan's places. */
  at_sites: z.object({ threshold, validation: validationSchema }).optional(),
  known_hotspots: knownSchema.optional(),
});

type ModelFacts = z.infer<typeof factsSchema>;
export type KnownHotspots = z.infer<typeof knownSchema>;
export type Validation = ModelFacts['validation'];

export interface Model extends ModelFacts, ModelData {
  /** The file's path and its SHA-256, if it came from one. */
  readonly path?: string;
  readonly sha256?: string;
}

/** Two steps of the series that pitches are rounded to. Layouts of one process differ by less. */
const MAX_PITCH_RATIO = 1.3;

export function arePitchesAlike(a: number, b: number): boolean {
  return Math.max(a / b, b / a) <= MAX_PITCH_RATIO;
}
