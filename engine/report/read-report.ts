import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { fileError, InputError } from '../io/input-error.js';
import type { Report } from './report.js';

const boxUm = z.tuple([z.number(), z.number(), z.number(), z.number()]);
const scoredPlace = z.object({ x_um: z.number(), y_um: z.number(), score: z.number() });

// What the engine relies on. Other fields are carried along as they are.
const reportSchema = z.object({
  format: z.literal(1),
  markers: z.array(
    z.object({
      x_um: z.number(),
      y_um: z.number(),
      box_um: boxUm,
      layer: z.string(),
      kind: z.string(),
      severity: z.enum(['error', 'warning']),
      score: z.number(),
      detector: z.string(),
      class: z.string(),
      waived: z.boolean(),
      tags: z.array(z.string()),
      instance_path: z.array(z.string()).optional(),
    }),
  ),
  sites: z.array(scoredPlace).optional(),
  summary: z.object({
    cell: z.string(),
    layout: z.string(),
    layout_sha256: z.string(),
    engine_version: z.string(),
    region_um: boxUm.nullable(),
    notes: z.array(z.string()).optional(),
    skipped_layers: z.array(z.string()).optional(),
    area_checked_um2: z.number().nonnegative(),
    layers: z.array(z.object({ pitch_nm: z.number(), margins: z.array(scoredPlace) })),
  }),
});

export async function readReport(path: string): Promise<Report> {
  const content = await readFile(path).catch((error: unknown) => {
    throw fileError(path, 'read', error);
  });
  return parseReport(content, path);
}

export function parseReport(content: Buffer, source: string): Report {
  let data: unknown;
  try {
    data = JSON.parse(new TextDecoder().decode(content));
  } catch {
    throw new InputError(`${source}: it is not a JSON report of this engine.`);
  }
  const [issue] = reportSchema.safeParse(data).error?.issues ?? [];
  if (issue)
    throw new InputError(`${source}: it is not a report of format 1: ${issue.path.join('.')}: ${issue.message}.`);
  const report = data as Report;
  const { notes = [], skipped_layers = [] } = report.summary;
  return { ...report, summary: { ...report.summary, notes, skipped_layers } };
}
