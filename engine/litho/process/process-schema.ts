// The keys of a process file, and their ranges. docs/processes.md describes them.
import { z } from 'zod';
import { limitsSchema } from '../measurement/limits-schema.js';
import { MAX_ZERNIKE } from '../optics/pupil.js';
import { impliedResolutionNm } from '../optics/tabulated-kernels.js';
import { MAX_KERNELS, MAX_TABLE_SIDE } from './kernel-folder.js';
import { POLARISATIONS, type Projector } from './process.js';
import { KEPT_SIDE } from './source-file.js';

const MAX_KERNEL_SETS = 9;
const MAX_TERMS = 40;
/** In λ/NA. The interpolation filter cannot hold a wider blur, and dense lines would not survive one. */
export const MAX_BLUR = 0.3;
/** In λ/NA. A larger bias is more than the quick OPC can make up for. */
export const MAX_BIAS = 0.2;
/** In λ/NA. A window's halo holds no wider blur. */
const MAX_TERM_BLUR = 1.2;
/** In λ/NA. Nearer, the OPC's moves could reach a bar. Further out, a window would not see all that a bar depends on. */
const [MIN_ASSIST_SPACE, MAX_ASSIST_REACH] = [0.3, 1.5];
/** In nλ/NA²: three Rayleigh depths. The halo does not hold a wider blur circle. */
const MAX_DEFOCUS = 1.5;

/** From the nominal focus. */
export function maxDefocusNm(lens: Omit<Projector, 'source'>): number {
  const { immersionIndex, wavelengthNm, numericalAperture, focusOffsetNm = 0 } = lens;
  return (MAX_DEFOCUS * immersionIndex * wavelengthNm) / numericalAperture ** 2 - Math.abs(focusOffsetNm);
}

const termSchema = z
  .strictObject({
    of: z.enum(['image', 'slope', 'above', 'below', 'mask', 'constant']),
    level: z.number().min(0).max(2).optional(),
    blur_nm: z.number().min(0).default(0),
    weight: z.number().min(-100).max(100),
  })
  .refine(({ of, level }) => (of === 'above' || of === 'below') === (level !== undefined), {
    path: ['level'],
    error: 'must be given for above and below, and for no other term',
  });

const share = z.number().min(0).max(1);

const commonSchema = z.object({
  format: z.literal(1).optional(),
  name: z.string().min(1).max(200).optional(),
  threshold: z.number().positive().max(2).optional(),
  blur_nm: z.number().min(0).default(0),
  bias_nm: z.number().default(0),
  calibration: z
    .union([
      z.strictObject({
        measurements: z.int().positive(),
        held_out_rms_nm: z.number().min(0),
        dose: z.number().positive().optional(),
      }),
      z.strictObject({
        labels: z.int().positive(),
        held_out_auc: share,
        held_out_recall: share.optional(),
        false_alarms_per_mm2: z.number().min(0).optional(),
        pitch_nm: z.number().positive().optional(),
        doubtful: z.boolean().optional(),
      }),
      z.strictObject({
        patterns: z.int().positive(),
        held_out_median_nm: z.number().min(0),
        held_out_mean_nm: z.number().min(0),
        doubtful: z.boolean().optional(),
      }),
    ])
    .optional(),
  tone: z.enum(['dark-field', 'clear-field']).default('dark-field'),
  absorber_transmission: z.number().min(0).max(0.3).default(0),
  flare_percent: z.number().min(0).max(30).default(0),
  resist_terms: z.array(termSchema).min(1).max(MAX_TERMS).optional(),
  assist_features: z
    .strictObject({
      width_nm: z.number().min(1),
      space_nm: z.number().min(1),
      min_space_nm: z.number().min(1).optional(),
    })
    .optional(),
  limits: limitsSchema.optional(),
});
export type CommonKeys = z.infer<typeof commonSchema>;

type Refuse = (path: PropertyKey[], message: string) => void;

/** The lengths whose range depends on the optics. */
function checkLengths(file: CommonKeys, resolutionNm: number, refuse: Refuse): void {
  const atMost = (share: number): string => `at most ${Math.floor(share * resolutionNm)}, ${share} · wavelength / NA`;
  if (file.blur_nm > MAX_BLUR * resolutionNm) refuse(['blur_nm'], `must be ${atMost(MAX_BLUR)}`);
  if (Math.abs(file.bias_nm) > MAX_BIAS * resolutionNm) refuse(['bias_nm'], `must be ${atMost(MAX_BIAS)}, either way`);
  file.resist_terms?.forEach(({ blur_nm }, index) => {
    if (blur_nm > MAX_TERM_BLUR * resolutionNm)
      refuse(['resist_terms', index, 'blur_nm'], `must be ${atMost(MAX_TERM_BLUR)}`);
  });
  if (file.resist_terms?.every(({ of, weight }) => of === 'constant' || of === 'mask' || weight === 0))
    refuse(
      ['resist_terms'],
      'the sum replaces the image, so one term must depend on it, such as { of: image, weight: 1 }',
    );
  if (!file.assist_features) return;
  const { width_nm, space_nm, min_space_nm = space_nm } = file.assist_features;
  if (min_space_nm > space_nm) refuse(['assist_features', 'min_space_nm'], 'must be at most space_nm');
  if (min_space_nm < MIN_ASSIST_SPACE * resolutionNm)
    refuse(['assist_features'], `its spaces must be at least ${Math.ceil(MIN_ASSIST_SPACE * resolutionNm)}`);
  if (space_nm + width_nm > MAX_ASSIST_REACH * resolutionNm)
    refuse(['assist_features'], `space_nm and width_nm together must be ${atMost(MAX_ASSIST_REACH)}`);
}

