// The limits that a deck or a process file can set.
import { z } from 'zod';

const lengthNm = z.number().min(1, { error: 'must be at least 1: it is in nm' }).max(10_000);
const smallLengthNm = z.number().min(0.1, { error: 'must be at least 0.1: it is in nm' }).max(10_000);
const lengthOrZeroNm = z.number().min(0).max(10_000);
const percent = z.number().min(1, { error: 'must be at least 1: it is in per cent' }).max(99);

export const limitsSchema = z
  .strictObject({
    pinch_nm: lengthNm,
    bridge_nm: lengthNm,
    pullback_nm: lengthNm,
    epe_inward_nm: smallLengthNm,
    epe_outward_nm: smallLengthNm,
    pv_band_nm: smallLengthNm,
    nils: z.number().positive().max(20),
    meef: z.number().positive().max(100),
    dof_nm: lengthNm,
    exposure_latitude_percent: percent,
    via_coverage_percent: percent,
    via_space_nm: lengthOrZeroNm,
    gate_length_percent: percent,
    end_cap_nm: lengthOrZeroNm,
    colour_space_nm: lengthNm,
    mask_width_nm: lengthOrZeroNm,
    mask_space_nm: lengthOrZeroNm,
    mask_area_nm2: z.number().min(0).max(1e7),
    warning_score: z.number().min(0.6).max(1),
  })
  .partial();
