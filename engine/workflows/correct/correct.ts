// Applies full OPC or ILT to one clip, as a mask shop would, and tells which of its faults that cures.
import { merged, within } from '../../base/geometry/booleans.js';
import { boxMiddle, growBox, moveBox, overlap, type Box } from '../../base/geometry/box.js';
import { placePolygons, scaleToWhole, type Polygons } from '../../base/geometry/polygons.js';
import { toSimpleRings } from '../../base/geometry/simple-rings.js';
import { roundBox } from '../../base/geometry/transform.js';
import { InputError } from '../../base/io/input-error.js';
import { boxToUm, regionFromUm, type BoxUm } from '../../base/units.js';
import { cellName, refuseEmpty, windowAround, type Drawing, type Layout } from '../../layout/index.js';
import {
  maskTargetsOf,
  contoursInWindow,
  edgeOpc,
  ilt,
  GUARD_BAND,
  levelSet,
  prepareSimulator,
  MaskProblem,
  Simulator,
  type WindowPrinter,
} from '../../litho/index.js';
import {
  areasOf,
  faultsOf,
  moveSpot,
  type Areas,
  type Contours,
  type Margin,
  type ProcessRecord,
  type Severity,
  type Spot,
} from '../../report/index.js';
import { toMargin } from '../../scan/index.js';
import { setUpLayer, type SimulateOptions } from '../simulate/simulate.js';

const METHODS = { opc: edgeOpc, ilt, 'level-set': levelSet };
export const CORRECTION_METHODS = Object.keys(METHODS) as (keyof typeof METHODS)[];

export interface CorrectOptions extends Omit<SimulateOptions, 'corrected'> {
  readonly method: keyof typeof METHODS;
  readonly onProgress?: (done: number, total: number) => void;
}

type Fault = Margin & { readonly severity: Severity };

/** What `engine correct --json` prints. The areas are those of the corrected mask. */
export interface CorrectionRecord extends Areas {
  readonly cell: string;
  readonly layer: string;
  readonly region_um: BoxUm;
  readonly process: ProcessRecord;
  readonly method: string;
  readonly mask_points: number;
  /** The areas with the quick OPC of a scan. */
  readonly quick: Areas;
  /** The faults that a scan finds here and this mask cures. */
  readonly rescued: readonly Fault[];
  /** The faults of this mask: those that a scan finds too, and those that only this mask has. */
  readonly remaining: readonly Fault[];
  readonly introduced: readonly Fault[];
}

export interface Correction {
  readonly record: CorrectionRecord;
  readonly contours: Contours;
  readonly drawing: Drawing;
}

/** In λ/NA. Room for SRAFs around a whole cell. */
const USUAL_MARGIN = 2.5;

function checkClipSize(label: string, region: Box, { core, unit, pixelDbu, dbuNm }: WindowPrinter): void {
  const [least, most] = [unit, core.right - core.left - 2 * GUARD_BAND * unit - 2].map((pixels) => pixels * pixelDbu);
  const sides = [region.right - region.left, region.top - region.bottom];
  if (sides.every((side) => side >= least && side <= most)) return;
  const range = `${Math.ceil((least * dbuNm) / 10) / 100} to ${Math.floor((most * dbuNm) / 10) / 100} µm`;
  throw new InputError(
    `${label}: with this process a clip is ${range} on each side, and the area is ` +
      `${boxToUm(region, dbuNm / 1000).join(',')}. Choose another with --region.`,
  );
}

export function correct(layout: Layout, options: CorrectOptions): Correction {
  const asked = options.regionUm && regionFromUm(options.regionUm, layout.dbuUm);
  const layer = setUpLayer(layout, options, true);
  refuseEmpty(layer, asked);
  const { setup, plan } = prepareSimulator({
    ...layer.toCheck,
    // MEEF is measured by moving the fragments of the scan's own mask.
    thresholds: { ...layer.toCheck.thresholds, meef: undefined },
  });
  const simulator = new Simulator(setup);
  const { printer } = simulator;
  const region = roundBox(asked ?? growBox(layer.geometry.bounds, USUAL_MARGIN * printer.unit * printer.pixelDbu));
  checkClipSize(layer.label, region, printer);

  const window = windowAround(boxMiddle(region), plan, printer.pixelDbu);
  const clip = moveBox(region, -window.left, -window.bottom);
  const drawn = layer.view.outlinesIn(window);
  const verify = (mask: Polygons): { faults: Spot[]; contours: Contours } => ({
    faults: faultsOf(simulator.spotsIn(drawn, clip, Infinity, mask), plan.linkDbu),
    contours: contoursInWindow(printer, window, region, drawn, mask),
  });
  const quickMask = merged(printer.polygonsToDbu(printer.printCorrected(drawn).mask));
  const quick = verify(quickMask);

  const method = METHODS[options.method];
  let done = 0;
  const problem = new MaskProblem(printer, drawn, clip, quickMask, maskTargetsOf(simulator, drawn), () =>
    options.onProgress?.(++done, method.steps),
  );
  const mask = scaleToWhole(method.solve(problem), 1);
  const { faults, contours } = verify(mask);
  const polygons = placePolygons(toSimpleRings(within(mask, clip)), 1, window.left, window.bottom);

  const isAmong = (others: readonly Spot[], { box, kind }: Spot): boolean =>
    others.some((fault) => fault.kind === kind && overlap(fault.box, growBox(box, plan.linkDbu)));
  const listed = (spot: Spot): Fault => ({
    ...toMargin(moveSpot(spot, window.left, window.bottom), layer),
    severity: spot.severity ?? 'warning',
  });
  const [number, datatype] = layer.geometry.terms[0].geometry.layer.split('/').map(Number);
  const cell = cellName(layout, layer.cell);
  return {
    contours,
    drawing: { dbuUm: layout.dbuUm, cell, layers: [{ layer: number, datatype, polygons }] },
    record: {
      cell,
      layer: layer.layer,
      region_um: boxToUm(region, layout.dbuUm),
      process: setup.lithography.record,
      method: options.method,
      ...areasOf(contours),
      mask_points: polygons.xy.length / 2,
      quick: areasOf(quick.contours),
      rescued: quick.faults.filter((fault) => !isAmong(faults, fault)).map(listed),
      remaining: faults.filter((fault) => isAmong(quick.faults, fault)).map(listed),
      introduced: faults.filter((fault) => !isAmong(quick.faults, fault)).map(listed),
    },
  };
}
