// A mask is one drawn layer, or several joined and cut by OR, AND and NOT.
import { combine, mergeWithin } from '../base/geometry/booleans.js';
import { joinBoxes, type Box, type Point } from '../base/geometry/box.js';
import { flattenPiles } from '../base/geometry/piles.js';
import { packRings, unpackRings, type Polygons } from '../base/geometry/polygons.js';
import { MAX_CORNERS, TooManyCorners } from '../base/geometry/rectilinear-union.js';
import { InputError } from '../base/io/input-error.js';
import { excerpt } from '../base/text.js';
import { layerGeometry, type LayerGeometry } from './layer-geometry.js';
import { LayerView } from './layer-view.js';
import type { Layout } from './layout.js';
import type { ShapeOwner } from './nearest-owner.js';
import { layersIn, parseLayerName } from './select.js';
import type { Tile } from './tile-set.js';

/** Applied from left to right. The first is always `or`. */
export interface MaskTerm {
  readonly operation: 'or' | 'and' | 'not';
  readonly layer: string;
}

/** Reads `19/0`, or `19/0 OR 19/1 NOT 10/0`. */
export function parseMask(text: string): MaskTerm[] {
  const [first, ...rest] = text.trim().split(/\s+(or|and|not)\s+/i);
  if (rest.length === 0 && /\s\S+\s/.test(first.replace(/\s*\/\s*/, '/'))) {
    throw new InputError(`"${excerpt(text)}" is not a layer. Write 19/0, or join layers as in 19/0 OR 19/1 NOT 10/0.`);
  }
  const terms: MaskTerm[] = [{ operation: 'or', layer: parseLayerName(first) }];
  for (let i = 0; i < rest.length; i += 2) {
    terms.push({ operation: rest[i].toLowerCase() as MaskTerm['operation'], layer: parseLayerName(rest[i + 1]) });
  }
  return terms;
}

export function maskName(terms: readonly MaskTerm[]): string {
  return terms.map(({ operation, layer }, i) => (i === 0 ? layer : `${operation.toUpperCase()} ${layer}`)).join(' ');
}

/** Plain data in shared memory, for `MaskView` in any thread. Lengths are database units. */
export interface MaskGeometry {
  readonly terms: readonly { readonly operation: MaskTerm['operation']; readonly geometry: LayerGeometry }[];
  readonly dbuUm: number;
  /** Of the layers that add shapes. */
  readonly bounds: Box;
  readonly shapeCount: number;
  /** Of all the cell's layers. */
  readonly cellBounds: Box;
}

/** The terms that count among the layers present. AND with an absent layer leaves nothing of those before it. */
export function presentTerms(mask: readonly MaskTerm[], present: readonly string[]): MaskTerm[] {
  const start = mask.findLastIndex(({ operation, layer }) => operation === 'and' && !present.includes(layer)) + 1;
  const terms = mask.slice(start).filter(({ layer }) => present.includes(layer));
  const first = terms.findIndex(({ operation }) => operation === 'or');
  return first < 0 ? [] : terms.slice(first);
}

/** A term with no shapes in this cell is left out, but some term must add shapes. */
export function maskGeometry(layout: Layout, cell: number, mask: readonly MaskTerm[]): MaskGeometry {
  const present = mask.length > 1 ? layersIn(layout, cell) : [];
  const counted = presentTerms(mask, present);
  // Where nothing is left, indexing the absent layer gives the error that names it.
  const absent = mask.find(({ operation, layer }) => operation !== 'not' && !present.includes(layer)) ?? mask[0];
  const kept = counted.length > 0 ? counted : [{ ...absent, operation: 'or' as const }];
  const terms = kept.map(({ operation, layer }) => ({ operation, geometry: layerGeometry(layout, cell, layer) }));
  const adding = terms.filter(({ operation }) => operation === 'or').map(({ geometry }) => geometry);
  return {
    terms,
    dbuUm: layout.dbuUm,
    bounds: adding.map(({ bounds }) => bounds).reduce(joinBoxes),
    shapeCount: adding.reduce((sum, { shapeCount }) => sum + shapeCount, 0),
    cellBounds: adding[0].cellBounds,
  };
}

export class MaskView {
  private readonly terms: readonly { operation: MaskTerm['operation']; view: LayerView }[];
  private readonly adding: readonly LayerView[];

  constructor(
    readonly geometry: MaskGeometry,
    viewOf = (layer: LayerGeometry): LayerView => new LayerView(layer),
  ) {
    this.terms = geometry.terms.map(({ operation, geometry: layer }) => ({ operation, view: viewOf(layer) }));
    this.adding = this.terms.filter(({ operation }) => operation === 'or').map(({ view }) => view);
  }

  /** The merged outlines in a box, measured from a whole-numbered origin: by default, the box's lower left corner. */
  outlinesIn(box: Box, origin: Point = { x: box.left, y: box.bottom }): Polygons {
    const window = { left: origin.x, bottom: origin.y, right: Math.ceil(box.right), top: Math.ceil(box.top) };
    const clip = {
      left: box.left - origin.x,
      bottom: box.bottom - origin.y,
      right: box.right - origin.x,
      top: box.top - origin.y,
    };
    const shapesOf = (view: LayerView): Polygons => flattenPiles(view.shapesIn(window), clip);
    try {
      let outlines = mergeWithin(shapesOf(this.terms[0].view), clip);
      for (const { operation, view } of this.terms.slice(1)) {
        const shapes = shapesOf(view);
        if (shapes.xy.length === 0 && operation !== 'and') continue;
        const joined =
          operation === 'or'
            ? packRings([...unpackRings(outlines), ...unpackRings(shapes)])
            : combine(outlines, operation, shapes);
        outlines = mergeWithin(joined, clip);
      }
      return outlines;
    } catch (error) {
      if (!(error instanceof TooManyCorners)) throw error;
      throw this.terms[0].view.windowLimitError(window, 'points of merged outlines', MAX_CORNERS);
    }
  }

  /** As `LayerView.checkWindowLimits`. */
  checkWindowLimits(windows: readonly Box[]): void {
    for (const { view } of this.terms) view.checkWindowLimits(windows);
  }

  /** As `LayerView.occupiedTiles`. A tile may turn out empty once AND or NOT is applied. */
  occupiedTiles(stepDbu: number, within?: Box, marginDbu = 0): Tile[] {
    const lists = this.adding.map((view) => view.occupiedTiles(stepDbu, within, marginDbu));
    if (lists.length === 1) return lists[0];
    return lists
      .flat()
      .sort((a, b) => a.row - b.row || a.column - b.column)
      .filter((tile, i, tiles) => tile.row !== tiles[i - 1]?.row || tile.column !== tiles[i - 1].column);
  }

  /** The cell that draws the shape nearest to the point. Between layers, nearness is compared in steps. */
  ownerAt(point: Point, reachDbu: number): ShapeOwner | undefined {
    for (const share of this.adding.length > 1 ? [0.02, 0.1, 0.3, 1] : [1]) {
      for (const view of this.adding) {
        const owner = view.ownerAt(point, share * reachDbu);
        if (owner) return owner;
      }
    }
    return undefined;
  }
}
