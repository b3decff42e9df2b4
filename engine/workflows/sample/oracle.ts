// The oracle of active learning, which labels sites, and the simulator as one.
import { boxFromUm, toUm, type Site } from '../../base/units.js';
import { selectCell } from '../../layout/index.js';
import type { Process } from '../../litho/index.js';
import { siteCore } from '../../report/index.js';
import { chooseChecks, prepareJobs, scanSites, Workers } from '../../scan/index.js';
import type { OpenLabelledLayout } from '../train/train.js';
import type { Answer, LabelCache } from './label-cache.js';
import { coreNmOf } from './site-pool.js';

export interface Oracle {
  /** Imports the labels that an earlier run was given and did not get to save. */
  recover?(): Promise<void>;
  /** Puts a label for each site into the label cache. If it throws, the labels that it did get are there. */
  ask(sites: readonly Site[], signal?: AbortSignal): Promise<void>;
  close?(): Promise<void>;
}

/** A label that calls the whole of a site's core clean. */
export function cleanAnswer(site: Site, coreNm: number): Answer {
  return { ...site, w_um: coreNm / 1000, h_um: coreNm / 1000, isHotspot: false, site };
}

/** A site is a hotspot if its core holds an error. The label lies at the worst one. */
export function simulatorOracle(
  opened: OpenLabelledLayout,
  cache: LabelCache,
  { process, jobs }: { process?: Process; jobs?: number },
): Oracle {
  const { layout, layer, technology } = opened;
  const cell = selectCell(layout, opened.cell);
  const chosen = chooseChecks(layout, cell, { layers: [layer], technology, process });
  const [job] = prepareJobs(layout, cell, chosen, { skipsEmpty: false }, 'wasm').jobs;
  const [workers, coreNm] = [new Workers(jobs), coreNmOf(opened)];
  return {
    async ask(sites, signal) {
      const cores = sites.map((site) => boxFromUm(siteCore(site, coreNm), layout.dbuUm));
      const { worst } = await scanSites(job, cores, { workers, signal, onWindows: () => undefined });
      const answers = sites.map((site, i) => {
        const spot = worst[i];
        if (spot?.severity !== 'error') return cleanAnswer(site, coreNm);
        return {
          x_um: toUm(spot.x, layout.dbuUm),
          y_um: toUm(spot.y, layout.dbuUm),
          w_um: 0,
          h_um: 0,
          isHotspot: true,
          site,
        };
      });
      await cache.add(answers);
    },
    close: () => workers.close(),
  };
}
