import { grow } from '../base/geometry/booleans.js';
import type { Box } from '../base/geometry/box.js';
import type { Polygons } from '../base/geometry/polygons.js';
import type { Interest, Spot } from '../report/index.js';
import { drawnWindowOf, outlineOf } from './measurement/drawn-outline.js';
import { MATERIAL, type Gauge, type GaugeRules } from './measurement/gauge.js';
import { forEachGauge } from './measurement/gauges.js';
import { ERROR_SCORE } from './measurement/limits.js';
import { PrintChecker } from './measurement/print-checker.js';
import type { Print, Reading } from './measurement/reading.js';
import type { SimulatorSetup } from './simulator-setup.js';
import { WindowPrinter, type PrintedWindow } from './window-printer.js';

/** In λ/NA, along the outline. A longer notch is a space between two shapes. */
const MAX_NOTCH_OUTLINE = 3.3;

/** Prints one window after another, and measures what prints. */
export class Simulator {
  readonly printer: WindowPrinter;
  readonly rules: GaugeRules;

  constructor(readonly setup: SimulatorSetup) {
    this.printer = new WindowPrinter(setup.lithography, setup.dbuNm);
    const { reach, unit } = this.printer;
    this.rules = { reach, endZone: setup.endZone, maxNotchOutline: MAX_NOTCH_OUTLINE * unit };
  }

  /** `window` must be the one printed last. The marker of memory cores is in the window's database units. */
  printOf(window: PrintedWindow, coreMarker?: Polygons): Print {
    const { printer, rules } = this;
    const { limits, coreLimits } = this.setup;
    const print = { ...drawnWindowOf(window), exposure: printer.exposure, rules };
    if (!coreLimits || !coreMarker?.xy.length) return { ...print, maxLimits: limits, limitsAt: () => limits };
    // Core markers end in the middle of lines and spaces, where gauges lie. Such gauges belong to the core.
    const core = outlineOf(printer.toPixels(grow(coreMarker, 1)));
    const [width, space] = [Math.max(limits.width, coreLimits.width), Math.max(limits.space, coreLimits.space)];
    return {
      ...print,
      maxLimits: { ...limits, width, space },
      limitsAt: (point) => (core.sideAt(point) === MATERIAL ? coreLimits : limits),
    };
  }

  /** The spots in an area of a print's pixels. */
  measure(print: Print, area: Box, interest: Pick<Interest, 'floor' | 'note'>): Spot[] {
    const { printer, rules } = this;
    const { warningScore } = this.setup.limits;
    const spots: Spot[] = [];
    const floorAt = (gauge: Gauge): number => interest.floor(gauge.kind, printer.toDbu(gauge));
    const checker = new PrintChecker(print, (reading) => {
      if (reading.score < warningScore && reading.score <= floorAt(reading.gauge)) return;
      const spot = this.toSpot(reading);
      interest.note(spot.kind, spot, spot.score);
      spots.push(spot);
    });
    forEachGauge(print, area, rules, (gauge) => checker.read(gauge, floorAt(gauge)));
    checker.readPrint(area);
    return spots;
  }

  /** The spots that score above `floor`. The outlines, the area and the mask are in the window's database units. */
  spotsIn(outlines: Polygons, area: Box, floor: number, mask?: Polygons): Spot[] {
    const print = this.printOf(this.printer.printCorrected(outlines, mask));
    return this.measure(print, this.printer.boxToPixels(area), { floor: () => floor, note: () => undefined });
  }

  private toSpot({ gauge, printed, limit, corner, score }: Reading): Spot {
    const { printer } = this;
    const { pixelNm } = this.setup.lithography.model;
    const { x, y } = printer.toDbu(gauge);
    const along = gauge.kind === 'pullback' ? printed : Math.max(gauge.drawn, limit) / 2;
    const across = Math.max(gauge.breadth, limit, 0.5) / 2;
    const halfX = Math.max(Math.abs(gauge.dx) * along + Math.abs(gauge.dy) * across, 0.25) * printer.pixelDbu;
    const halfY = Math.max(Math.abs(gauge.dy) * along + Math.abs(gauge.dx) * across, 0.25) * printer.pixelDbu;
    return {
      x,
      y,
      box: { left: x - halfX, bottom: y - halfY, right: x + halfX, top: y + halfY },
      kind: gauge.kind,
      score,
      severity: score >= ERROR_SCORE ? 'error' : score >= this.setup.limits.warningScore ? 'warning' : undefined,
      measurement: {
        printed_nm: printed * pixelNm,
        drawn_nm: gauge.drawn * pixelNm,
        limit_nm: limit * pixelNm,
        corner: corner.name,
      },
    };
  }
}
