import { growBox, moveBox, scaleBox, type Box, type Point } from '../base/geometry/box.js';
import { packRings, placePolygons, type Polygons } from '../base/geometry/polygons.js';
import { InputError } from '../base/io/input-error.js';
import { WINDOW_PIXELS } from '../base/kernels/window-kernels.js';
import type { OpenLayer, WindowSize } from '../layout/index.js';
import { Exposure } from './exposure.js';
import type { Lithography } from './lithography.js';
import { assistBars } from './opc/assist-bars.js';
import { fragmentOutlines } from './opc/fragmentation.js';
import { Fragments } from './opc/fragments.js';
import { applyQuickOpc, FRAGMENT_LENGTH } from './opc/quick-opc.js';
import { Imager } from './optics/imager.js';
import type { ImagingModel } from './optics/imaging-model.js';

/** Left empty around the window, for the filters' taps and the mask's moved edges. */
const BORDER_PIXELS = 6;
/** Over 4 λ/NA. */
const HALO_PIXELS = 19;
/** In λ/NA. Wider shapes and spaces print safely, and are not looked across. */
const REACH = 0.9;

export function windowSizeOf({ pixelNm }: Pick<ImagingModel, 'pixelNm'>, dbuNm: number): WindowSize {
  if (dbuNm > pixelNm) {
    throw new InputError(
      `The layout's database unit, ${dbuNm} nm, is too coarse for a process with ${pixelNm} nm pixels.`,
    );
  }
  // The nudge keeps a whole number of units from being rounded down.
  const toDbu = (pixels: number): number => Math.floor((pixels * pixelNm) / dbuNm + 1e-6);
  return { coreDbu: toDbu(WINDOW_PIXELS - 2 * (BORDER_PIXELS + HALO_PIXELS)), haloDbu: toDbu(HALO_PIXELS) };
}

export interface PrintedWindow {
  /** The drawn shapes. */
  readonly shapes: Polygons;
  readonly fragments: Fragments;
  readonly mask: Polygons;
  /** The mask's last rings, which are not the fragments moved: assist bars, or all of a given mask. */
  readonly unmoved: Polygons;
}

const NOTHING = packRings([]);

/** Prints one window after another. It takes outlines in database units from the window's corner, and works in pixels. */
export class WindowPrinter {
  /** Holds the images of the window that this printer printed last. No other printer writes to them. */
  readonly exposure: Exposure;
  readonly pixelDbu: number;
  /** The part of the window whose image can be trusted. */
  readonly core: Box;
  /** How far widths and spaces are looked across. */
  readonly reach: number;
  /** The window itself. */
  readonly clip: Box;
  /** λ/NA, in pixels. */
  readonly unit: number;

  constructor(
    private readonly lithography: Lithography,
    readonly dbuNm: number,
  ) {
    const { model } = lithography;
    const { coreDbu, haloDbu } = windowSizeOf(model, dbuNm);
    this.exposure = new Exposure(new Imager(model), lithography);
    this.pixelDbu = model.pixelNm / dbuNm;
    this.unit = model.resolutionNm / model.pixelNm;
    this.reach = REACH * this.unit;
    const far = BORDER_PIXELS + (coreDbu + 2 * haloDbu) / this.pixelDbu;
    this.clip = { left: BORDER_PIXELS, bottom: BORDER_PIXELS, right: far, top: far };
    this.core = growBox(this.clip, -haloDbu / this.pixelDbu);
  }

  /** Exposes the drawn shapes as they are, at one focus setting or at all. */
  printAsDrawn(drawn: Polygons, focus?: number): void {
    const { imager } = this.exposure;
    imager.setMask(this.toPixels(drawn));
    if (focus === undefined) imager.exposeAll();
    else imager.expose(focus);
  }

  /** Exposes the given mask, or else the one that the quick OPC makes. The result is in pixels. */
  printCorrected(drawn: Polygons, given?: Polygons): PrintedWindow {
    const { imager } = this.exposure;
    const shapes = this.toPixels(drawn);
    const fragments = fragmentOutlines(shapes, this.clip, FRAGMENT_LENGTH * this.unit, this.reach);
    const { barRule, draftShortfall } = this.lithography;
    const unmoved = given ? this.toPixels(given) : barRule ? assistBars(fragments, barRule, this.clip) : NOTHING;
    const mask = given ? unmoved : applyQuickOpc(shapes, fragments, this.exposure, draftShortfall, unmoved);
    imager.setDrawn(shapes);
    imager.setMask(mask);
    imager.exposeAll();
    return { shapes, fragments, mask, unmoved };
  }

  /** In pixels: the drawn shapes of a window of the layer, or the mask that a scan would image there. */
  maskOf({ view, finished }: OpenLayer, window: Box, corrected: boolean): Polygons {
    const drawn = view.outlinesIn(window);
    return corrected ? this.printCorrected(drawn, finished?.view.outlinesIn(window)).mask : this.toPixels(drawn);
  }

  toDbu({ x, y }: Point): Point {
    return { x: (x - BORDER_PIXELS) * this.pixelDbu, y: (y - BORDER_PIXELS) * this.pixelDbu };
  }

  polygonsToDbu(polygons: Polygons): Polygons {
    return placePolygons(polygons, this.pixelDbu, -BORDER_PIXELS * this.pixelDbu, -BORDER_PIXELS * this.pixelDbu);
  }

  toPixel(dbu: number): number {
    return dbu / this.pixelDbu + BORDER_PIXELS;
  }

  boxToPixels(box: Box): Box {
    return moveBox(scaleBox(box, 1 / this.pixelDbu), BORDER_PIXELS, BORDER_PIXELS);
  }

  toPixels(drawn: Polygons): Polygons {
    return placePolygons(drawn, 1 / this.pixelDbu, BORDER_PIXELS, BORDER_PIXELS);
  }
}
