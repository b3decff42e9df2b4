import { boxArea, overlap, type Box } from '../geometry/box.js';
import { worstOf, worstOfEachKind, type Fault } from './faults.js';
import { openPool, type LayerJob, type LayerOutcome } from './layer-job.js';
import { coreOf, tileKey, tilesUnder, type Tile } from './window-grid.js';
import type { PoolOptions } from './window-pool.js';

export interface SitesOutcome extends Omit<LayerOutcome, 'faults'> {
  /** For each core, its worst spot, if anything in it could be measured. */
  readonly worst: readonly (Fault | undefined)[];
}

/** Judges cores through the same windows that a scan uses, so a weak spot scores the same wherever a core is put. */
export async function scanSites(job: LayerJob, cores: readonly Box[], options: PoolOptions): Promise<SitesOutcome> {
  const byTile = new Map<string, Tile & { probes: Box[]; sites: number[] }>();
  cores.forEach((core, site) => {
    for (const tile of tilesUnder(core, job.plan)) {
      const probe = overlap(core, coreOf(tile, job.plan));
      if (!probe) continue;
      const task = byTile.get(tileKey(tile)) ?? { ...tile, probes: [], sites: [] };
      task.probes.push(probe);
      task.sites.push(site);
      byTile.set(tileKey(tile), task);
    }
  });

  const tasks = [...byTile.values()];
  const spots = cores.map((): Fault[] => []);
  const pool = openPool(job, { wantsFaults: false, weakest: 0 }, tasks.length, options);
  try {
    const answers = await pool.run(tasks);
    tasks.forEach((task, i) => task.sites.forEach((site, probe) => spots[site].push(...answers[i].probed[probe])));
  } finally {
    await pool.close();
  }
  return {
    worst: spots.map((found) => (found.length > 0 ? worstOf(found) : undefined)),
    margins: worstOfEachKind(spots.flat()),
    areaDbu2: cores.reduce((sum, core) => sum + boxArea(core), 0),
    windows: pool.windows,
    distinctWindows: pool.distinctWindows,
  };
}
