import type { Calibration } from '../../report/index.js';

/** Radii are fractions of the pupil. Poles lie on the axes, except a quasar's, which lie on the diagonals. */
export interface Source {
  readonly shape: 'conventional' | 'annular' | 'dipole-x' | 'dipole-y' | 'quadrupole' | 'quasar';
  readonly sigmaInner: number;
  readonly sigmaOuter: number;
  readonly poleAngleDeg: number;
}

export interface Projector {
  readonly wavelengthNm: number;
  readonly numericalAperture: number;
  readonly immersionIndex: number;
  readonly source: Source;
}

/** A kernel as a square table of odd side over frequencies, with zero frequency in the middle. */
export interface TabulatedKernel {
  readonly weight: number;
  readonly re: readonly (readonly number[])[];
  readonly im: readonly (readonly number[])[];
}

/** The optics at each focus setting. The first setting is the nominal one. */
export type Optics =
  | { readonly kind: 'projector'; readonly projector: Projector; readonly defocusNm: readonly number[] }
  | { readonly kind: 'tables'; readonly fieldNm: number; readonly kernels: readonly (readonly TabulatedKernel[])[] };

export interface Corner {
  readonly name: string;
  /** An index into the optics' focus settings. */
  readonly focus: number;
  readonly dose: number;
}

/** On a dark-field mask the drawn shapes let the light through; on a clear-field mask they block it. */
export type Tone = 'dark-field' | 'clear-field';

export interface Process {
  readonly name: string;
  readonly optics: Optics;
  /** The first corner is the nominal one. */
  readonly corners: readonly Corner[];
  readonly tone: Tone;
  /** The share of light that the absorber passes, in opposite phase: 0 for chrome, 0.06 for an attenuated mask. */
  readonly absorberTransmission: number;
  /** The standard deviation of acid diffusion. */
  readonly blurNm: number;
  /** How much wider than in the resist the drawn shapes end up, as after an etch. */
  readonly biasNm?: number;
  readonly calibration?: Calibration;
  /** Where absent, the threshold is set so that dense lines at the layer's pitch print to size. */
  readonly threshold?: number;
  /** The hash of the process file. Presets have none. */
  readonly sha256?: string;
}

/** A process given by parameters, with its window as a range of focus and of dose. */
export interface Recipe extends Projector, Omit<Process, 'optics' | 'corners'> {
  readonly defocusNm: number;
  readonly dosePercent: number;
}

export function processFromRecipe(recipe: Recipe): Process {
  const { wavelengthNm, numericalAperture, immersionIndex, source, defocusNm, dosePercent, ...rest } = recipe;
  // A thin mask under a symmetric source images alike on both sides of focus, so one side is enough.
  const focusSettings = defocusNm === 0 ? [0] : [0, defocusNm];
  const corners = focusSettings.flatMap((defocus, focus) =>
    [-1, 1].map((sign) => ({
      name: `${defocus === 0 ? 'best focus' : `defocus ${defocus} nm`}, dose ${sign < 0 ? '-' : '+'}${dosePercent} %`,
      focus,
      dose: 1 + (sign * dosePercent) / 100,
    })),
  );
  return {
    ...rest,
    optics: {
      kind: 'projector',
      projector: { wavelengthNm, numericalAperture, immersionIndex, source },
      defocusNm: focusSettings,
    },
    corners: [{ name: 'nominal', focus: 0, dose: 1 }, ...corners],
  };
}

export function describeProcess({ optics, corners, tone, absorberTransmission, blurNm, biasNm }: Process): string {
  const doses = corners.map((corner) => corner.dose);
  const parts: string[] = [];
  if (optics.kind === 'projector') {
    const { wavelengthNm, numericalAperture, source } = optics.projector;
    const sigma = source.sigmaInner > 0 ? `${source.sigmaInner}-${source.sigmaOuter}` : source.sigmaOuter;
    parts.push(`${wavelengthNm} nm, NA ${numericalAperture}, ${source.shape} ${sigma}`);
    parts.push(`focus ±${Math.max(...optics.defocusNm)} nm`);
  } else {
    parts.push(`${optics.kernels[0].length} given kernels`, `${corners.length} corners`);
  }
  parts.push(`dose ${+Math.min(...doses).toFixed(4)}-${+Math.max(...doses).toFixed(4)}`);
  if (blurNm > 0) parts.push(`blur ${blurNm} nm`);
  if (biasNm) parts.push(`bias ${biasNm} nm`);
  parts.push(absorberTransmission > 0 ? `${+(100 * absorberTransmission).toFixed(2)} % attenuated ${tone}` : tone);
  return parts.join(', ');
}
