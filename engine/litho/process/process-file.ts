// Process files: a projector's parameters, or ready kernels. docs/processes.md describes both.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../base/io/input-error.js';
import { checkSettings, parseSettings } from '../../base/io/settings-file.js';
import { readTextFile } from '../../base/io/text-file.js';
import { impliedResolutionNm } from '../optics/tabulated-kernels.js';
import { PRESET_NAMES, presetRecipe } from './presets.js';
import { processFromRecipe, type Process, type Projector } from './process.js';

const MAX_KERNELS = 128;
const MAX_KERNEL_SETS = 9;
const MAX_TABLE_SIDE = 257;
/** In λ/NA. The interpolation filter cannot hold a wider blur, and dense lines would not survive one. */
export const MAX_BLUR = 0.3;
/** In λ/NA. A larger bias is more than the quick OPC can make up for. */
export const MAX_BIAS = 0.2;
/** In nλ/NA²: three Rayleigh depths. The halo does not hold a wider blur circle. */
const MAX_DEFOCUS = 1.5;

export const maxDefocusNm = ({ immersionIndex, wavelengthNm, numericalAperture }: Projector): number =>
  (MAX_DEFOCUS * immersionIndex * wavelengthNm) / numericalAperture ** 2;

const common = {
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
      z.strictObject({ labels: z.int().positive(), held_out_auc: z.number().min(0).max(1) }),
    ])
    .optional(),
  tone: z.enum(['dark-field', 'clear-field']).default('dark-field'),
  absorber_transmission: z.number().min(0).max(0.3).default(0),
};

const sourceSchema = z
  .strictObject({
    shape: z.enum(['conventional', 'annular', 'dipole-x', 'dipole-y', 'quadrupole', 'quasar']),
    sigma_inner: z.number().min(0).max(1).default(0),
    sigma_outer: z.number().min(0).max(1),
    pole_angle_deg: z.number().min(1).max(90).default(40),
  })
  .refine(
    (source) => (source.shape === 'conventional' ? source.sigma_inner === 0 : source.sigma_inner < source.sigma_outer),
    {
      path: ['sigma_inner'],
      error: 'must be below sigma_outer, and 0 for a conventional source',
    },
  );

const parametersSchema = z
  .strictObject({
    ...common,
    wavelength_nm: z.number().min(1).max(1000),
    na: z.number().min(0.05).max(2),
    immersion_index: z.number().min(1).max(2.5).default(1),
    source: sourceSchema,
    defocus_nm: z.number().min(0),
    dose_percent: z.number().min(0).max(50),
  })
  .refine((file) => file.na < file.immersion_index, {
    path: ['na'],
    error: 'must be below immersion_index, which is 1 for air and 1.44 for water',
  })
  .refine((file) => file.blur_nm <= (MAX_BLUR * file.wavelength_nm) / file.na, {
    path: ['blur_nm'],
    error: `must be at most ${MAX_BLUR} · wavelength / NA`,
  })
  .refine((file) => Math.abs(file.bias_nm) <= (MAX_BIAS * file.wavelength_nm) / file.na, {
    path: ['bias_nm'],
    error: `must be at most ${MAX_BIAS} · wavelength / NA, either way`,
  })
  .refine((file) => file.defocus_nm <= (MAX_DEFOCUS * file.immersion_index * file.wavelength_nm) / file.na ** 2, {
    path: ['defocus_nm'],
    error: `must be at most ${MAX_DEFOCUS} · index · wavelength / NA²`,
  });

const table = z.array(z.array(z.number())).max(MAX_TABLE_SIDE);

const kernelSchema = z
  .strictObject({ weight: z.number().min(0), re: table, im: table })
  .refine(({ re, im }) => re.length % 2 === 1 && [re, im, ...re, ...im].every((line) => line.length === re.length), {
    error: 're and im must be square tables of the same odd size',
  });

const kernelsSchema = z
  .strictObject({
    ...common,
    field_nm: z.number().positive(),
    corners: z.record(z.string(), z.strictObject({ kernels: z.string(), dose: z.number().positive().max(10) })),
    kernels: z.record(z.string(), z.array(kernelSchema).min(1).max(MAX_KERNELS)),
  })
  .superRefine(({ corners, kernels, field_nm, blur_nm, bias_nm }, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    const names = Object.keys(kernels);
    if (names.length > MAX_KERNEL_SETS) refuse(['kernels'], `at most ${MAX_KERNEL_SETS} sets of kernels are read`);
    if (!Object.hasOwn(corners, 'nominal')) refuse(['corners'], 'one corner must be called nominal');
    for (const [corner, { kernels: name }] of Object.entries(corners)) {
      if (!names.includes(name)) refuse(['corners', corner, 'kernels'], `must be one of: ${names.join(', ')}`);
    }
    if (context.issues.length > 0) return;
    for (const name of names) {
      const resolutionNm = impliedResolutionNm(kernels[name], field_nm);
      if (!(resolutionNm > 0))
        refuse(['kernels', name], 'these pass no light: zero frequency belongs in the middle of a table');
      else if (blur_nm > MAX_BLUR * resolutionNm)
        refuse(['blur_nm'], `must be at most ${Math.floor(MAX_BLUR * resolutionNm)}`);
      else if (Math.abs(bias_nm) > MAX_BIAS * resolutionNm)
        refuse(['bias_nm'], `must be at most ${Math.floor(MAX_BIAS * resolutionNm)}, either way`);
    }
  });

