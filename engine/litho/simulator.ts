import { grow } from '../base/geometry/booleans.js';
import { growBox, type Box, type Point } from '../base/geometry/box.js';
import type { Polygons } from '../base/geometry/polygons.js';
import type { Interest, Spot } from '../report/index.js';
import { drawnWindowOf, outlineOf } from './measurement/drawn-outline.js';
import { MATERIAL, type GaugeRules } from './measurement/gauge.js';
import type { Print } from './measurement/reading.js';
import type { FocusSearch } from './measures/measures.js';
import { ThroughFocus } from './optics/through-focus.js';
import { maxDefocusNm } from './process/process-schema.js';
import type { SimulatorSetup } from './simulator-setup.js';
import { printedShapesOf, type ShapeForm } from './stack/printed-shapes.js';
import type { Neighbours } from './stack/stack-checks.js';
import { Survey, type SurveyRequest } from './survey.js';
import { WindowPrinter, type PrintedWindow } from './window-printer.js';

/** In λ/NA, along the outline. A longer notch is a space between two shapes. */
const MAX_NOTCH_OUTLINE = 3.3;
/** In λ/NA: how far past its core a window tells other layers of its shapes. */
const SHAPES_MARGIN = 2;

/** Prints one window after another, and measures what prints. */
export class Simulator {
  readonly printer: WindowPrinter;
  readonly rules: GaugeRules;
  private focusSearch?: FocusSearch;

  constructor(readonly setup: SimulatorSetup) {
    this.printer = new WindowPrinter(setup.lithography, setup.dbuNm);
    const { reach, unit } = this.printer;
    this.rules = { reach, endZone: setup.endZone, maxNotchOutline: MAX_NOTCH_OUTLINE * unit };
  }

  /** `window` must be the one printed last. The marker of memory cores is in the window's database units. */
  printOf(window: PrintedWindow, coreMarker?: Polygons): Print {
    const { printer, rules } = this;
    const { limits, coreLimits } = this.setup;
    const print = {
      ...drawnWindowOf(window),
      mask: window.mask,
      unmoved: window.unmoved,
      exposure: printer.exposure,
      rules,
    };
    if (!coreLimits || !coreMarker?.xy.length) return { ...print, maxLimits: limits, limitsAt: () => limits };
    // Core markers end in the middle of lines and spaces, where gauges lie. Such gauges belong to the core.
    const core = outlineOf(printer.toPixels(grow(coreMarker, 1)));
    const [width, space] = [Math.max(limits.width, coreLimits.width), Math.max(limits.space, coreLimits.space)];
    const isInCore = (point: Point): boolean => core.sideAt(point) === MATERIAL;
    return {
      ...print,
      maxLimits: { ...limits, width, space },
      limitsAt: (point) => (isInCore(point) ? coreLimits : limits),
      isInCore,
    };
  }

  /** Prints a window's outlines, and checks them. The marker of memory cores is the first of the other masks. */
  survey(outlines: Polygons, request: SurveyRequest): Survey {
    const others = request.neighbours?.outlines;
    const { finished } = this.setup;
    const print = this.printOf(
      this.printer.printCorrected(outlines, finished && others?.[finished.index]),
      others?.at(0),
    );
    return new Survey(this.setup, this.printer, print, request);
  }

  /** The spots in an area of a print's pixels. */
  measure(print: Print, area: Box, interest: Pick<Interest, 'floor' | 'note'>, neighbours?: Neighbours): Spot[] {
    return new Survey(this.setup, this.printer, print, { area, interest, neighbours }).spots;
  }

  /** The spots that score above `floor`. The outlines, the area and the mask are in the window's database units. */
  spotsIn(outlines: Polygons, area: Box, floor: number, mask?: Polygons): Spot[] {
    const print = this.printOf(this.printer.printCorrected(outlines, mask));
    return this.measure(print, this.printer.boxToPixels(area), { floor: () => floor, note: () => undefined });
  }

  /** What another layer's checks need to know of the core of a print, and of a margin around it. */
  shapesOf(print: Print, form: ShapeForm): Float32Array {
    const { printer } = this;
    return printedShapesOf(print, printer, growBox(printer.core, SHAPES_MARGIN * printer.unit), form);
  }

  /** Adds MEEF, depth of focus and exposure latitude to spots of the last survey. */
  withCostlyMeasures(survey: Survey, spots: readonly Spot[]): Spot[] {
    const { projector, blurNm, lithography } = this.setup;
    const { model } = lithography;
    this.focusSearch ??= projector && {
      optics: new ThroughFocus(projector, model, blurNm / model.pixelNm),
      maxDefocusNm: maxDefocusNm(projector),
    };
    return survey.withCostlyMeasures(spots, this.focusSearch);
  }
}
