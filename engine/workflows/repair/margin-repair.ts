// Gives one weak spot more margin, where there is room and no other place pays for it.
import { boxAround, growBox, isInArea, moveBox, type Box } from '../../base/geometry/box.js';
import { rounded } from '../../base/units.js';
import { cellName, coreOf, tileKey, tilesUnder, topCellsOver, type ShapeEdits } from '../../layout/index.js';
import type { Hint } from '../../report/index.js';
import { editsFor } from './cell-edits.js';
import type { FixViolation } from './change.js';
import type { RepairContext, RepairSetup } from './edited-layer.js';
import { obstacleIn, type Outcome } from './fault-repair.js';
import { hasNewFault } from './fix-checker.js';
import { editsOfFix, sizesOf, type Fix, type Sizes } from './hint-of-fix.js';
import { blockedBy, noFix, wordFix } from './hint-text.js';
import { MarginSearch } from './margin-search.js';
import type { Move } from './moves.js';
import { violationInPlacements, type PrintCheck } from './placement-check.js';
import {
  hasWeakerPlace,
  MIN_GAIN,
  reportedWidening,
  stretchOf,
  WANTED_GAIN,
  weakestAt,
  weakestOf,
  wideningAt,
  type Place,
  type Risk,
} from './risks.js';
import { Trial } from './trial.js';

/** What the places around a weak spot must keep. */
export interface MarginGuard {
  /** The edits before the first weak spot was tried. Losses that each pass as noise must not add up. */
  readonly baseline: ShapeEdits;
  /** By layer: the widening of its last listed weak spot. No place that is as weak may lose margin. */
  readonly listedWidenings: ReadonlyMap<string, number>;
}

/** In λ/NA: how far either way a weak run is mended with its weakest place. */
const MAX_STRETCH = 6;
/** A check of all placements is costly, so a search gives up after this many fail. */
const MAX_REJECTIONS = 3;
/** With no report to say what is weak, a place with this many times the spot's widening has margin to give. */
const AMPLE_WITHOUT_REPORT = 2;

/** A scan ranks edges only where it finds no width or space to measure. */
const ALL_WIDE = 'all shapes and spaces there are wide already, and an edge takes its placement error with it';

export class MarginRepair {
  private readonly context: RepairContext;
  private readonly linkDbu: number;
  /** The cells whose other placements have refused an edit. Via cells of a router soon are among them. */
  private readonly tightCells = new Set<string>();

  constructor(private readonly setup: RepairSetup) {
    this.context = setup.contextOf(setup.cell);
    this.linkDbu = this.context.printed.model.plan.linkDbu;
  }

  /** The weakest place of a kind in the box of a weak spot. */
  weakestIn(box: Box, kind: string, edits: ShapeEdits): Risk | undefined {
    const risks = this.context.printed.risksIn(growBox(box, this.linkDbu / 4), edits);
    return weakestOf(risks.filter((risk) => risk.kind === kind));
  }

  wideningAt(place: Place, edits: ShapeEdits): number {
    return wideningAt(this.context.printed.risksIn(boxAround(place, this.linkDbu), edits), place, this.linkDbu);
  }

  /** What a place measures with two sets of edits. */
  sizesAt({ kind, x, y }: Place, before: ShapeEdits, after: ShapeEdits): Sizes {
    const [old, now] = [before, after].map((edits) => {
      const trial = new Trial(this.context, edits, boxAround({ x, y }, 0));
      const place = { kind, x: x - trial.origin.x, y: y - trial.origin.y };
      return weakestAt(trial.risksWith([]).risks, place, this.linkDbu)?.spot();
    });
    return sizesOf(old, now);
  }

