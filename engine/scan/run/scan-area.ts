import type { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, boxMiddle, growBox, moveBox, overlap, type Box } from '../../base/geometry/box.js';
import { Neighbourhood } from '../../base/geometry/linking.js';
import { coreOf, tileKey, tilesUnder, type Tile, type WindowPlan } from '../../layout/index.js';
import { bySeverity } from '../../report/index.js';
import { joinAcrossWindows, worstOfEachKind, type Fault } from '../markers/faults.js';
import { patternClass } from '../markers/pattern-class.js';
import type { LayerJob, LayerOutcome } from '../plan/layer-job.js';
import { WindowRun, type RunOptions } from './window-run.js';

export interface AreaRequest {
  readonly region?: Box;
  /** How far past the region faults are wanted too. */
  readonly beyond?: number;
  /** Only the windows at these places are scanned. */
  readonly flagged?: BoxIndex;
  readonly weakest: number;
  /** Gets each fault once it is whole. Some lie beyond the region, or in what is excluded. */
  readonly onFaults: (faults: readonly Fault[]) => void;
}

/** No window saw all of a fault that was joined from pieces or cut by an exclusion, so its class is worked out here. */
export function classified(fault: Fault, { view, plan, geometry }: LayerJob): Fault {
  const { x, y } = boxMiddle(fault.box);
  const around = boxAround({ x: Math.round(x), y: Math.round(y) }, Math.ceil(2 * plan.classReachDbu) + 1);
  const spot = { ...fault, box: moveBox(fault.box, -around.left, -around.bottom) };
  return { ...fault, class: patternClass(view.outlinesIn(around), spot, plan.classReachDbu, 1000 * geometry.dbuUm) };
}

/** A window cannot tell that a spot which passes is only the flank of a peak in the next one. */
function awayFrom(failing: readonly Fault[], passing: readonly Fault[], { linkDbu }: WindowPlan): Fault[] {
  const near = new Neighbourhood<Fault>(linkDbu);
  for (const spot of failing) near.add(spot.kind, spot, spot);
  return passing.filter((spot) => near.near(spot.kind, spot).length === 0);
}

/** Every place of the `count` weakest classes. */
function ofWeakestClasses(passing: readonly Fault[], count: number, plan: WindowPlan): Fault[] {
  const sorted = joinAcrossWindows(
    passing.map((fault) => ({ ...fault, joints: [fault] })),
    plan,
  ).sort(bySeverity);
  const classes = new Set([...new Set(sorted.map((fault) => fault.class))].slice(0, count));
  return sorted.filter((fault) => classes.has(fault.class));
}

/**
 * Scans the layer, or the windows under a region. A fault that leaves those windows is followed to its end, so that
 * it comes out as a whole scan gives it.
 */
export async function scanArea(
  job: LayerJob,
  { region, beyond = 0, flagged, weakest, onFaults }: AreaRequest,
  options: RunOptions,
): Promise<LayerOutcome> {
  const { plan, view, geometry, exclusions } = job;
  // A side lobe can print in an empty window beside a full one.
  const tiles = view
    .occupiedTiles(
      plan.coreDbu,
      region && growBox(region, plan.linkDbu + beyond),
      plan.shapesWithinDbu ?? plan.classReachDbu,
    )
    .filter((tile) => flagged?.touches(growBox(coreOf(tile, plan), plan.linkDbu)) ?? true)
    .filter((tile) => exclusions.areaLeft(coreOf(tile, plan)) > 0);
  const insideRegion = (tile: Tile): Box | undefined =>
    region ? overlap(coreOf(tile, plan), region) : coreOf(tile, plan);
  const counts = (fault: Fault): boolean =>
    !exclusions.covers(fault, plan.classReachDbu) && (flagged?.touches(fault.box) ?? true);
  const run = new WindowRun(job, { wantsFaults: true, weakest }, tiles.length, options);
  const visited = new Set(tiles.map(tileKey));
  const pieces: Fault[] = [];
  const passing: Fault[] = [];
  let margins: Fault[] = [];

  for (let pending = tiles; pending.length > 0;) {
    // A probe gives only its worst spot, so an excluded one would hide the rest.
    const tasks = pending.map((tile) => {
      const inside = insideRegion(tile);
      return { ...tile, probes: inside ? exclusions.piecesLeft(inside) : [] };
    });
    const known = pieces.length;
    await run.run(tasks, (answer) => {
      onFaults(answer.faults.filter((fault) => fault.joints.length === 0));
      for (const fault of answer.faults) if (fault.joints.length > 0) pieces.push(fault);
      for (const fault of answer.weakest) if (counts(fault)) passing.push(fault);
      margins = worstOfEachKind([...margins, ...answer.probed.flat().filter(counts)]);
    });
    pending = [];
    for (const joint of pieces.slice(known).flatMap((piece) => piece.joints)) {
      for (const tile of tilesUnder(boxAround(joint, 1.5 * plan.linkDbu), plan)) {
        if (!visited.has(tileKey(tile))) pending.push(tile);
        visited.add(tileKey(tile));
      }
    }
  }
  const joined = joinAcrossWindows(pieces, plan).map((fault) => classified(fault, job));
  const peaks = plan.keepsPeaks ? awayFrom(pieces, passing, plan) : passing;
  onFaults([...joined, ...ofWeakestClasses(peaks, weakest, plan)]);

  const checkedArea = (tile: Tile): number => {
    const inside = insideRegion(tile);
    const checked = inside && overlap(inside, geometry.bounds);
    return checked ? exclusions.areaLeft(checked) : 0;
  };
  const areaDbu2 = tiles.reduce((sum, tile) => sum + checkedArea(tile), 0);
  return { margins, areaDbu2, windows: run.windows, distinctWindows: run.distinctWindows };
}
