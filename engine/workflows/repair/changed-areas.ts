// An edit of a cell shows wherever the cell is placed. Placements with equal surroundings are checked once.
import { createHash } from 'node:crypto';
import { groupBy } from '../../base/collections.js';
import { growBox, joinBoxes, type Box } from '../../base/geometry/box.js';
import { roundBox, transformBox } from '../../base/geometry/transform.js';
import { placementCount, placementsOf, selectCell, type Layout, type ShapeEdits } from '../../layout/index.js';
import type { Patch } from './cell-edits.js';
import { EditedLayer, type RepairContext } from './edited-layer.js';

const MAX_PLACEMENTS = 250_000;
const MAX_DISTINCT_AREAS = 500;

export interface ChangedArea {
  readonly box: Box;
  /** Whether the edited cell is placed on the grid there. */
  readonly isOnGrid: boolean;
}

/** The boxes in `top` that the patches change, one for each distinct surrounding. Undefined if there are too many. */
export function changedAreas(
  layout: Layout,
  top: number,
  { patches, before, grid: gridDbu }: { patches: readonly Patch[]; before: ShapeEdits; grid: number },
  context: RepairContext,
  reachDbu: number,
): ChangedArea[] | undefined {
  const layer = new EditedLayer(context, before);
  const areas = new Map<string, ChangedArea>();
  for (const [name, own] of groupBy(patches, ({ cell }) => cell)) {
    const cell = selectCell(layout, name);
    if (placementCount(layout, top, cell) > MAX_PLACEMENTS) return undefined;
    const changed = own.map(({ box }) => box).reduce(joinBoxes);
    for (const toTop of placementsOf(layout, top, cell)) {
      const box = roundBox(transformBox(toTop, changed));
      const isOnGrid = toTop.dx % gridDbu === 0 && toTop.dy % gridDbu === 0;
      const around = growBox(box, reachDbu);
      const { outlines, others } = layer.clipOf(around);
      const hash = createHash('sha256').update(
        JSON.stringify([name, toTop.xx, toTop.xy, toTop.yx, toTop.yy, isOnGrid]),
      );
      hash.update(outlines.starts).update(outlines.xy);
      for (const { violation, shapes } of others)
        hash.update(JSON.stringify(violation)).update(shapes.starts).update(shapes.xy);
      // Another colour of the layer has no design rule here, and still tells placements apart.
      const ofDependents = context.dependents.map((one) => one.outlinesIn(one.model.mask, around, before));
      for (const { starts, xy } of [...context.printed.otherOutlinesIn(around, before), ...ofDependents])
        hash.update(starts).update(xy);
      if (areas.set(hash.digest('base64'), { box, isOnGrid }).size > MAX_DISTINCT_AREAS) return undefined;
    }
  }
  return [...areas.values()];
}
