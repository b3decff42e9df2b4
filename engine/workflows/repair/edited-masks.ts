// The masks of one top cell, with edits. A fix changes one layer, so the outlines of the others are merged only once.
import { createHash } from 'node:crypto';
import type { Polygons } from '../../base/geometry/polygons.js';
import { Recent } from '../../base/recent.js';
import {
  EditedView,
  layersIn,
  maskGeometry,
  MaskView,
  parseMask,
  presentTerms,
  type Layout,
  type MaskGeometry,
  type ShapeEdit,
  type ShapeEdits,
} from '../../layout/index.js';
import type { ViewOfMask } from '../simulate/neighbour-prints.js';

const MAX_KEPT_BOXES = 128;

export class EditedMasks {
  private readonly geometries = new Map<string, MaskGeometry | undefined>();
  private readonly merged = new Recent<Polygons>(MAX_KEPT_BOXES);
  private readonly editNumbers = new WeakMap<ShapeEdit, number>();
  private editCount = 0;
  private readonly views = new WeakMap<ShapeEdits, Map<string, ReturnType<ViewOfMask>>>();

  constructor(
    private readonly layout: Layout,
    private readonly top: number,
  ) {}

  with(edits: ShapeEdits): ViewOfMask {
    const views = this.views.get(edits) ?? new Map<string, ReturnType<ViewOfMask>>();
    this.views.set(edits, views);
    return (mask) => {
      if (!views.has(mask)) views.set(mask, this.viewOf(mask, edits));
      return views.get(mask);
    };
  }

  private viewOf(mask: string, edits: ShapeEdits): ReturnType<ViewOfMask> {
    const geometry = this.geometryOf(mask);
    if (!geometry) return undefined;
    const view = new MaskView(geometry, (layer) => new EditedView(layer, edits));
    const own = edits.all.filter(({ layer }) => geometry.terms.some((term) => term.geometry.layer === layer));
    const version = createHash('sha256')
      .update(Uint32Array.from(own, (edit) => this.numberOf(edit)))
      .digest('base64');
    return { outlinesIn: (box) => this.merged.get(JSON.stringify([mask, version, box]), () => view.outlinesIn(box)) };
  }

  private numberOf(edit: ShapeEdit): number {
    const number = this.editNumbers.get(edit) ?? this.editCount++;
    this.editNumbers.set(edit, number);
    return number;
  }

  private geometryOf(mask: string): MaskGeometry | undefined {
    const { layout, top, geometries } = this;
    if (!geometries.has(mask)) {
      const terms = parseMask(mask);
      const isDrawn = presentTerms(terms, layersIn(layout, top)).length > 0;
      geometries.set(mask, isDrawn ? maskGeometry(layout, top, terms) : undefined);
    }
    return geometries.get(mask);
  }
}
