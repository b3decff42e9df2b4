import { boxArea, boxAround, boxMiddle, growBox, overlap, type Box } from '../../base/geometry/box.js';
import { coreOf, tileKey, tilesUnder, type Tile } from '../../layout/index.js';
import { worstOf } from '../../report/index.js';
import { worstOfEachKind, type Fault } from '../markers/faults.js';
import type { LayerJob, LayerOutcome } from '../plan/layer-job.js';
import { ONLY_PROBES, WindowRun, type RunOptions } from './window-run.js';

export interface SitesOutcome extends LayerOutcome {
  /** For each core, its worst spot, if anything in it could be measured. */
  readonly worst: readonly (Fault | undefined)[];
  /** For each core, the worst spot of each kind that each window has in it. */
  readonly spots: readonly (readonly Fault[])[];
  readonly run: WindowRun;
}

/** Judges cores through the same windows that a scan uses, so a weak spot scores the same wherever a core is put. */
export async function scanSites(job: LayerJob, cores: readonly Box[], options: RunOptions): Promise<SitesOutcome> {
  const { centresOnSites } = job.plan;
  const byTile = new Map<string, Tile & { probes: Box[]; sites: number[] }>();
  cores.forEach((core, site) => {
    const middle = boxAround(boxMiddle(core), 0);
    for (const tile of tilesUnder(centresOnSites ? middle : core, job.plan)) {
      // With room for rounding, so that the spot at the middle counts as inside.
      const probe = centresOnSites ? growBox(middle, 0.25) : overlap(core, coreOf(tile, job.plan));
      if (!probe) continue;
      const task = byTile.get(tileKey(tile)) ?? { ...tile, probes: [], sites: [] };
      task.probes.push(probe);
      task.sites.push(site);
      byTile.set(tileKey(tile), task);
    }
  });

  const tasks = [...byTile.values()];
  const spots = cores.map((): Fault[] => []);
  const run = new WindowRun(job, ONLY_PROBES, tasks.length, options);
  await run.run(tasks, ({ probed }, { sites }) => sites.forEach((site, probe) => spots[site].push(...probed[probe])));
  return {
    worst: spots.map((found) => (found.length > 0 ? worstOf(found) : undefined)),
    spots,
    run,
    margins: worstOfEachKind(spots.flat()),
    areaDbu2: cores.reduce((sum, core) => sum + boxArea(core), 0),
    windows: run.windows,
    distinctWindows: run.distinctWindows,
  };
}
