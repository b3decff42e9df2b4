// An editor may send only the surroundings of the area to check. The shapes then come from that clip, and all that is
// decided for a whole cell, such as its technology and its pitches, from the cell as it was last sent whole.
import { growBox, holdsBox, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { packRings, type Polygons } from '../../base/geometry/polygons.js';
import { boxFromUm, type BoxUm } from '../../base/units.js';
import {
  layerGeometry,
  layersIn,
  MaskView,
  measureLayerScale,
  openLayer,
  selectCell,
  type Layout,
  type MaskGeometry,
  type OpenLayer,
  type Tile,
  type WindowPlan,
} from '../../layout/index.js';

export interface Clip {
  readonly whole: Layout;
  /** The checked cell, in `whole`. */
  readonly cell: number;
  /** The area that was asked for. */
  readonly region: Box;
  readonly marginUm: number;
  /** The region with its margin. The clip has every shape that touches it. */
  readonly box: Box;
}

export interface ClippedLayout extends Layout {
  readonly clip?: Clip;
}

/** What a check says of its shapes. */
type Source = Parameters<typeof openLayer>[2] & { readonly clip?: Clip };

/** The scan needs this margin around the region or, without one, the whole cell. */
export class ClipTooSmallError extends Error {
  constructor(
    message: string,
    readonly marginUm?: number,
  ) {
    super(message);
  }
}

/** `part` needs a shape, however far away, on each layer of the whole cell: an absent layer changes masks and stacks. */
export function asClip(
  part: Layout,
  whole: Layout,
  { cell: name, regionUm, marginUm }: { cell?: string; regionUm: BoxUm; marginUm: number },
): ClippedLayout {
  const cell = selectCell(whole, name);
  const region = boxFromUm(regionUm, whole.dbuUm);
  const clip = { whole, cell, region, marginUm, box: growBox(region, marginUm / whole.dbuUm) };
  const partCell = selectCell(part, whole.cells[cell].name);
  const [own, drawn] = [layersIn(part, partCell), layersIn(whole, cell)];
  // An editor may take a layer of texts for a drawn one.
  const extra = own.filter((layer) => !drawn.includes(layer));
  const isNew = (layer: string): boolean =>
    overlap(layerGeometry(part, partCell, layer).bounds, clip.box) !== undefined;
  if (part.dbuUm !== whole.dbuUm || drawn.some((layer) => !own.includes(layer)) || extra.some(isNew))
    throw new ClipTooSmallError('The clip and the whole cell differ in their layers or their database unit.');
  const layers = new Map([...part.layers].filter(([layer]) => !extra.includes(layer)));
  return { ...part, layers, warnings: [...new Set([...whole.warnings, ...part.warnings])], clip };
}

/** The layout and the cell that choices are made on. */
export const wholeOf = (layout: ClippedLayout, cell: number): [Layout, number] =>
  layout.clip ? [layout.clip.whole, layout.clip.cell] : [layout, cell];

/** Outside its box a clip looks empty, and an empty place passes. */
export function requireInClip({ box, region, whole }: Clip, needed: Box): void {
  if (holdsBox(box, needed)) return;
  const { left, bottom, right, top } = needed;
  const marginDbu = Math.max(region.left - left, region.bottom - bottom, right - region.right, top - region.top);
  throw new ClipTooSmallError('The scan needs more of the cell than the clip has.', (marginDbu + 1) * whole.dbuUm);
}

/** How far past a window its markers' classes, owners and pictures look. A picture has its marker in the middle. */
export const pastWindowDbu = ({ coreDbu, linkDbu }: WindowPlan): number => coreDbu / 2 + linkDbu;

type Totals = Pick<MaskGeometry, 'bounds' | 'cellBounds' | 'shapeCount'>;

const knownTotals = new WeakMap<Layout, Map<string, Totals>>();

/** With the whole cell's extent, so that no marker is taken to lie at the cell's edge for lying at the clip's. */
export function withWholeTotals(layer: OpenLayer, check: Source): OpenLayer {
  if (!check.clip) return layer;
  const { whole, cell } = check.clip;
  const known = knownTotals.get(whole) ?? new Map<string, Totals>();
  const key = `${cell} ${layer.mask}`;
  const { bounds, cellBounds, shapeCount } = known.get(key) ?? openLayer(whole, cell, check).geometry;
  knownTotals.set(whole, known.set(key, { bounds, cellBounds, shapeCount }));
  return { ...layer, geometry: { ...layer.geometry, bounds, cellBounds, shapeCount } };
}

/** A mask as if it ended at a box. */
class BoundedView extends MaskView {
  constructor(
    geometry: MaskGeometry,
    private readonly box: Box,
  ) {
    super({ ...geometry, bounds: box });
  }

  override outlinesIn(box: Box, origin: Point = { x: box.left, y: box.bottom }): Polygons {
    const inside = overlap(box, this.box);
    return inside ? super.outlinesIn(inside, origin) : packRings([]);
  }

  override occupiedTiles(stepDbu: number, within = this.box): Tile[] {
    return super.occupiedTiles(stepDbu, within);
  }
}

/** An edit that changes the sizes of its surroundings, as one in a repeated cell can, may change the whole layer's. */
export function requireSameScale(layer: OpenLayer, check: Source): void {
  if (!check.clip) return;
  const { whole, cell, box } = check.clip;
  const [now, before] = [layer, openLayer(whole, cell, check)].map(({ geometry }) =>
    JSON.stringify(measureLayerScale(new BoundedView(geometry, box))),
  );
  if (now !== before) throw new ClipTooSmallError(`${layer.label} has been edited, and its pitch may have changed.`);
}
