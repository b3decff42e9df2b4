// Turns a classical method into a detector that can be trained and can scan.
import { boxAround, boxMiddle, moveBox, type Point } from '../../../../base/geometry/box.js';
import type { Spot } from '../../../../report/index.js';
import type { Detector } from '../../../detector.js';
import { LEARNED_KIND, learnedPlan, learnedSetup, type LearnedSetup } from '../../scan-setup.js';
import { fitClassical } from './fit.js';
import type { FeatureExtractor, Method } from './method.js';
import { highestScore, scorer, thinned } from './scoring.js';
import { stepsOf } from './steps.js';
import { classicalModelCheck, restoreParams, type ClassicalSettings } from './stored-params.js';

type Setup = LearnedSetup<ClassicalSettings>;

export function classicalDetector<Place extends Point, Params, Options>(
  own: Method<Place, Params, Options>,
): Detector<Setup> {
  const method: Method = own;
  const { name, summary, variants, handsOnTo } = method;
  const steps = stepsOf(method);
  const extractorOf = ({ pitchNm, dbuNm, settings }: Setup): FeatureExtractor<Point> =>
    method.extractor({ pitchNm, dbuNm, variant: settings.method });
  const offCentre = `${name} judges each site at its own point, and may miss a hotspot beside it. If the sites are not centred as its labels were, scan their area.`;

  return {
    name,
    summary,
    handsOnTo,
    isEverCertain: handsOnTo !== undefined,
    learner: {
      methods: variants,
      steps: Object.values(steps),
      fit: (set, workers) => fitClassical(method, steps, { ...set, method: set.method ?? variants?.[0] }, workers),
      problemIn: classicalModelCheck(method),
    },

    prepare(layer) {
      const setup = learnedSetup<ClassicalSettings>(layer, name);
      const { spacing_nm, centred } = setup.settings;
      const { coreDbu, haloDbu } = extractorOf(setup);
      const plan = { ...learnedPlan(setup, { coreDbu, haloDbu }, spacing_nm), centresOnSites: centred };
      return { setup, plan, siteWarning: centred ? offCentre : undefined };
    },

    open(setup, { coreDbu, haloDbu, linkDbu, centresOnSites }) {
      const { settings, weights, threshold, pitchNm, coreNm, dbuNm } = setup;
      const extractor = extractorOf(setup);
      const [score, scoreSite] = [settings.scan, settings.sites ?? settings.scan].map((params) =>
        scorer(method, restoreParams(params, weights), settings.method),
      );
      const core = moveBox({ left: 0, bottom: 0, right: coreDbu, top: coreDbu }, haloDbu, haloDbu);
      const spotOf = ({ x, y, score }: Point & { score: number }): Spot => {
        const box = boxAround({ x, y }, pitchNm / dbuNm);
        return { x, y, box, kind: LEARNED_KIND, score, severity: score >= threshold ? 'error' : undefined };
      };
      return {
        inspect(outlines, { wantsFaults, probes }) {
          const features = extractor.forWindow(outlines);
          const scored = wantsFaults
            ? thinned(score(features, features.candidates(core)), linkDbu)
            : centresOnSites
              ? probes
                  .map(boxMiddle)
                  .map((site) => ({ ...site, score: highestScore(scoreSite(features, features.at(site))) }))
              : probes.flatMap((probe) => score(features, features.candidates(probe)));
          const spots = scored.map(spotOf);
          return method.postProcess?.(spots, { threshold, coreDbu: coreNm / dbuNm, isScan: wantsFaults }) ?? spots;
        },
      };
    },
  };
}
