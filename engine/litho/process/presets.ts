import { processFromRecipe, type AssistRule, type Process, type Recipe } from './process.js';

interface Preset {
  /** The finest pitch that fabs print with this tool in one exposure. */
  readonly finestPitchNm: number;
  readonly recipe: Recipe;
}

const annular = (sigmaInner: number, sigmaOuter: number): Recipe['source'] => ({
  shape: 'annular',
  sigmaInner,
  sigmaOuter,
  poleAngleDeg: 90,
});

const quadrupole = (sigmaInner: number, sigmaOuter: number, poleAngleDeg: number): Recipe['source'] => ({
  shape: 'quadrupole',
  sigmaInner,
  sigmaOuter,
  poleAngleDeg,
});

const SHARED = { tone: 'dark-field', absorberTransmission: 0, immersionIndex: 1, dosePercent: 5 } as const;

const IMMERSION = {
  ...SHARED,
  wavelengthNm: 193,
  numericalAperture: 1.35,
  immersionIndex: 1.44,
  defocusNm: 25,
  // Negative-tone development, as fabs print their finest trenches and vias.
  tone: 'clear-field',
} as const;

/** A generic rule, for optics of this λ/NA. A wider bar comes near to printing on a clear field. */
export function assistRuleFor(resolutionNm: number): AssistRule {
  const [widthNm, spaceNm, minSpaceNm] = [0.11, 0.5, 0.4].map((share) => Math.round(share * resolutionNm));
  return { widthNm, spaceNm, minSpaceNm };
}

const ARF_IMMERSION = { ...IMMERSION, name: 'arf-immersion', source: quadrupole(0.6, 0.95, 40), blurNm: 12 };

/** From the cheapest tool to the finest. */
const PRESETS: readonly Preset[] = [
  {
    finestPitchNm: 250,
    recipe: {
      ...SHARED,
      name: 'krf',
      wavelengthNm: 248,
      numericalAperture: 0.75,
      source: annular(0.5, 0.8),
      defocusNm: 150,
      blurNm: 20,
    },
  },
  {
    finestPitchNm: 160,
    recipe: {
      ...SHARED,
      name: 'arf',
      wavelengthNm: 193,
      numericalAperture: 0.93,
      source: annular(0.55, 0.85),
      defocusNm: 80,
      blurNm: 14,
    },
  },
  { finestPitchNm: 90, recipe: ARF_IMMERSION },
  {
    finestPitchNm: 80,
    recipe: { ...IMMERSION, name: 'arf-immersion-80', source: quadrupole(0.78, 0.98, 35), blurNm: 8 },
  },
  {
    finestPitchNm: 28,
    recipe: {
      ...SHARED,
      name: 'euv',
      wavelengthNm: 13.5,
      numericalAperture: 0.33,
      source: annular(0.45, 0.85),
      defocusNm: 40,
      blurNm: 2.5,
    },
  },
];

/** With those that only their name selects. */
const RECIPES: readonly Recipe[] = [
  ...PRESETS.map(({ recipe }) => recipe),
  {
    ...ARF_IMMERSION,
    name: 'arf-immersion-sraf',
    defocusNm: 40,
    assistRule: assistRuleFor(IMMERSION.wavelengthNm / IMMERSION.numericalAperture),
  },
];

export const PRESET_NAMES: readonly string[] = RECIPES.map(({ name }) => name);
export const MIN_PRESET_PITCH_NM = Math.min(...PRESETS.map((preset) => preset.finestPitchNm));

export function presetRecipe(name: string): Recipe | undefined {
  return RECIPES.find((recipe) => recipe.name === name);
}

/** The cheapest tool that prints the pitch in one exposure, if any does. */
export function presetForPitch(pitchNm: number): Process | undefined {
  const preset = PRESETS.find(({ finestPitchNm }) => pitchNm >= finestPitchNm);
  return preset && processFromRecipe(preset.recipe);
}

/** Whether the first pitch takes a finer tool than the second. */
export const needsFinerPreset = (pitchNm: number, otherNm: number): boolean =>
  PRESETS.some(({ finestPitchNm }) => pitchNm < finestPitchNm && otherNm >= finestPitchNm);

/** The presets that a fab might use for the pitch: the cheapest that prints it, and its neighbours. */
export function presetsNear(pitchNm: number): Process[] {
  const cheapest = PRESETS.find(({ finestPitchNm }) => pitchNm >= finestPitchNm);
  const isNear = ({ finestPitchNm }: Preset): boolean =>
    pitchNm >= 0.75 * finestPitchNm && pitchNm <= 2.5 * finestPitchNm;
  return PRESETS.filter((preset) => preset === cheapest || isNear(preset)).map(({ recipe }) =>
    processFromRecipe(recipe),
  );
}
