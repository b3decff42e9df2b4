import { BAND_LIMIT, footprintTable, interpolationTable, rasterResponse } from '../../base/kernels/filters.js';
import { SPECTRUM_FLOATS, spectrumIndex, WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import { Recent } from '../../base/recent.js';
import type { Optics, Process } from '../process/process.js';
import { resistFiltersOf, type ResistFilters } from '../resist/filters.js';
import { generalKernels } from './general-socs.js';
import { isPlain } from './pupil.js';
import { coherentKernels, keyedModes, type Kernels } from './socs.js';
import { isRound } from './source.js';
import type { Mode } from './stored-modes.js';
import { impliedResolutionNm, resampleKernel, tableBand } from './tabulated-kernels.js';

/** The SOCS kernels of one focus setting, strongest first. */
export interface KernelSet {
  /** One spectrum after another, in shared memory. */
  readonly spectra: Float32Array;
  readonly count: number;
  /** How many kernels are enough for the early rounds of OPC. */
  readonly draftCount: number;
}

/** A process's optics, mask and blur, made ready for one window size. Plain data that workers can share. */
export interface ImagingModel {
  readonly pixelNm: number;
  /** λ/NA: the length that sets the scale of everything optical. */
  readonly resolutionNm: number;
  /** The kernels are zero beyond this many steps of the frequency lattice. */
  readonly reach: number;
  readonly kernelSets: readonly KernelSet[];
  readonly footprint: Float32Array;
  readonly interpolation: Float32Array;
  /** The mask's amplitude on the drawn shapes, and around them. */
  readonly drawnAmplitude: number;
  readonly fieldAmplitude: number;
  /** The intensity that stray light adds everywhere. The kernels give that much less. */
  readonly flare: number;
  /** Present if the process has a compact resist model. */
  readonly resist?: ResistFilters;
}

/** The share of the TCC's energy that the SOCS kernels keep. */
export const KEPT_ENERGY = { draft: 0.85, easy: 0.95, hard: 0.98, reference: 0.995 };

/**
 * The share that a scan keeps. Near the resolution limit, and under poles, which leave the image dimmer, the same
 * error in intensity moves an edge much further.
 */
export function scanEnergy(optics: Optics, pitchNm: number): number {
  const isEasy =
    optics.kind === 'projector' && isRound(optics.projector.source) && pitchNm >= 0.8 * resolutionNm(optics);
  return isEasy ? KEPT_ENERGY.easy : KEPT_ENERGY.hard;
}

export function resolutionNm(optics: Optics): number {
  if (optics.kind === 'tables') return impliedResolutionNm(optics.kernels[0], optics.fieldNm);
  return optics.projector.wavelengthNm / optics.projector.numericalAperture;
}

/** The highest frequency that any kernel passes, per nanometre. */
function fieldBand(optics: Optics): number {
  if (optics.kind === 'tables') return tableBand(optics.kernels.flat(), optics.fieldNm);
  return (1.02 + optics.projector.source.sigmaOuter) / resolutionNm(optics);
}

/** An intensity holds no frequency above 2·NA/λ, so pixels a little under λ/4NA carry the whole image. */
export function pixelNmOf(optics: Optics): number {
  return +(BAND_LIMIT / Math.max(fieldBand(optics), 2 / resolutionNm(optics))).toPrecision(3);
}

export function modesToStore(optics: Optics): [string, Mode[]][] {
  if (optics.kind !== 'projector') return [];
  const windowNm = WINDOW_PIXELS * pixelNmOf(optics);
  return optics.defocusNm.map((defocus) => keyedModes(optics.projector, defocus, windowNm, KEPT_ENERGY.hard));
}

function spectraAt(optics: Optics, windowNm: number, reach: number, share: number): Kernels[] {
  if (optics.kind === 'projector') {
    const { projector } = optics;
    const kernelsOf = isPlain(projector) ? coherentKernels : generalKernels;
    return optics.defocusNm.map((defocus) =>
      kernelsOf(projector, defocus + (projector.focusOffsetNm ?? 0), windowNm, [KEPT_ENERGY.draft, share]),
    );
  }
  return optics.kernels.map((kernels) => ({
    spectra: kernels.map((kernel) => resampleKernel(kernel, optics.fieldNm, windowNm, reach)),
    counts: [kernels.length, kernels.length],
  }));
}

/** Packs the spectra, with the raster's footprint and the transforms' scale divided out. */
function packSpectra(
  spectra: readonly Float32Array[],
  reach: number,
  response: readonly number[],
  scale: number,
): Float32Array {
  const packed = new Float32Array(new SharedArrayBuffer(4 * SPECTRUM_FLOATS * spectra.length));
  spectra.forEach((spectrum, kernel) => {
    for (let fy = -reach; fy <= reach; fy++) {
      for (let fx = -reach; fx <= reach; fx++) {
        const gain = scale / (response[Math.abs(fx)] * response[Math.abs(fy)] * WINDOW_PIXELS ** 2);
        const at = spectrumIndex(fx, fy);
        packed[kernel * SPECTRUM_FLOATS + at] = gain * spectrum[at];
        packed[kernel * SPECTRUM_FLOATS + at + 4] = gain * spectrum[at + 4];
      }
    }
  });
  return packed;
}

/** Layers of one chip mostly share their optics, and differ only in tone and dose. */
const recentKernels = new Recent<KernelSet[]>(4);

export function buildImagingModel(process: Process, keptEnergy: number): ImagingModel {
  const { optics, flare = 0, resistTerms } = process;
  const resolution = resolutionNm(optics);
  const pixelNm = pixelNmOf(optics);
  const windowNm = WINDOW_PIXELS * pixelNm;
  const reach = Math.ceil(fieldBand(optics) * windowNm);
  const footprint = footprintTable();
  const response = Array.from({ length: reach + 1 }, (_, step) => rasterResponse(footprint, step / WINDOW_PIXELS));
  const kernelSets = (): KernelSet[] =>
    spectraAt(optics, windowNm, reach, keptEnergy).map(({ spectra, counts: [draftCount, count] }) => ({
      spectra: packSpectra(spectra, reach, response, Math.sqrt(1 - flare)),
      count,
      draftCount,
    }));
  const absorber = -Math.sqrt(process.absorberTransmission);
  const opticsId = `${keptEnergy} ${flare} ${optics.kind === 'projector' ? JSON.stringify(optics) : process.sha256}`;
  return {
    pixelNm,
    resolutionNm: resolution,
    reach,
    kernelSets: recentKernels.get(opticsId, kernelSets),
    footprint,
    interpolation: interpolationTable(process.blurNm / pixelNm),
    drawnAmplitude: process.tone === 'dark-field' ? 1 : absorber,
    fieldAmplitude: process.tone === 'dark-field' ? absorber : 1,
    flare,
    ...(resistTerms && { resist: resistFiltersOf(resistTerms, { pixelNm, resolutionNm: resolution, footprint }) }),
  };
}
