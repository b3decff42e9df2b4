import type { Calibration, SimulationRecord } from '../../report/index.js';

/** Radii are fractions of the pupil. Poles lie on the axes, except a quasar's, which lie on the diagonals. */
export interface Source {
  readonly shape: 'conventional' | 'annular' | 'dipole-x' | 'dipole-y' | 'quadrupole' | 'quasar' | 'map';
  readonly sigmaInner: number;
  readonly sigmaOuter: number;
  readonly poleAngleDeg: number;
  /** Turns the poles counter-clockwise. */
  readonly rotationDeg?: number;
  /** Of a map: a square table whose inscribed circle is σ = 1, from the top row down. The radii bound its light. */
  readonly brightness?: readonly (readonly number[])[];
}

/** `te` is azimuthal and `tm` radial. `xy` is along y in the poles on the x axis, and along x in the others. */
export const POLARISATIONS = ['unpolarised', 'x', 'y', 'xy', 'te', 'tm'] as const;

export interface Projector {
  readonly wavelengthNm: number;
  readonly numericalAperture: number;
  readonly immersionIndex: number;
  readonly source: Source;
  /** Where absent, imaging is scalar. */
  readonly polarisation?: (typeof POLARISATIONS)[number];
  /** The refractive index in which a vector image forms. The default is the immersion index. */
  readonly resistIndex?: number;
  /** In waves, by Fringe index. */
  readonly zernikes?: Readonly<Record<string, number>>;
  /** The nominal defocus. The process window lies around it. */
  readonly focusOffsetNm?: number;
}

/** A thin mask under a balanced source images alike on both sides of best focus, unless the lens is aberrated. */
export const isEvenInFocus = ({ zernikes, focusOffsetNm }: Projector): boolean => !zernikes && !focusOffsetNm;

/** One term of a compact resist model: `weight` times something that is blurred by a Gaussian. */
export interface ResistTerm {
  /** `slope` is |∇I| · λ/NA. `above` and `below` are how far the image is past `level`. `mask` is its amplitude. */
  readonly of: 'image' | 'slope' | 'above' | 'below' | 'mask' | 'constant';
  readonly level?: number;
  readonly blurNm: number;
  readonly weight: number;
}

/** The rule by which a scan's OPC puts bars beside the drawn edges. */
export interface AssistRule {
  readonly widthNm: number;
  /** From the drawn edge to the bar's near edge. */
  readonly spaceNm: number;
  /** A bar is left out where it would come nearer than this to a drawn shape. */
  readonly minSpaceNm: number;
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
  /** The share of the light that is spread evenly over the image. */
  readonly flare?: number;
  /** Their sum takes the place of the aerial image. */
  readonly resistTerms?: readonly ResistTerm[];
  readonly assistRule?: AssistRule;
  /** As a deck's thresholds, which win over them. */
  readonly limits?: SimulationRecord['thresholds'];
  readonly calibration?: Calibration;
  /** Where absent, the threshold is set so that dense lines at the layer's pitch print to size. */
  readonly threshold?: number;
  /** The hash of the process file, joined with those of the files that it names. Presets have none. */
  readonly sha256?: string;
  /** The files that the process file names. */
  readonly paths?: readonly string[];
}

/** A process given by parameters, with its window as a range of focus and of dose. */
export interface Recipe extends Projector, Omit<Process, 'optics' | 'corners'> {
  readonly defocusNm: number;
  readonly dosePercent: number;
}

const definedOf = <Fields extends object>(fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;

export function processFromRecipe(recipe: Recipe): Process {
  const { wavelengthNm, numericalAperture, immersionIndex, source, ...others } = recipe;
  const { polarisation, resistIndex, zernikes, focusOffsetNm, defocusNm, dosePercent, ...rest } = others;
  const lens = definedOf({ polarisation, resistIndex, zernikes, focusOffsetNm });
  const projector = { wavelengthNm, numericalAperture, immersionIndex, source, ...lens };
  const focusSettings = defocusNm === 0 ? [0] : isEvenInFocus(projector) ? [0, defocusNm] : [0, defocusNm, -defocusNm];
  const inFocus = focusOffsetNm ? 'nominal focus' : 'best focus';
  const corners = focusSettings.flatMap((defocus, focus) =>
    [-1, 1].map((sign) => ({
      name: `${defocus === 0 ? inFocus : `defocus ${defocus} nm`}, dose ${sign < 0 ? '-' : '+'}${dosePercent} %`,
      focus,
      dose: 1 + (sign * dosePercent) / 100,
    })),
  );
  return {
    ...rest,
    optics: { kind: 'projector', projector, defocusNm: focusSettings },
    corners: [{ name: 'nominal', focus: 0, dose: 1 }, ...corners],
  };
}

/** The inverse of `processFromRecipe`. Nothing for a process that is given as kernels. */
export function recipeOf({ optics, corners, ...rest }: Process): Recipe | undefined {
  if (optics.kind !== 'projector') return undefined;
  const dosePercent = +(100 * Math.max(...corners.map(({ dose }) => dose - 1))).toFixed(9);
  return { ...rest, ...optics.projector, defocusNm: Math.max(...optics.defocusNm), dosePercent };
}

export function describeSource({ shape, sigmaInner, sigmaOuter, rotationDeg }: Source): string {
  const sigma = sigmaInner > 0 ? `${sigmaInner}-${sigmaOuter}` : sigmaOuter;
  return `${shape === 'map' ? 'source map' : shape} ${sigma}${rotationDeg ? ` turned by ${rotationDeg}°` : ''}`;
}

export function describeProcess(process: Process): string {
  const { optics, corners, tone, absorberTransmission, blurNm, biasNm, flare, resistTerms } = process;
  const doses = corners.map((corner) => corner.dose);
  const parts: string[] = [];
  if (optics.kind === 'projector') {
    const { wavelengthNm, numericalAperture, source, polarisation, zernikes, focusOffsetNm } = optics.projector;
    parts.push(`${wavelengthNm} nm, NA ${numericalAperture}, ${describeSource(source)}`);
    if (polarisation) parts.push(polarisation === 'unpolarised' ? 'unpolarised vector' : `${polarisation}-polarised`);
    if (zernikes) parts.push(`Zernikes ${Object.keys(zernikes).join(' ')}`);
    parts.push(`focus ${focusOffsetNm ? `${focusOffsetNm} ` : ''}±${Math.max(...optics.defocusNm)} nm`);
  } else {
    parts.push(`${optics.kernels[0].length} given kernels`, `${corners.length} corners`);
  }
  parts.push(`dose ${+Math.min(...doses).toFixed(4)}-${+Math.max(...doses).toFixed(4)}`);
  if (flare) parts.push(`flare ${+(100 * flare).toFixed(2)} %`);
  if (blurNm > 0) parts.push(`blur ${blurNm} nm`);
  if (biasNm) parts.push(`bias ${biasNm} nm`);
  if (resistTerms) parts.push(`resist of ${resistTerms.length} terms`);
  if (process.assistRule) parts.push('assist features');
  if (process.limits) parts.push('its own limits');
  parts.push(absorberTransmission > 0 ? `${+(100 * absorberTransmission).toFixed(2)} % attenuated ${tone}` : tone);
  return parts.join(', ');
}
