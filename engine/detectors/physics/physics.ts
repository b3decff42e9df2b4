import { growBox } from '../../geometry/box.js';
import { refuseUnprintable, setUpLithography, type Lithography } from '../../optics/lithography.js';
import { WindowPrinter, windowFrame } from '../../optics/window-printer.js';
import type { Detector, Spot } from '../detector.js';
import type { Gauge } from './gauge.js';
import { forEachGauge } from './gauges.js';
import { ERROR_SCORE, Reader, WARNING_SCORE, type Limits, type Reading } from './readings.js';

interface Setup {
  readonly lithography: Lithography;
  readonly dbuNm: number;
  /** The layer's usual smallest width, which pullback is also judged against, and its space. */
  readonly widthNm: number;
  readonly spaceNm: number;
}

/** A line fails when it prints narrower than this share of the usual width, and a space likewise. */
const FAILING_WIDTH = 0.6;
const FAILING_SPACE = 0.7;
/** A line end fails when it falls short by this share of the width. */
const FAILING_PULLBACK = 0.5;
/** In λ/NA. A layer is held to what the optics can print, however generous or reckless its own sizes. */
const [SMALLEST_REFERENCE, LARGEST_REFERENCE] = [0.28, 0.6];
/** In λ/NA. More than the step between gauges, and less than any printable pitch. */
const LINK = 0.48;
/** In λ/NA. Part of what a class means: stored classes no longer match if it changes. */
const CLASS_REACH = 2;
/** In λ/NA. */
const SHORTEST_END_ZONE = 0.5;

function toSpot({ gauge, printed, limit, corner, score }: Reading, printer: WindowPrinter): Spot {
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
    severity: score >= ERROR_SCORE ? 'error' : score >= WARNING_SCORE ? 'warning' : undefined,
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
  trainable: false,

  prepare({ label, dbuNm, scale, process }) {
    const lithography = setUpLithography(label, scale.pitchNm, process, 'scan');
    refuseUnprintable(label, scale.pitchNm, lithography);
    const { resolutionNm } = lithography.model;
    const reference = (nm: number): number =>
      Math.max(SMALLEST_REFERENCE * resolutionNm, Math.min(LARGEST_REFERENCE * resolutionNm, nm));
    const widthNm = reference(Math.min(scale.widthNm, 1.5 * scale.spaceNm));
    return {
      plan: {
        ...windowFrame(lithography.model, dbuNm),
        linkDbu: (LINK * resolutionNm) / dbuNm,
        classReachDbu: (CLASS_REACH * resolutionNm) / dbuNm,
      },
      setup: { lithography, dbuNm, widthNm, spaceNm: reference(Math.min(scale.spaceNm, scale.widthNm)) },
      process: lithography.record,
    };
  },

  open({ lithography, dbuNm, widthNm, spaceNm }, plan) {
    const { pixelNm, resolutionNm } = lithography.model;
    const printer = new WindowPrinter(lithography, dbuNm);
    const limits: Limits = {
      width: (FAILING_WIDTH * widthNm) / pixelNm,
      space: (FAILING_SPACE * spaceNm) / pixelNm,
      pullback: (FAILING_PULLBACK * widthNm) / pixelNm,
    };
    const rules = { reach: printer.reach, endZone: Math.max(widthNm, SHORTEST_END_ZONE * resolutionNm) / pixelNm };
    const area = growBox(printer.core, plan.linkDbu / 2 / printer.pixelDbu);
    return (outlines, interest) => {
      const { fragments } = printer.printCorrected(outlines);
      const spots: Spot[] = [];
      const floorAt = (gauge: Gauge): number => interest.floor(gauge.kind, printer.toDbu(gauge));
      const reader = new Reader(printer.exposure, fragments, limits, rules, (reading) => {
        if (reading.score < WARNING_SCORE && reading.score <= floorAt(reading.gauge)) return;
        const spot = toSpot(reading, printer);
        interest.note(spot.kind, spot, spot.score);
        spots.push(spot);
      });
      forEachGauge(fragments, area, rules, (gauge) => reader.read(gauge, floorAt(gauge)));
      reader.readStrayPeaks(area);
      return spots;
    };
  },
};