function resistAndMask(
  file: z.infer<z.ZodObject<typeof common>>,
  path: string,
  sha256: string,
): Omit<Process, 'optics' | 'corners'> {
  const { name = parse(path).name, threshold, tone, blur_nm, bias_nm, absorber_transmission, calibration } = file;
  return {
    name,
    threshold,
    tone,
    blurNm: blur_nm,
    biasNm: bias_nm,
    absorberTransmission: absorber_transmission,
    calibration,
    sha256,
  };
}

function fromParameters(file: z.infer<typeof parametersSchema>, path: string, sha256: string): Process {
  const { shape, sigma_inner, sigma_outer, pole_angle_deg } = file.source;
  return processFromRecipe({
    ...resistAndMask(file, path, sha256),
    wavelengthNm: file.wavelength_nm,
    numericalAperture: file.na,
    immersionIndex: file.immersion_index,
    source: { shape, sigmaInner: sigma_inner, sigmaOuter: sigma_outer, poleAngleDeg: pole_angle_deg },
    defocusNm: file.defocus_nm,
    dosePercent: file.dose_percent,
  });
}

function fromKernels(file: z.infer<typeof kernelsSchema>, path: string, sha256: string): Process {
  const { nominal, ...others } = file.corners;
  const corners = [['nominal', nominal] as const, ...Object.entries(others)];
  const used = [...new Set(corners.map(([, corner]) => corner.kernels))];
  return {
    ...resistAndMask(file, path, sha256),
    optics: { kind: 'tables', fieldNm: file.field_nm, kernels: used.map((name) => file.kernels[name]) },
    corners: corners.map(([name, { kernels, dose }]) => ({ name, focus: used.indexOf(kernels), dose })),
  };
}

/** A preset by its name, or a process file by its path. */
export async function loadProcess(nameOrPath: string): Promise<Process> {
  const recipe = presetRecipe(nameOrPath.toLowerCase());
  if (recipe) return processFromRecipe(recipe);
  if (!existsSync(nameOrPath)) {
    throw new InputError(
      `${nameOrPath}: there is no such process file or preset. The presets are ${PRESET_NAMES.join(', ')}.`,
    );
  }
  const { text, sha256 } = await readTextFile(nameOrPath);
  return 'kernels' in parseSettings(text, nameOrPath, z.looseObject({}))
    ? fromKernels(parseSettings(text, nameOrPath, kernelsSchema), nameOrPath, sha256)
    : fromParameters(parseSettings(text, nameOrPath, parametersSchema), nameOrPath, sha256);
}

/** The inverse of `processAsSettings`, for settings that are already data, as a report's are. */
export function processFromSettings(settings: object, source: string, sha256: string): Process {
  return 'kernels' in settings
    ? fromKernels(checkSettings(settings, source, kernelsSchema), source, sha256)
    : fromParameters(checkSettings(settings, source, parametersSchema), source, sha256);
}

/** Refuses a process whose file could not be read again. */
export function checkProcess(process: Process): void {
  checkSettings<unknown>(
    processAsSettings(process),
    process.name,
    process.optics.kind === 'tables' ? kernelsSchema : parametersSchema,
  );
}

function opticsAsSettings({ optics, corners }: Process): object {
  if (optics.kind === 'tables') {
    const named = (focus: number): string => `set${focus + 1}`;
    return {
      field_nm: optics.fieldNm,
      corners: Object.fromEntries(corners.map(({ name, focus, dose }) => [name, { kernels: named(focus), dose }])),
      kernels: Object.fromEntries(optics.kernels.map((set, focus) => [named(focus), set])),
    };
  }
  const { wavelengthNm, numericalAperture, immersionIndex, source } = optics.projector;
  return {
    wavelength_nm: wavelengthNm,
    na: numericalAperture,
    immersion_index: immersionIndex,
    source: {
      shape: source.shape,
      sigma_inner: source.sigmaInner,
      sigma_outer: source.sigmaOuter,
      pole_angle_deg: source.poleAngleDeg,
    },
    defocus_nm: Math.max(...optics.defocusNm),
    dose_percent: +(100 * Math.max(...corners.map(({ dose }) => dose - 1))).toFixed(9),
  };
}

/** The keys and values of this process's file. */
export function processAsSettings(process: Process): object {
  const { name, threshold, blurNm, biasNm, tone, absorberTransmission, calibration } = process;
  return {
    format: 1,
    name,
    ...(calibration && { calibration }),
    ...(threshold !== undefined && { threshold }),
    blur_nm: blurNm,
    bias_nm: biasNm ?? 0,
    tone,
    absorber_transmission: absorberTransmission,
    ...opticsAsSettings(process),
  };
}
