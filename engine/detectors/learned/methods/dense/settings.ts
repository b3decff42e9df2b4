// The input images and the architecture of a dense model. Its file holds these, so it outlives a change of the
// defaults.
import { z } from 'zod';
import { anchorGrid, type RasterSpec, type AnchorGrid } from '../../../../ml/index.js';

const widths = z.array(z.int().min(1).max(1024)).min(1).max(8);

export const settingsSchema = z
  .strictObject({
    pixels: z.int().min(4).max(128).multipleOf(2),
    finest_pixel_nm: z.number().positive(),
    reach_nm: z.number().positive().max(100_000),
    /** Markers are at least this far apart. */
    spacing_nm: z.number().positive(),
    /** The first-stage screens. Model files call them scouts, here and in the weights `scout0`, `scout1` and so on. */
    scout_units: widths,
    scouts: z.int().min(1).max(100),
    /** Images whose mean logit from the screens is below this do not reach the ensemble. */
    gate: z.number(),
    member_units: widths,
    /** For each member, the logit below which its forest is skipped. */
    forest_floors: z.array(z.number()).min(1).max(100),
  })
  .refine(({ pixels, finest_pixel_nm, reach_nm }) => pixels * finest_pixel_nm <= 2 * reach_nm, {
    error: 'the pixels are too large for the reach',
  });
export type DenseSettings = z.infer<typeof settingsSchema>;

export type ImageSettings = Pick<DenseSettings, 'pixels' | 'finest_pixel_nm' | 'reach_nm'>;

/** The side of the central pixels, and the image's reach, in pitches. */
const FINEST_PIXEL = 0.18;
const REACH = 5;
const PIXELS = 28;

export function imageSettingsFor(pitchNm: number): ImageSettings {
  return { pixels: PIXELS, finest_pixel_nm: +(FINEST_PIXEL * pitchNm).toPrecision(4), reach_nm: REACH * pitchNm };
}

export function rasterSpecOf({ pixels, finest_pixel_nm, reach_nm }: ImageSettings, unitNm: number): RasterSpec {
  return { pixels, finest: finest_pixel_nm / unitNm, reach: reach_nm / unitNm };
}

export function gridOf({ reach_nm }: ImageSettings, pitchNm: number, dbuNm: number): AnchorGrid {
  return anchorGrid(pitchNm / dbuNm, reach_nm / dbuNm);
}
