// Checks the edits of a fix wherever the edited cells are placed, under every top cell of the file.
import { growBox, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import { isComplete, selectCell, topCellsOver, type ShapeEdits } from '../../layout/index.js';
import type { CellEdits } from './cell-edits.js';
import type { FixViolation } from './change.js';
import { changedAreas } from './changed-areas.js';
import { EditedLayer, type RepairSetup } from './edited-layer.js';
import { FixChecker } from './fix-checker.js';
import { JUDGED_REACH, type PrintedLayer } from './printed-layer.js';

export interface ProposedFix extends CellEdits {
  readonly before: ShapeEdits;
  readonly grid: number;
  /** What it is to mend, in the scanned cell. */
  readonly place: Point;
}

/** What is wrong with the print of the fixed layer, or of one that is checked against it, in an area. */
export type PrintCheck = (layer: PrintedLayer, area: Box) => FixViolation['kind'] | undefined;

function violationIn(top: number, setup: RepairSetup, fix: ProposedFix, check: PrintCheck): FixViolation | undefined {
  if (!isComplete(setup.layout, top)) return { kind: 'unchecked-placements' };
  const context = setup.contextOf(top);
  const { rules, printed, dependents } = context;
  const [before, after] = [fix.before, fix.edits].map((edits) => new EditedLayer(context, edits));
  const reachOf = ({ model }: PrintedLayer): number => Math.ceil(JUDGED_REACH * model.resolutionDbu);
  const reach = reachOf(printed);
  // A shape or a hole of the minimum area must fit wholly in the clip.
  const drawnReach = Math.ceil(Math.max(reach, rules.minArea / rules.width, rules.minHoleArea / rules.space));
  const sameWithin = Math.max(drawnReach, reach + Math.ceil(printed.model.plan.haloDbu / 2));
  const areas = changedAreas(setup.layout, top, fix, context, sameWithin);
  if (!areas) return { kind: 'unchecked-placements' };

  const isAtPlace = (box: Box): boolean => top === setup.cell && holdsPoint(growBox(box, reach), fix.place);
  const told = (violation: FixViolation, box: Box): FixViolation =>
    isAtPlace(box) ? violation : { kind: 'other-placement' };
  // The rules first, as they cost far less than the prints.
  for (const { box, isOnGrid } of areas) {
    const drawn = growBox(box, drawnReach);
    const checker = new FixChecker(before.clipOf(drawn), rules, isOnGrid ? fix.grid : 1);
    const violation = checker.violationOf(after.view.outlinesIn(drawn));
    if (violation) return told(violation, box);
  }
  for (const { box } of areas) {
    for (const layer of [printed, ...dependents]) {
      const kind = check(layer, growBox(box, Math.max(reach, reachOf(layer))));
      if (kind) return told(layer === printed ? { kind } : { kind, layer: layer.model.layer }, box);
    }
  }
  return undefined;
}

/** Only a violation near the place keeps its own kind. */
export function violationInPlacements(
  setup: RepairSetup,
  fix: ProposedFix,
  check: PrintCheck,
): FixViolation | undefined {
  const edited = fix.patches.map(({ cell }) => selectCell(setup.layout, cell));
  for (const top of new Set([setup.cell, ...topCellsOver(setup.layout, edited)])) {
    const violation = violationIn(top, setup, fix, check);
    if (violation) return violation;
  }
  return undefined;
}
