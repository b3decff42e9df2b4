import { boxAround, boxMiddle, growBox, moveBox, overlap, type Box } from '../../base/geometry/box.js';
import { packRings } from '../../base/geometry/polygons.js';
import { boxFromUm } from '../../base/units.js';
import type { LayerToCheck } from '../../detectors/index.js';
import { windowAround, type MaskView, type OpenLayer, type WindowPlan } from '../../layout/index.js';
import {
  contoursInWindow,
  prepareSimulator,
  processOf,
  ProcessWindowSweep,
  Simulator,
  type PrintedWindow,
} from '../../litho/index.js';
import { worstOf, type Finding, type Picture, type ProcessWindow, type Spot } from '../../report/index.js';
import { PictureFrame } from './picture-frame.js';

/** In λ/NA. */
const USUAL_SIDE = 5;
const SAMPLES_PER_SIDE = 90;

/** Simulates the surroundings of one layer's markers. */
export class PrintExplainer {
  readonly processName: string;
  private readonly simulator: Simulator;
  readonly plan: WindowPlan;
  private sweep?: ProcessWindowSweep;

  constructor(
    readonly layer: OpenLayer & { toCheck: LayerToCheck },
    /** The marker layer of the memory cores. */
    private readonly coreMarker?: MaskView,
  ) {
    const { setup, plan } = prepareSimulator(layer.toCheck);
    [this.simulator, this.plan, this.processName] = [new Simulator(setup), plan, setup.lithography.record.name];
  }

  /** The contours around another detector's marker. Nothing if the frame is larger than a window. */
  contoursIn(frame: PictureFrame): Pick<Picture, 'printed' | 'band'> | undefined {
    const { printer } = this.simulator;
    const region = frame.boxInDbu(printer.dbuNm);
    if (region.right - region.left > 0.9 * this.plan.coreDbu) return undefined;
    const window = windowAround(boxMiddle(region), this.plan, printer.pixelDbu);
    this.printAt(window);
    return this.traced(frame, window);
  }

  /** A site's marker lies at the site, so its fault is looked for in all its box. */
  explain(
    marker: Finding,
    isSite: boolean,
    withWindow: boolean,
  ): { frame: PictureFrame; picture: Omit<Picture, 'drawn'>; window?: ProcessWindow } {
    const { simulator, plan, layer } = this;
    const { printer } = simulator;
    const { dbuNm, pixelDbu, unit } = printer;
    const at = { x: (1000 * marker.x_um) / dbuNm, y: (1000 * marker.y_um) / dbuNm };
    const window = windowAround(at, plan, pixelDbu);
    const printed = this.printAt(window);
    const print = simulator.printOf(printed, this.coreMarker?.outlinesIn(window));
    const searched = isSite ? boxFromUm(marker.box_um, layer.geometry.dbuUm) : boxAround(at, plan.linkDbu);
    const area = overlap(
      printer.boxToPixels(moveBox(searched, -window.left, -window.bottom)),
      growBox(printer.core, -USUAL_SIDE * unit),
    );
    const spots =
      area && (isSite || withWindow) ? simulator.measure(print, area, { floor: () => 0, note: () => undefined }) : [];
    const own = spots.filter(({ kind }) => kind === marker.kind && marker.other_layer === undefined);
    const spot: Spot | undefined = own.length > 0 ? worstOf(own) : undefined;
    const middle = isSite && spot ? { x: spot.x + window.left, y: spot.y + window.bottom } : at;
    const frame = new PictureFrame(
      { x: middle.x * dbuNm, y: middle.y * dbuNm },
      Math.round(USUAL_SIDE * unit * pixelDbu * dbuNm),
    );
    const picture = { side_nm: frame.sideNm, ...this.traced(frame, window) };
    // A crowd's gauges would each be read at every focus and dose.
    if (!withWindow || !spot || !ProcessWindowSweep.covers(spot) || print.fragments.grid.isCrowded)
      return { frame, picture };
    this.sweep ??= new ProcessWindowSweep(simulator, processOf(layer.toCheck));
    return { frame, picture, window: this.sweep.around(spot, plan.linkDbu, printed, print) };
  }

  private printAt(window: Box): PrintedWindow {
    const { view, finished } = this.layer;
    return this.simulator.printer.printCorrected(view.outlinesIn(window), finished?.view.outlinesIn(window));
  }

  private traced(frame: PictureFrame, window: Box): Pick<Picture, 'printed' | 'band'> {
    const { printer } = this.simulator;
    const step = Math.min(1 / 2, frame.sideNm / printer.dbuNm / printer.pixelDbu / SAMPLES_PER_SIDE);
    const { printed, band } = contoursInWindow(
      printer,
      window,
      frame.boxInDbu(printer.dbuNm),
      packRings([]),
      packRings([]),
      step,
    );
    return { printed: frame.ringsOf(printed), band: frame.ringsOf(band) };
  }
}
