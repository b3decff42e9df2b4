import { groupBy } from '../../base/collections.js';
import type { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, boxMiddle, growBox, moveBox, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { Neighbourhood } from '../../base/geometry/linking.js';
import { toUm } from '../../base/units.js';
import {
  coreOf,
  MaskView,
  tileKey,
  tilesUnder,
  type MaskGeometry,
  type Tile,
  type WindowPlan,
} from '../../layout/index.js';
import { commonWindowOf, tightestOf, type ScreenRules, type WindowBound } from '../../litho/index.js';
import { bySeverity } from '../../report/index.js';
import { joinAcrossWindows, worstOfEachKind, type Fault } from '../markers/faults.js';
import { patternClass } from '../markers/pattern-class.js';
import { TwinTable } from '../markers/twins.js';
import type { LayerJob, LayerOutcome } from '../plan/layer-job.js';
import { NOTHING_SCREENED, withWindow } from './screening.js';
import { belongsTo } from './shards.js';
import { WindowRun, type RunOptions } from './window-run.js';

export interface AreaRequest {
  readonly region?: Box;
  /** The region of the whole run, of which a shard's is a part. */
  readonly wholeRegion?: Box;
  /** How far past the region faults are wanted too. */
  readonly beyond?: number;
  /** Only the windows at these places are scanned. */
  readonly flagged?: BoxIndex;
  readonly weakest: number;
  readonly weakSpots: number;
  /** Present if the windows are screened. Of those on a shard's border, only the ones in its `part` are counted. */
  readonly screening?: { readonly rules: ScreenRules; readonly part?: Box };
  /** Gets each fault once it is whole. Some lie beyond the region, or in what is excluded. */
  readonly onFaults: (faults: readonly Fault[]) => void;
}

export interface AreaOutcome extends LayerOutcome {
  readonly twins: TwinTable;
  readonly run: WindowRun;
}

/** The pieces of faults on the windows' borders are joined when there are this many, and not all held to the end. */
const PIECES_AT_ONCE = 2000;

const views = new WeakMap<MaskGeometry, MaskView>();

function viewOf(geometry: MaskGeometry): MaskView {
  const view = views.get(geometry) ?? new MaskView(geometry);
  views.set(geometry, view);
  return view;
}

/** No window saw all of a fault that was joined from pieces or cut by an exclusion, so its class is worked out here. */
export function classified(fault: Fault, { view, plan, geometry, others }: LayerJob): Fault {
  const { x, y } = boxMiddle(fault.box);
  const around = boxAround({ x: Math.round(x), y: Math.round(y) }, Math.ceil(2 * plan.classReachDbu) + 1);
  const spot = { ...fault, box: moveBox(fault.box, -around.left, -around.bottom) };
  const beside = fault.otherMasks?.flatMap((i) => (others[i] ? viewOf(others[i]).outlinesIn(around) : []));
  return {
    ...fault,
    class: patternClass(view.outlinesIn(around), spot, plan.classReachDbu, 1000 * geometry.dbuUm, beside),
  };
}

/** The windows that hold shapes, or lie beside some: a side lobe can print there, and a via can lie on no metal. */
function tilesToScan({ plan, view, finished, partners, simulation }: LayerJob, within: Box | undefined): Tile[] {
  const own = view.occupiedTiles(plan.coreDbu, within, plan.shapesWithinDbu ?? plan.classReachDbu);
  const ofVias = partners
    .filter((_, i) => simulation?.stack?.[i].reports_strays)
    .flatMap(({ job }) => job.view.occupiedTiles(plan.coreDbu, within));
  const ofMask = (simulation && finished?.view.occupiedTiles(plan.coreDbu, within, plan.linkDbu)) ?? [];
  return [...new Map([...own, ...ofVias, ...ofMask].map((tile) => [tileKey(tile), tile])).values()];
}

/** The windows in which a piece's fault may go on. */
const tilesBeside = ({ joints }: Fault, plan: WindowPlan): Tile[] =>
  joints.flatMap((joint) => [...tilesUnder(boxAround(joint, 1.5 * plan.linkDbu), plan)]);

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
  { region, wholeRegion, beyond = 0, flagged, weakest, weakSpots, screening, onFaults }: AreaRequest,
  options: RunOptions,
): Promise<AreaOutcome> {
  const { plan, geometry, exclusions, layer } = job;
  const tiles = tilesToScan(job, region && growBox(region, plan.linkDbu + beyond))
    .filter((tile) => flagged?.touches(growBox(coreOf(tile, plan), plan.linkDbu)) ?? true)
    .filter((tile) => exclusions.areaLeft(coreOf(tile, plan)) > 0);
  const insideRegion = (tile: Tile): Box | undefined =>
    region ? overlap(coreOf(tile, plan), region) : coreOf(tile, plan);
  const counts = (fault: Fault): boolean =>
    !exclusions.covers(fault, plan.classReachDbu) && (flagged?.touches(fault.box) ?? true);
  const countsAt = (place: Point): boolean =>
    !exclusions.covers(place, plan.classReachDbu) && (flagged?.touches(boxAround(place, 0)) ?? true);
  // What is left after a screen is no sample of the layer.
  const wantsBounds = weakSpots > 0 && !flagged;
  const asked = { wantsFaults: true, weakest, weakSpots, wantsBounds, screenRules: screening?.rules };
  const run = new WindowRun(job, asked, tiles.length, options);
  let screen = screening && NOTHING_SCREENED;
  const twins = new TwinTable();
  let bounds: WindowBound[] = [];
  const visited = new Set(tiles.map(tileKey));
  const answered = new Set<string>();
  let pieces: Fault[] = [];
  let joinsAt = PIECES_AT_ONCE;
  // A fault is whole once every window that it could go on in has answered.
  const isWhole = ({ pieces: own = [] }: Fault): boolean =>
    own.every((piece) => tilesBeside(piece, plan).every((tile) => answered.has(tileKey(tile))));
  const passOnWhole = (): void => {
    const joined = groupBy(joinAcrossWindows(pieces, plan), isWhole);
    pieces = (joined.get(false) ?? []).flatMap((fault) => fault.pieces ?? []);
    joinsAt = 2 * pieces.length + PIECES_AT_ONCE;
    onFaults((joined.get(true) ?? []).map((fault) => classified(fault, job)));
  };
  const passing: Fault[] = [];
  let margins: Fault[] = [];

  for (let pending = tiles; pending.length > 0;) {
    // A probe gives only its worst spot, so an excluded one would hide the rest.
    const tasks = pending.map((tile) => {
      // A window on a shard's border is asked what the whole run asks, and so gives the same margins and weak spots.
      const core = coreOf(tile, plan);
      const inside = insideRegion(tile) && overlap(core, wholeRegion ?? core);
      return { ...tile, probes: inside ? exclusions.piecesLeft(inside) : [] };
    });
    pending = [];
    await run.run(tasks, (answer, task) => {
      onFaults(answer.faults.filter((fault) => fault.joints.length === 0));
      for (const piece of answer.faults.filter((fault) => fault.joints.length > 0)) {
        pieces.push(piece);
        for (const tile of tilesBeside(piece, plan)) {
          if (!visited.has(tileKey(tile))) pending.push(tile);
          visited.add(tileKey(tile));
        }
      }
      answered.add(tileKey(task));
      if (screen && task.probes.length > 0 && belongsTo(screening?.part, boxMiddle(task.probes[0])))
        screen = withWindow(screen, answer.screening);
      // Which spots are peaks is decided among them all.
      if (pieces.length >= joinsAt && !plan.keepsPeaks) passOnWhole();
      for (const fault of answer.weakest) if (counts(fault)) passing.push(fault);
      for (const { kind, family, places } of answer.weakFamilies ?? []) {
        for (let at = 0; at < places.length; at += 3) {
          const place = { x: places[at], y: places[at + 1] };
          // A place on the border of two shards belongs to one.
          if (!belongsTo(region, { x: place.x + 0.02, y: place.y + 0.02 }) || !countsAt(place)) continue;
          const [x_um, y_um] = [toUm(place.x, geometry.dbuUm), toUm(place.y, geometry.dbuUm)];
          twins.add({ layer, kind, family, x_um, y_um, score: places[at + 2], count: 1 });
        }
      }
      if (wantsBounds) bounds = tightestOf([...bounds, ...(answer.bounds ?? []).filter(countsAt)]);
      margins = worstOfEachKind([...margins, ...answer.probed.flat().filter(counts)]);
    });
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
  // The windows that were cleared may hold a narrower one.
  const processWindow = screen?.cleared ? undefined : commonWindowOf(bounds);
  return {
    margins,
    processWindow,
    screen,
    twins,
    run,
    areaDbu2,
    windows: run.windows,
    distinctWindows: run.distinctWindows,
  };
}