  improve(place: Place, edits: ShapeEdits, guard?: MarginGuard): Outcome {
    const { setup, context, linkDbu } = this;
    const { resolutionDbu, layer } = context.printed.model;
    const bounds = boxAround(place, MAX_STRETCH * resolutionDbu);
    const obstacle = setup.refusal ?? (place.kind === 'epe' ? ALL_WIDE : obstacleIn(bounds, context, edits));
    if (obstacle) return { hint: noFix(obstacle) };

    const widening = this.wideningAt(place, edits);
    const ampleOn = (name: string): number =>
      guard ? Math.max(WANTED_GAIN * widening, guard.listedWidenings.get(name) ?? 0) : AMPLE_WITHOUT_REPORT * widening;
    const stretch = stretchOf(context.printed.risksIn(bounds, edits), place, WANTED_GAIN * widening, bounds, linkDbu);
    const trial = new Trial(context, edits, stretch);
    const { x, y } = trial.origin;
    const search = new MarginSearch({
      trial,
      place: { kind: place.kind, x: place.x - x, y: place.y - y },
      stretch: moveBox(stretch, -x, -y),
      ample: ampleOn(layer),
      rules: context.rules,
      resolutionDbu,
      linkDbu,
    });

    const rejections: FixViolation[] = [];
    for (const gain of search.gains()) {
      const earlier = [...new Set([edits, guard?.baseline ?? edits])];
      const verdict = this.verify(place, trial.inCell(gain.moves), trial.grid, earlier, ampleOn);
      if (verdict && 'patches' in verdict) {
        const hint: Omit<Hint, 'text'> = {
          outcome: 'improved',
          ...editsOfFix(setup, verdict),
          ...sizesOf(search.start.spot, gain.spot),
          before_widening: rounded(widening, 2),
          after_widening: reportedWidening(this.wideningAt(place, verdict.edits)),
        };
        return { hint: { ...hint, text: wordFix(place.kind, hint) }, edits: verdict.edits };
      }
      if (verdict && rejections.push(verdict) === MAX_REJECTIONS) break;
    }
    return { hint: blockedBy([...search.violations, ...rejections], setup.hasMappedRules, 'gives it more margin') };
  }

  /** `earlier` are the edits to compare with, the present ones first. Undefined if a scan would see no gain. */
  private verify(
    place: Place,
    moves: readonly Move[],
    grid: number,
    earlier: readonly ShapeEdits[],
    ampleOn: (layer: string) => number,
  ): Fix | FixViolation | undefined {
    const [before] = earlier;
    const made = editsFor(moves, this.context.geometry, before, this.setup.isLocked, this.hostFor);
    if (!made) return { kind: 'locked' };
    if (this.wideningAt(place, made.edits) < MIN_GAIN * this.wideningAt(place, before)) return undefined;
    const check = marginCheck(earlier, made.edits, ampleOn);
    const violation = violationInPlacements(this.setup, { ...made, before, grid, place }, check);
    if (violation?.kind !== 'other-placement' && violation?.kind !== 'unchecked-placements')
      return violation ?? { moves, ...made };
    for (const { cell } of made.patches) this.tightCells.add(cell);
    const scanned = cellName(this.setup.layout, this.setup.cell);
    const canBePatched = made.patches.some(
      (patch) => patch.action === 'add' && patch.cell !== scanned && this.hostFor(patch),
    );
    return canBePatched ? this.verify(place, moves, grid, earlier, ampleOn) : violation;
  }

  /** What cannot be added in every placement of a cell is added to this one alone, from above. */
  private readonly hostFor = ({ cell, layer }: { cell: string; layer: string }): string | undefined => {
    const { layout, cell: scanned } = this.setup;
    const name = cellName(layout, scanned);
    if (cell === name || !this.tightCells.has(cell)) return undefined;
    const isWiredThere = layout.layers.get(layer)?.rowsByCell.has(scanned) === true;
    return isWiredThere && topCellsOver(layout, [scanned]).includes(scanned) ? name : undefined;
  };
}

/** Compares whole windows: a new corner shifts the fragments and gauges all along its edge. */
function marginCheck(
  earlier: readonly ShapeEdits[],
  edits: ShapeEdits,
  ampleOn: (layer: string) => number,
): PrintCheck {
  const checked = new Map<unknown, Set<string>>();
  return (printed, area) => {
    const { plan, layer } = printed.model;
    const seen = checked.get(printed) ?? new Set();
    checked.set(printed, seen);
    for (const tile of tilesUnder(area, plan)) {
      if (seen.has(tileKey(tile))) continue;
      seen.add(tileKey(tile));
      const [after, core] = [printed.read(tile, edits), coreOf(tile, plan)];
      const risks = after.risks.filter(({ x, y }) => isInArea(core, x, y));
      for (const before of earlier.map((some) => printed.read(tile, some))) {
        if (hasNewFault(before.failing, after.failing, plan.linkDbu)) return 'new-fault';
        if (hasWeakerPlace(before.risks, risks, ampleOn(layer), plan.linkDbu)) return 'weaker';
      }
    }
    return undefined;
  };
}
