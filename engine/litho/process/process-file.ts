// Reads process files: a projector's parameters, or ready kernels. docs/processes.md describes both.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, parse } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../base/io/input-error.js';
import { checkSettings, parseSettings, placesIn } from '../../base/io/settings-file.js';
import { readTextFile } from '../../base/io/text-file.js';
import { loadKernelFolder } from './kernel-folder.js';
import { PRESET_NAMES, presetRecipe } from './presets.js';
import {
  kernelsSchema,
  parametersSchema,
  type CommonKeys,
  type KernelKeys,
  type ParameterKeys,
} from './process-schema.js';
import { processAsSettings, rowsOfMap } from './process-settings.js';
import { processFromRecipe, type Process, type Source } from './process.js';
import { loadSourceMap, sourceOfTable, tableOfLines } from './source-file.js';

function resistAndMask(file: CommonKeys, path: string, sha256: string): Omit<Process, 'optics' | 'corners'> {
  const { name = parse(path).name, threshold, tone, blur_nm, bias_nm, absorber_transmission, calibration } = file;
  const { flare_percent, resist_terms, assist_features: assist, limits } = file;
  return {
    name,
    threshold,
    tone,
    blurNm: blur_nm,
    biasNm: bias_nm,
    absorberTransmission: absorber_transmission,
    ...(flare_percent > 0 && { flare: flare_percent / 100 }),
    ...(resist_terms && { resistTerms: resist_terms.map(({ blur_nm: blurNm, ...term }) => ({ ...term, blurNm })) }),
    ...(assist && {
      assistRule: {
        widthNm: assist.width_nm,
        spaceNm: assist.space_nm,
        minSpaceNm: assist.min_space_nm ?? assist.space_nm,
      },
    }),
    ...(limits && { limits }),
    calibration,
    sha256,
  };
}

/** What a report holds is used on other machines, and must not open their files. */
const namesFile = (path: string): InputError =>
  new InputError(`${path}: it names a file, which only a process file may.`);

function sourceOf(source: ParameterKeys['source'], path: string): Source {
  if ('map' in source) throw namesFile(path);
  if ('rows' in source) {
    const placeOf = (index?: number): string => `${path}: source.rows${index === undefined ? '' : `[${index}]`}`;
    return sourceOfTable(tableOfLines(source.rows, placeOf), placeOf());
  }
  const { shape, sigma_inner, sigma_outer, pole_angle_deg, rotation_deg } = source;
  const isTurned = rotation_deg !== 0 && shape !== 'conventional' && shape !== 'annular';
  const sizes = { sigmaInner: sigma_inner, sigmaOuter: sigma_outer, poleAngleDeg: pole_angle_deg };
  return { shape, ...sizes, ...(isTurned && { rotationDeg: rotation_deg }) };
}

function fromParameters(file: ParameterKeys, path: string, sha256: string): Process {
  const zernikes = Object.entries(file.zernikes ?? {}).filter(([, waves]) => waves !== 0);
  return processFromRecipe({
    ...resistAndMask(file, path, sha256),
    wavelengthNm: file.wavelength_nm,
    numericalAperture: file.na,
    immersionIndex: file.immersion_index,
    source: sourceOf(file.source, path),
    polarisation: file.polarisation,
    resistIndex: file.resist_index,
    zernikes: zernikes.length > 0 ? Object.fromEntries(zernikes) : undefined,
    focusOffsetNm: file.focus_offset_nm || undefined,
    defocusNm: file.defocus_nm,
    dosePercent: file.dose_percent,
  });
}

function fromKernels(file: KernelKeys, path: string, sha256: string): Process {
  const { nominal, ...others } = file.corners;
  const corners = [['nominal', nominal] as const, ...Object.entries(others)];
  const used = [...new Set(corners.map(([, corner]) => corner.kernels))];
  const sets = used.map((name) => {
    const set = file.kernels[name];
    if ('folder' in set) throw namesFile(path);
    return set;
  });
  return {
    ...resistAndMask(file, path, sha256),
    optics: { kind: 'tables', fieldNm: file.field_nm, kernels: sets },
    corners: corners.map(([name, { kernels, dose }]) => ({ name, focus: used.indexOf(kernels), dose })),
  };
}

/** A preset by its name, or a process file by its path. */
export async function loadProcess(nameOrPath: string): Promise<Process> {
  const recipe = presetRecipe(nameOrPath.toLowerCase());
  if (recipe) return processFromRecipe(recipe);
  const path = nameOrPath;
  if (!existsSync(path))
    throw new InputError(
      `${path}: there is no such process file or preset. The presets are ${PRESET_NAMES.join(', ')}.`,
    );
  const { text, sha256 } = await readTextFile(path);
  const [paths, hashes] = [[] as string[], [sha256]];

  async function loadNamed<File extends { sha256: string }>(
    key: readonly string[],
    named: string,
    load: (path: string) => Promise<File>,
  ): Promise<File> {
    paths.push(isAbsolute(named) ? named : join(dirname(path), named));
    const file = await load(paths[paths.length - 1]).catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(`${placesIn(text, path)(key)}: ${error.message}`) : error;
    });
    hashes.push(file.sha256);
    return file;
  }
  const withNamed = (settings: object): Process => ({
    ...processFromSettings(settings, path, createHash('sha256').update(hashes.join('')).digest('hex')),
    paths,
  });

  if (!('kernels' in parseSettings(text, path, z.looseObject({})))) {
    const file = parseSettings(text, path, parametersSchema);
    if (!('map' in file.source)) return fromParameters(file, path, sha256);
    const { source } = await loadNamed(['source', 'map'], file.source.map, loadSourceMap);
    return withNamed({ ...file, source: { rows: rowsOfMap(source) } });
  }
  const file = parseSettings(text, path, kernelsSchema);
  const sets: [string, unknown][] = [];
  for (const [name, set] of Object.entries(file.kernels)) {
    const loaded = 'folder' in set && (await loadNamed(['kernels', name, 'folder'], set.folder, loadKernelFolder));
    sets.push([name, loaded ? loaded.kernels : set]);
  }
  return paths.length > 0 ? withNamed({ ...file, kernels: Object.fromEntries(sets) }) : fromKernels(file, path, sha256);
}

/** The inverse of `processAsSettings`, for settings that are already data, as a report's are. */
export function processFromSettings(settings: object, source: string, sha256: string): Process {
  return 'kernels' in settings
    ? fromKernels(checkSettings(settings, source, kernelsSchema), source, sha256)
    : fromParameters(checkSettings(settings, source, parametersSchema), source, sha256);
}

/** Refuses a process whose file could not be read again. */
export function checkProcess(process: Process): void {
  processFromSettings(processAsSettings(process), process.name, '');
}
