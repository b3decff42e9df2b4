// Tries the terms of a compact resist model on measured CDs, on top of a plain resist that is fitted already.
import { groupBy } from '../../base/collections.js';
import { placePolygons } from '../../base/geometry/polygons.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import { resolutionNm, type Process } from '../../litho/index.js';
import { fitCompactResist, type CompactFit } from './compact/compact-fit.js';
import { candidateTerms, TermSampler, type Observation } from './compact/samples.js';
import type { MeasuredClip } from './measured-clips.js';
import type { Measurement } from './measurements.js';
import { atFocusOf, CLIP_REACH, focusOf } from './profiles.js';

/** Long lines say little of corners and ends, so the terms must do much better to be kept. */
const MIN_GAIN = 0.2;

/** `process` has the plain resist, with its threshold for the dose `nominalDose`. The errors are those of the CDs. */
export function fitTermsToWidths(
  process: Process & { readonly threshold: number; readonly biasNm: number },
  measurements: readonly Measurement[],
  { folds, nominalDose }: { readonly folds: readonly number[]; readonly nominalDose: number },
  clipOf: (measurement: Measurement, reachNm: number) => MeasuredClip,
  onDone: () => void,
): CompactFit {
  const unitNm = resolutionNm(process.optics);
  const terms = candidateTerms(process.threshold, unitNm);
  const middle = WINDOW_PIXELS / 2;
  const observations: Observation[] = [];
  for (const rows of groupBy([...measurements.keys()], (row) => focusOf(process, measurements[row])).values()) {
    const sampler = new TermSampler(atFocusOf(process, measurements[rows[0]]));
    const { pixelNm } = sampler.imager.model;
    for (const row of rows) {
      const { kind, measuredNm, dose = 1 } = measurements[row];
      const { shapes, direction } = clipOf(measurements[row], CLIP_REACH * unitNm);
      sampler.expose(placePolygons(shapes, 1 / pixelNm, middle, middle));
      const edges = [-1, 1].map((way) => {
        const [dx, dy] = direction === 'x' ? [way, 0] : [0, way];
        const [half, outwards] = [measuredNm / 2 / pixelNm, kind === 'width' ? 1 : -1];
        return { x: middle + half * dx, y: middle + half * dy, dx: outwards * dx, dy: outwards * dy };
      });
      observations[row] = {
        profiles: sampler.sample(terms, edges, []).profiles,
        dose: dose / nominalDose,
        fold: folds[row],
      };
      onDone();
    }
  }
  const fit = fitCompactResist(
    { process, resolutionNm: unitNm, terms, observations, areas: [], minGain: MIN_GAIN },
    process,
  );
  const ofCds = (errors: readonly number[]): number[] =>
    errors.map((nm, row) => (measurements[row].kind === 'width' ? nm : -nm));
  return { ...fit, fittedErrors: ofCds(fit.fittedErrors), heldOutErrors: ofCds(fit.heldOutErrors) };
}
