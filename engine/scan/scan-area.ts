import { boxArea, boxAround, growBox, overlap, type Box } from '../geometry/box.js';
import { bySeverity, joinAcrossWindows, worstOfEachKind, type Fault } from './faults.js';
import { openPool, type LayerJob, type LayerOutcome } from './layer-job.js';
import type { WindowAnswer } from './window-answer.js';
import { coreOf, tileKey, tilesUnder, type Tile } from './window-grid.js';
import type { PoolOptions } from './window-pool.js';

/** Every place of the `count` weakest classes. */
function ofWeakestClasses(passing: readonly Fault[], count: number, linkDbu: number): Fault[] {
  const sorted = joinAcrossWindows(
    passing.map((fault) => ({ ...fault, joints: [fault] })),
    linkDbu,
  ).sort(bySeverity);
  const classes = new Set([...new Set(sorted.map((fault) => fault.class))].slice(0, count));
  return sorted.filter((fault) => classes.has(fault.class));
}

/**
 * Scans the layer, or the windows under a region. A fault that leaves those windows is followed to its end, so that
 * it comes out as a whole scan gives it. Faults beyond the region are among those returned.
 */
export async function scanArea(
  job: LayerJob,
  region: Box | undefined,
  weakest: number,
  options: PoolOptions,
): Promise<LayerOutcome> {
  const { plan, view, geometry } = job;
  // A side lobe can print in an empty window beside a full one.
  const tiles = view.occupiedTiles(plan.coreDbu, region && growBox(region, plan.linkDbu), plan.classReachDbu);
  const insideRegion = (tile: Tile): Box | undefined =>
    region ? overlap(coreOf(tile, plan), region) : coreOf(tile, plan);
  const answers: WindowAnswer[] = [];
  const pool = openPool(job, { wantsFaults: true, weakest }, tiles.length, options);
  try {
    const visited = new Set(tiles.map(tileKey));
    for (let pending = tiles; pending.length > 0;) {
      const tasks = pending.map((tile) => ({
        ...tile,
        probes: [insideRegion(tile)].filter((box) => box !== undefined),
      }));
      pending = [];
      for (const answer of await pool.run(tasks)) {
        answers.push(answer);
        for (const joint of answer.faults.flatMap((fault) => fault.joints)) {
          for (const tile of tilesUnder(boxAround(joint, 1.5 * plan.linkDbu), plan)) {
            if (!visited.has(tileKey(tile))) pending.push(tile);
            visited.add(tileKey(tile));
          }
        }
      }
    }
  } finally {
    await pool.close();
  }

  const checkedArea = (tile: Tile): number => {
    const inside = insideRegion(tile);
    const checked = inside && overlap(inside, geometry.bounds);
    return checked ? boxArea(checked) : 0;
  };
  return {
    faults: [
      ...joinAcrossWindows(
        answers.flatMap((answer) => answer.faults),
        plan.linkDbu,
      ),
      ...ofWeakestClasses(
        answers.flatMap((answer) => answer.weakest),
        weakest,
        plan.linkDbu,
      ),
    ],
    margins: worstOfEachKind(answers.flatMap((answer) => answer.probed.flat())),
    areaDbu2: tiles.reduce((sum, tile) => sum + checkedArea(tile), 0),
    windows: pool.windows,
    distinctWindows: pool.distinctWindows,
  };
}
