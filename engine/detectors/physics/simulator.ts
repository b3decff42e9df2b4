import type { Box, Point } from '../../geometry/box.js';
import type { Polygons } from '../../geometry/polygons.js';
import type { Fragments } from '../../optics/fragments.js';
import type { Lithography } from '../../optics/lithography.js';
import { WindowPrinter } from '../../optics/window-printer.js';
import type { Interest, Spot } from '../detector.js';
import type { Gauge, GaugeRules } from './gauge.js';
import { forEachGauge } from './gauges.js';
import { ERROR_SCORE, type Limits } from './limits.js';
import { underMarker } from './memory-core.js';
import { Reader, type Reading } from './readings.js';

export interface SimulatorSetup {
  readonly lithography: Lithography;
  readonly dbuNm: number;
  readonly limits: Limits;
  /** Those under the marker of a memory core. */
  readonly coreLimits?: Limits;
  readonly endZone: number;
}

/** Prints one window after another, and measures what prints. */
export class Simulator {
  readonly printer: WindowPrinter;
  readonly rules: GaugeRules;

  constructor(readonly setup: SimulatorSetup) {
    this.printer = new WindowPrinter(setup.lithography, setup.dbuNm);
    this.rules = { reach: this.printer.reach, endZone: setup.endZone };
  }

  /** The spots of the window that was printed last, in an area of its pixels. */
  measure(fragments: Fragments, area: Box, interest: Pick<Interest, 'floor' | 'note'>, coreMarker?: Polygons): Spot[] {
    const { printer, rules } = this;
    const { limits, coreLimits = limits } = this.setup;
    const isInCore = coreMarker?.xy.length ? underMarker(printer, coreMarker) : undefined;
    const limitsAt = (point: Point): Limits => (isInCore?.(point) ? coreLimits : limits);
    const spots: Spot[] = [];
    const floorAt = (gauge: Gauge): number => interest.floor(gauge.kind, printer.toDbu(gauge));
    const reader = new Reader(printer.exposure, fragments, limitsAt, rules, (reading) => {
      if (reading.score < limits.warningScore && reading.score <= floorAt(reading.gauge)) return;
      const spot = this.toSpot(reading);
      interest.note(spot.kind, spot, spot.score);
      spots.push(spot);
    });
    forEachGauge(fragments, area, rules, (gauge) => reader.read(gauge, floorAt(gauge)));
    reader.readStrayPeaks(area);
    return spots;
  }

  /** The spots that score above `floor`. The outlines, the area and the mask are in the window's database units. */
  spotsIn(outlines: Polygons, area: Box, floor: number, mask?: Polygons): Spot[] {
    const { fragments } = this.printer.printCorrected(outlines, mask);
    return this.measure(fragments, this.printer.boxToPixels(area), { floor: () => floor, note: () => undefined });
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
