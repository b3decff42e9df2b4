// One layer's part of the report, from its sites.
import type { Site } from '../report/sites.js';
import type { LayerJob } from './layer-job.js';
import { screenTally, summarise, talliesOf, type LayerRequest, type LayerResult } from './layer-result.js';
import { reportedScore, toMarker } from './markers.js';
import { holdsShapes } from './open-layer.js';
import { scanSites } from './scan-sites.js';
import { siteCore } from './site-core.js';
import { boxFromUm, isInside } from './units.js';

export async function checkSites(job: LayerJob, sites: readonly Site[], request: LayerRequest): Promise<LayerResult> {
  const judged = request.flagged?.sites ?? [...sites.keys()];
  const coresUm = judged.map((site) => siteCore(sites[site], job.model?.trained.coreNm));
  const cores = coresUm.map((core) => boxFromUm(core, job.geometry.dbuUm));
  const outcome = await scanSites(job, cores, request);
  const summary = summarise(job, outcome);
  // A detector that screens has the last word only where it is certain.
  const decided = outcome.worst.map((worst) => (!job.isScreen || worst?.isCertain ? worst : undefined));
  const handedOn = judged.filter((_, i) => !decided[i] && outcome.worst[i]?.severity);

  const isExcluded = decided.map((worst) => worst?.severity && job.exclusions.covers(worst, job.plan.classReachDbu));
  const siteScores = sites.map(() => 0);
  const markers = judged.flatMap((site, i) => {
    const worst = decided[i];
    siteScores[site] = reportedScore((job.detector.handsOnTo ? outcome.worst[i] : worst)?.score ?? 0);
    if (!worst?.severity || isExcluded[i]) return [];
    return [{ ...toMarker(worst, job), x_um: sites[site].x_um, y_um: sites[site].y_um, box_um: coresUm[i] }];
  });
  return {
    summary,
    markers: markers.filter((marker) => isInside(marker, request.regionUm)),
    siteScores,
    flagged: job.isScreen ? { sites: handedOn } : undefined,
    violations: job.rules && markers.map(({ box_um }) => box_um),
    tallies: [
      ...talliesOf(job, {
        'sites with no shape, which score 0': job.isScreen
          ? 0
          : cores.filter((core, i) => !outcome.worst[i] && !holdsShapes(job, core)).length,
        'sites that fail in excluded cells or areas, and are not flagged': isExcluded.filter(Boolean).length,
      }),
      ...(job.isScreen ? [screenTally(job, 'sites', handedOn.length)] : []),
    ],
  };
}