const shapeSchema = z
  .strictObject({
    shape: z.enum(['conventional', 'annular', 'dipole-x', 'dipole-y', 'quadrupole', 'quasar']),
    sigma_inner: z.number().min(0).max(1).default(0),
    sigma_outer: z.number().min(0).max(1),
    pole_angle_deg: z.number().min(1).max(90).default(40),
    rotation_deg: z.number().min(-360).max(360).default(0),
  })
  .refine(
    (source) => (source.shape === 'conventional' ? source.sigma_inner === 0 : source.sigma_inner < source.sigma_outer),
    { path: ['sigma_inner'], error: 'must be below sigma_outer, and 0 for a conventional source' },
  );

const zernikeIndex = z.string().refine((key) => /^[1-9]\d*$/.test(key) && +key >= 2 && +key <= MAX_ZERNIKE, {
  error: `expected a Fringe index from 2 to ${MAX_ZERNIKE}`,
});
const inWaves = { error: 'must be at most 0.5 either way: it is in waves' };

export const parametersSchema = z
  .strictObject({
    ...commonSchema.shape,
    wavelength_nm: z.number().min(1).max(1000),
    na: z.number().min(0.05).max(2),
    immersion_index: z.number().min(1).max(2.5).default(1),
    source: z.union([
      shapeSchema,
      z.strictObject({ map: z.string().min(1) }),
      z.strictObject({ rows: z.array(z.string()).max(KEPT_SIDE) }),
    ]),
    polarisation: z.enum(POLARISATIONS).optional(),
    resist_index: z.number().min(0.5).max(3).optional(),
    zernikes: z.record(zernikeIndex, z.number().min(-0.5, inWaves).max(0.5, inWaves)).optional(),
    focus_offset_nm: z.number().default(0),
    defocus_nm: z.number().min(0),
    dose_percent: z.number().min(0).max(50),
  })
  .superRefine((file, context) => {
    if (context.issues.length > 0) return;
    const refuse: Refuse = (path, message) => context.addIssue({ code: 'custom', path, message });
    const { na, immersion_index, wavelength_nm, resist_index } = file;
    if (na >= immersion_index) refuse(['na'], 'must be below immersion_index, which is 1 for air and 1.44 for water');
    if (resist_index !== undefined && resist_index <= na) refuse(['resist_index'], 'must be above na');
    if (resist_index !== undefined && !file.polarisation)
      refuse(['resist_index'], 'only a vector image depends on it. Give polarisation too');
    checkLengths(file, wavelength_nm / na, refuse);
    const deepest = maxDefocusNm({
      immersionIndex: immersion_index,
      wavelengthNm: wavelength_nm,
      numericalAperture: na,
    });
    if (file.defocus_nm + Math.abs(file.focus_offset_nm) > deepest) {
      const sum = file.focus_offset_nm === 0 ? '' : 'with focus_offset_nm, it ';
      refuse(['defocus_nm'], `${sum}must be at most ${MAX_DEFOCUS} · index · wavelength / NA²`);
    }
  });
export type ParameterKeys = z.infer<typeof parametersSchema>;

const table = z.array(z.array(z.number())).max(MAX_TABLE_SIDE);

const kernelSchema = z
  .strictObject({ weight: z.number().min(0), re: table, im: table })
  .refine(({ re, im }) => re.length % 2 === 1 && [re, im, ...re, ...im].every((line) => line.length === re.length), {
    error: 're and im must be square tables of the same odd size',
  });

export const kernelsSchema = z
  .strictObject({
    ...commonSchema.shape,
    field_nm: z.number().positive(),
    corners: z.record(z.string(), z.strictObject({ kernels: z.string(), dose: z.number().positive().max(10) })),
    kernels: z.record(
      z.string(),
      z.union([z.array(kernelSchema).min(1).max(MAX_KERNELS), z.strictObject({ folder: z.string().min(1) })]),
    ),
  })
  .superRefine((file, context) => {
    const { corners, kernels, field_nm } = file;
    const refuse: Refuse = (path, message) => context.addIssue({ code: 'custom', path, message });
    const names = Object.keys(kernels);
    if (names.length > MAX_KERNEL_SETS) refuse(['kernels'], `at most ${MAX_KERNEL_SETS} sets of kernels are read`);
    if (!Object.hasOwn(corners, 'nominal')) refuse(['corners'], 'one corner must be called nominal');
    for (const [corner, { kernels: name }] of Object.entries(corners)) {
      if (!names.includes(name)) refuse(['corners', corner, 'kernels'], `must be one of: ${names.join(', ')}`);
    }
    if (context.issues.length > 0) return;
    for (const [name, set] of Object.entries(kernels)) {
      if ('folder' in set) continue;
      const resolutionNm = impliedResolutionNm(set, field_nm);
      if (resolutionNm > 0) checkLengths(file, resolutionNm, refuse);
      else refuse(['kernels', name], 'these pass no light: zero frequency belongs in the middle of a table');
    }
  });
export type KernelKeys = z.infer<typeof kernelsSchema>;
