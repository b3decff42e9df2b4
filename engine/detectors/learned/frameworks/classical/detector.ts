// Makes a detector of a method.
import { boxAround, boxMiddle, moveBox, type Point } from '../../../../base/geometry/box.js';
import type { Spot } from '../../../../report/index.js';
import type { Detector } from '../../../detector.js';
import { LEARNED_KIND, learnedPlan, learnedSetup, type LearnedSetup } from '../../scan-setup.js';
import { fitClassical } from './fit.js';
import type { Eye, Method } from './method.js';
import { highestScore, scorer, thinned } from './scoring.js';
import { stepsOf } from './steps.js';
import { faultFinder, learntOf, type Settings } from './stored.js';

type Setup = LearnedSetup<Settings>;

export function classicalDetector<Place extends Point, Learnt, Options>(
  own: Method<Place, Learnt, Options>,
): Detector<Setup> {
  const method: Method = own;
  const { name, summary, variants, handsOnTo } = method;
  const steps = stepsOf(method);
  const eyeOf = ({ pitchNm, dbuNm, settings }: Setup): Eye<Point> =>
    method.eye({ pitchNm, dbuNm, variant: settings.method });
  const offCentre = `${name} judges each site at its own point, and may miss a hotspot beside it. If the sites are not centred as its labels were, scan their area.`;

  return {
    name,
    summary,
    handsOnTo,
    isEverCertain: handsOnTo !== undefined,
    learner: {
      methods: variants,
      steps: Object.values(steps),
      fit: (set, workshop) => fitClassical(method, steps, { ...set, method: set.method ?? variants?.[0] }, workshop),
      faultIn: faultFinder(method),
    },

    prepare(layer) {
      const setup = learnedSetup<Settings>(layer, name);
      const { spacing_nm, centred } = setup.settings;
      const { coreDbu, haloDbu } = eyeOf(setup);
      const plan = { ...learnedPlan(setup, { coreDbu, haloDbu }, spacing_nm), centresOnSites: centred };
      return { setup, plan, siteWarning: centred ? offCentre : undefined };
    },

    open(setup, { coreDbu, haloDbu, linkDbu, centresOnSites }) {
      const { settings, weights, threshold, pitchNm, coreNm, dbuNm } = setup;
      const eye = eyeOf(setup);
      const [score, scoreSite] = [settings.scan, settings.sites ?? settings.scan].map((learnt) =>
        scorer(method, learntOf(learnt, weights), settings.method),
      );
      const core = moveBox({ left: 0, bottom: 0, right: coreDbu, top: coreDbu }, haloDbu, haloDbu);
      const spotOf = ({ x, y, score }: Point & { score: number }): Spot => {
        const box = boxAround({ x, y }, pitchNm / dbuNm);
        return { x, y, box, kind: LEARNED_KIND, score, severity: score >= threshold ? 'error' : undefined };
      };
      return {
        inspect(outlines, { wantsFaults, probes }) {
          const view = eye.look(outlines);
          const scored = wantsFaults
            ? thinned(score(view, view.candidates(core)), linkDbu)
            : centresOnSites
              ? probes.map(boxMiddle).map((site) => ({ ...site, score: highestScore(scoreSite(view, view.at(site))) }))
              : probes.flatMap((probe) => score(view, view.candidates(probe)));
          const spots = scored.map(spotOf);
          return method.review?.(spots, { threshold, coreDbu: coreNm / dbuNm, isScan: wantsFaults }) ?? spots;
        },
      };
    },
  };
}
