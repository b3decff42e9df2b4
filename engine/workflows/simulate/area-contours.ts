// How an area prints on the layers that a scan would check, for an editor to lay over the layout.
import { setImmediate } from 'node:timers/promises';
import { simplify } from '../../base/geometry/booleans.js';
import { boxArea, growBox, overlap, type Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { shortList } from '../../base/text.js';
import { boxToUm, regionFromUm, rounded, type BoxUm } from '../../base/units.js';
import { holdsShapes, layersIn, openLayer, selectCell, type Layout, type OpenLayer } from '../../layout/index.js';
import { printRegion, type Lithography } from '../../litho/index.js';
import { chooseChecks, type Check, type Choices } from '../../scan/index.js';
import { lithographyFor } from './simulate.js';
import { overlayOf, type SpotContours } from './spot-contours.js';

export interface AreaRequest extends Choices {
  readonly cell?: string;
  readonly regionUm: BoxUm;
  /** The drawn layers that the editor shows, as `68/20`. By default, all. */
  readonly visibleLayers?: readonly string[];
  readonly signal?: AbortSignal;
  /** Called as each layer begins. */
  readonly onLayer?: (layer: string, index: number, count: number) => void;
}

export interface LayerContours extends Omit<SpotContours, 'printed'> {
  /** As markers name it. */
  readonly layer: string;
  /** The visible drawn layer that it comes from. */
  readonly drawn_layer: string;
}

export interface AreaContours {
  /** Never empty. */
  readonly layers: readonly LayerContours[];
  /** Which layers are left out, and why. Full sentences. */
  readonly notes: readonly string[];
}

/** The side of the largest square, in λ/NA. On a screen, the PV band of a larger one is thinner than a pixel. */
const MAX_SIDE = 100;
/** Coarser than for one spot, since the user waits for many layers, and the editor draws every point. */
const [SAMPLES, TOLERANCE_NM] = [1e5, 0.25];

interface LayerToPrint {
  readonly layer: OpenLayer;
  readonly drawnLayer: string;
  readonly lithography: Lithography;
  /** The part of the region in which the layer can print. */
  readonly box: Box;
}

function visibleChecks(layout: Layout, cell: number, request: AreaRequest): { check: Check; drawnLayer: string }[] {
  const { checks } = chooseChecks(layout, cell, request);
  const present = layersIn(layout, cell);
  const shown = present.filter((layer) => request.visibleLayers?.includes(layer) ?? true);
  const drawnAmong = (layers: readonly string[], { mask }: Check): string | undefined =>
    mask.find(({ operation, layer }) => operation === 'or' && layers.includes(layer))?.layer;
  const visible = checks.flatMap((check) => {
    const drawnLayer = drawnAmong(shown, check);
    return drawnLayer === undefined ? [] : [{ check, drawnLayer }];
  });
  if (visible.length > 0) return visible;
  const hidden = checks.flatMap((check) => drawnAmong(present, check) ?? []);
  throw new InputError(
    hidden.length > 0
      ? `None of the checked layers is visible. Show one of ${shortList(hidden, 30)}.`
      : `This cell has no shapes on ${shortList(
          checks.map(({ layer }) => layer),
          30,
        )}.`,
  );
}

/** The limit holds for the finest process, so that no layer is silently missing from a picture of several. */
function refuseLarge(layers: readonly LayerToPrint[], region: Box, dbuUm: number): void {
  const maxSideUm = ({ lithography }: LayerToPrint): number => (MAX_SIDE * lithography.model.resolutionNm) / 1000;
  const tooLarge = layers.filter((one) => boxArea(one.box) * dbuUm ** 2 > maxSideUm(one) ** 2);
  if (tooLarge.length === 0) return;
  const side = Math.floor(Math.min(...tooLarge.map(maxSideUm)));
  const [width, height] = [region.right - region.left, region.top - region.bottom].map((dbu) =>
    rounded(dbu * dbuUm, 1),
  );
  throw new InputError(`The area, ${width} × ${height} µm, is too large. Zoom in to at most ${side} × ${side} µm.`);
}

function contoursOf({ layer, drawnLayer, lithography, box }: LayerToPrint): LayerContours {
  const traced = printRegion(layer, box, lithography, true, SAMPLES);
  const [printed, band] = [traced.printed, traced.band].map((rings) => simplify(rings, TOLERANCE_NM));
  return {
    layer: layer.layer,
    drawn_layer: drawnLayer,
    box_um: boxToUm(box, layer.geometry.dbuUm),
    process: lithography.record,
    ...overlayOf({ box: traced.box, printed, band }),
  };
}

export async function printArea(layout: Layout, request: AreaRequest): Promise<AreaContours> {
  const cell = selectCell(layout, request.cell ?? request.deck?.cell);
  const region = regionFromUm(request.regionUm, layout.dbuUm);
  const visible = visibleChecks(layout, cell, request);
  const notes: string[] = [];
  const toPrint = visible.flatMap(({ check, drawnLayer }): LayerToPrint[] => {
    const layer = openLayer(layout, cell, check);
    if (!holdsShapes(layer, region)) return [];
    try {
      const { lithography } = lithographyFor(layer, check, true);
      const reach = growBox(layer.geometry.bounds, Math.ceil(lithography.model.resolutionNm / 1000 / layout.dbuUm));
      return [{ layer, drawnLayer, lithography, box: overlap(region, reach) ?? region }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(error.message);
      return [];
    }
  });
  if (toPrint.length === 0) {
    const names = visible.map(({ check }) => check.layer);
    throw new InputError(notes.join(' ') || `The area has no shapes on ${shortList(names, 30)}.`);
  }
  refuseLarge(toPrint, region, layout.dbuUm);

  const layers: LayerContours[] = [];
  for (const [index, one] of toPrint.entries()) {
    request.onLayer?.(one.layer.layer, index, toPrint.length);
    await setImmediate();
    request.signal?.throwIfAborted();
    layers.push(contoursOf(one));
  }
  return { layers, notes };
}
