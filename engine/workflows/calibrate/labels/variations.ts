// The changes to a process that a calibration on labels tries, one setting at a time.
import { rounded } from '../../../base/units.js';
import {
  assistRuleFor,
  describeSource,
  MAX_BLUR,
  maxDefocusNm,
  processFromRecipe,
  recipeOf,
  type Process,
  type Recipe,
  type Source,
} from '../../../litho/index.js';
import type { Trial } from './sample-reader.js';

const source = (shape: Source['shape'], sigmaInner: number, sigmaOuter: number, poleAngleDeg = 90): Source => ({
  shape,
  sigmaInner,
  sigmaOuter,
  poleAngleDeg,
});

const SOURCES = [
  source('annular', 0.3, 0.65),
  source('annular', 0.5, 0.8),
  source('annular', 0.7, 0.95),
  source('quadrupole', 0.6, 0.95, 40),
  source('quasar', 0.6, 0.9, 45),
  source('dipole-x', 0.55, 0.9),
  source('dipole-y', 0.55, 0.9),
];
/** In nλ/NA², which is two Rayleigh depths, and in λ/NA. */
const [USUAL_DEFOCUS, USUAL_BLUR] = [0.25, 0.06];

const resolutionOf = ({ wavelengthNm, numericalAperture }: Recipe): number => wavelengthNm / numericalAperture;

/** What was measured stays: a source map, or a resist that was fitted under these optics. */
const isMeasured = ({ source: own, resistTerms, calibration }: Recipe): boolean =>
  own.shape === 'map' || resistTerms !== undefined || (calibration !== undefined && !('labels' in calibration));

function changed(trial: Trial, changesOf: (recipe: Recipe) => Partial<Recipe>[]): Trial[] {
  const recipe = recipeOf(trial.process);
  return recipe
    ? changesOf(recipe).map((change) => ({ ...trial, process: processFromRecipe({ ...recipe, ...change }) }))
    : [];
}

/** Another image needs a threshold of its own. */
const reimaged = (trial: Trial, changesOf: (recipe: Recipe) => Partial<Recipe>[]): Trial[] =>
  changed(trial, (recipe) =>
    isMeasured(recipe) ? [] : changesOf(recipe).map((change) => ({ ...change, threshold: undefined })),
  );

type Step = (trial: Trial) => Trial[];

const sources: Step = (trial) => reimaged(trial, () => SOURCES.map((one) => ({ source: one })));
const focusRanges: Step = (trial) =>
  changed(trial, (recipe) => {
    const now =
      recipe.defocusNm || (USUAL_DEFOCUS * recipe.immersionIndex * resolutionOf(recipe)) / recipe.numericalAperture;
    return [0.5, 1.6, 2.5].map((times) => ({ defocusNm: Math.floor(Math.min(maxDefocusNm(recipe), times * now)) }));
  });
const doseRanges: Step = (trial) => changed(trial, () => [2, 5, 10, 15].map((dosePercent) => ({ dosePercent })));
const doses: Step = (trial) =>
  recipeOf(trial.process)?.resistTerms || trial.process.calibration
    ? []
    : [0.85, 1.15].map((times) => ({ ...trial, dose: rounded(trial.dose * times, 2) }));
const blurs: Step = (trial) =>
  reimaged(trial, (recipe) => {
    const now = recipe.blurNm || USUAL_BLUR * resolutionOf(recipe);
    return [0.5, 1.5].map((times) => ({
      blurNm: Math.floor(10 * Math.min(MAX_BLUR * resolutionOf(recipe), times * now)) / 10,
    }));
  });
const masks: Step = (trial) => [
  ...changed(trial, (recipe) => [{ assistRule: recipe.assistRule ? undefined : assistRuleFor(resolutionOf(recipe)) }]),
  // No attenuated masks are made for EUV.
  ...reimaged(trial, (recipe) =>
    recipe.wavelengthNm < 100 ? [] : [{ absorberTransmission: recipe.absorberTransmission ? 0 : 0.06 }],
  ),
];

/** The cheap settings get a second turn, after the others have moved. */
export const STEPS: readonly Step[] = [sources, focusRanges, doseRanges, doses, blurs, masks, focusRanges, doses];

/** What sets a trial apart, for a list. */
export function wordTrial({ process, dose }: Trial, start: Process): string {
  const [own, first] = [recipeOf(process), recipeOf(start)];
  const words = (recipe: Recipe | undefined): string[] =>
    recipe
      ? [
          describeSource(recipe.source),
          `focus ±${recipe.defocusNm} nm`,
          `dose ±${recipe.dosePercent} %`,
          `blur ${recipe.blurNm} nm`,
          recipe.assistRule ? 'assist features' : 'no assist features',
          recipe.absorberTransmission ? 'attenuated mask' : 'binary mask',
        ]
      : [];
  const changes = words(own).filter((word) => !words(first).includes(word));
  return [process.name, process.tone, ...changes, ...(dose === 1 ? [] : [`dose × ${dose}`])].join(', ');
}
