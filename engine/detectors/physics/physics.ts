import { growBox } from '../../geometry/box.js';
import { refuseUnprintable, setUpLithography, type Lithography } from '../../optics/lithography.js';
import { WindowPrinter, windowFrame } from '../../optics/window-printer.js';
import type { Detector, Inspector, Spot } from '../detector.js';
import type { Gauge } from './gauge.js';
import { forEachGauge } from './gauges.js';
import { ERROR_SCORE, limitsFor, type Limits } from './limits.js';
import { Reader, type Reading } from './readings.js';

interface Setup {
  readonly lithography: Lithography;
  readonly dbuNm: number;
  readonly limits: Limits;
  readonly endZone: number;
}

/** In λ/NA. More than the step between gauges, and less than any printable pitch. */
const LINK = 0.48;
/** In λ/NA. Part of what a class means: stored classes no longer match if it changes. */
const CLASS_REACH = 2;
/** The pixel grid's phase moves a score by less than this. */
const PHASE_ALLOWANCE = 0.1;

function toSpot({ gauge, printed, limit, corner, score }: Reading, printer: WindowPrinter, limits: Limits): Spot {
  const { pixelNm } = printer.exposure.imager.model;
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
    severity: score >= ERROR_SCORE ? 'error' : score >= limits.warningScore ? 'warning' : undefined,
    measurement: {
      printed_nm: printed * pixelNm,
      drawn_nm: gauge.drawn * pixelNm,
      limit_nm: limit * pixelNm,
      corner: corner.name,
    },
  };
}

/** Corrects the mask, images it at the corners of the process window, and measures what prints. */
export const physics: Detector<Setup> = {
  name: 'physics',
  summary: 'Lithography simulation at the focus and dose corners. Needs no labels.',

  prepare(layer) {
    const { dbuNm } = layer;
    const lithography = setUpLithography(layer, 'scan');
    refuseUnprintable(layer, lithography);
    const { resolutionNm } = lithography.model;
    const { limits, endZone } = limitsFor(layer, lithography.model);
    return {
      plan: {
        ...windowFrame(lithography.model, dbuNm),
        linkDbu: (LINK * resolutionNm) / dbuNm,
        classReachDbu: (CLASS_REACH * resolutionNm) / dbuNm,
        safeScore: limits.warningScore - PHASE_ALLOWANCE,
      },
      setup: { lithography, dbuNm, limits, endZone },
      process: lithography.record,
    };
  },

  open({ lithography, dbuNm, limits, endZone }, plan) {
    const printer = new WindowPrinter(lithography, dbuNm);
    const rules = { reach: printer.reach, endZone };
    const area = growBox(printer.core, plan.linkDbu / 2 / printer.pixelDbu);
    const inspect: Inspector['inspect'] = (outlines, interest) => {
      const { fragments } = printer.printCorrected(outlines);
      const spots: Spot[] = [];
      const floorAt = (gauge: Gauge): number => interest.floor(gauge.kind, printer.toDbu(gauge));
      const reader = new Reader(printer.exposure, fragments, limits, rules, (reading) => {
        if (reading.score < limits.warningScore && reading.score <= floorAt(reading.gauge)) return;
        const spot = toSpot(reading, printer, limits);
        interest.note(spot.kind, spot, spot.score);
        spots.push(spot);
      });
      forEachGauge(fragments, area, rules, (gauge) => reader.read(gauge, floorAt(gauge)));
      reader.readStrayPeaks(area);
      return spots;
    };
    return { inspect };
  },
};
