// What each gauge reads at the worst corner, and how bad that is.
import { holdsPoint, type Box, type Point } from '../../geometry/box.js';
import type { Exposure } from '../../optics/exposure.js';
import type { Fragments } from '../../optics/fragments.js';
import type { Corner } from '../../optics/process.js';
import { MATERIAL, type Gauge, type GaugeRules } from './gauge.js';
import { isSmallRing } from './island-gauges.js';
import { ERROR_SCORE, type Limits } from './limits.js';

export interface Reading {
  readonly gauge: Gauge;
  readonly printed: number;
  readonly limit: number;
  readonly corner: Corner;
  readonly score: number;
}

/** This close to a warning's score, the stretch of channel that a gauge stands for is searched for its narrowest place. */
const CLOSER_LOOK = 0.1;
/** A notch that fills in joins only what is joined already, so it stays short of an error. */
const HIGHEST_NOTCH_SCORE = 0.99;
/** A stray peak is reported once it is this share of the way to printing. */
const FAINTEST_PEAK = 0.6;
/** In pixels, from the middle of the nearest fragment. */
const STRAY_DISTANCE = 1.2;
/** Only a shape that every window sees whole can be said to be missing. In pixels. */
const LARGEST_MISSING_SHAPE = 16;

const measuresMaterial = ({ kind }: Gauge): boolean => kind === 'pinch' || kind === 'missing';

/** Reads gauges on one exposed window, and passes each reading on. */
export class Reader {
  private readonly vanished = new Map<number, boolean>();

  constructor(
    private readonly exposure: Exposure,
    private readonly fragments: Fragments,
    private readonly limitsAt: (point: Point) => Limits,
    private readonly rules: GaugeRules,
    private readonly report: (reading: Reading) => void,
  ) {}

  /** Skips a gauge that a few samples show to pass, with a score below `floor`. */
  read(gauge: Gauge, floor: number): void {
    if (gauge.kind === 'pullback') return this.readLineEnd(gauge);
    const closerLook = this.limitsAt(gauge).warningScore - CLOSER_LOOK;
    if (floor > 0 && this.scoresBelow(gauge, Math.min(floor, closerLook))) return;
    const reading = this.readSize(gauge);
    if (gauge.kind === 'pinch' && reading.printed === 0 && this.hasVanished(gauge.ring, reading.corner)) {
      return this.report({ ...reading, gauge: { ...gauge, kind: 'missing' } });
    }
    this.report(reading);
    if (reading.score >= closerLook && (gauge.kind === 'pinch' || gauge.kind === 'bridge')) this.readBeside(gauge);
  }

  /** Side lobes: material where none is drawn, and voids inside wide shapes. */
  readStrayPeaks(area: Box): void {
    const { imager, threshold, polarity, thinnest, thickest } = this.exposure;
    for (const sign of [-1, 1]) {
      for (const corner of sign < 0 ? thinnest : thickest) {
        const bright = sign * polarity;
        const level = (threshold * (1 - bright * (1 - FAINTEST_PEAK))) / corner.dose;
        for (const { x, y } of imager.strayPeaks(corner.focus, bright, level, sign < 0)) {
          const reading = this.readPeak(x, y, corner, sign);
          if (reading.score >= FAINTEST_PEAK && holdsPoint(area, reading.gauge) && !this.isBesideEdge(reading.gauge))
            this.report(reading);
        }
      }
    }
  }

  /** A peak on a hairline, or in a slit, is that feature itself. */
  private isBesideEdge(peak: Point): boolean {
    const { grid, x, y } = this.fragments;
    let isBeside = false;
    grid.forEachNear(
      peak.x,
      peak.y,
      STRAY_DISTANCE,
      (i) => (isBeside ||= Math.hypot(x[i] - peak.x, y[i] - peak.y) < STRAY_DISTANCE),
    );
    return isBeside;
  }

  private readPeak(startX: number, startY: number, corner: Corner, sign: number): Reading {
    let [x, y, peak] = [startX, startY, -Infinity];
    for (let step = 0.4; step > 0.02; step /= 2) {
      for (const [nearX, nearY] of [-step, 0, step].flatMap((dx) => [-step, 0, step].map((dy) => [x + dx, y + dy]))) {
        const value = sign * this.exposure.excess(corner, nearX, nearY);
        if (value > peak) [x, y, peak] = [nearX, nearY, value];
      }
    }
    const sizeAlong = (dx: number, dy: number): number =>
      Math.max(0, this.exposure.cutLine(corner, { x, y, dx, dy }, sign).printedLength(0, this.rules.reach));
    const printed = Math.min(sizeAlong(1, 0), sizeAlong(0, 1));
    const gauge: Gauge = {
      kind: sign > 0 ? 'extra' : 'missing',
      x,
      y,
      dx: 1,
      dy: 0,
      drawn: 0,
      breadth: printed,
      ring: -1,
    };
    return { gauge, printed, limit: 0, corner, score: ERROR_SCORE + peak / this.exposure.threshold };
  }

  private scoresBelow(gauge: Gauge, score: number): boolean {
    const isMaterial = measuresMaterial(gauge);
    const length = (2 - score) * (isMaterial ? this.limitsAt(gauge).width : this.limitsAt(gauge).space);
    for (const corner of isMaterial ? this.exposure.thinnest : this.exposure.thickest) {
      if (!this.exposure.cutLine(corner, gauge, isMaterial ? 1 : -1).printsOver(length)) return false;
    }
    return true;
  }

  private readSize(gauge: Gauge): Reading {
    const isMaterial = measuresMaterial(gauge);
    const corners = isMaterial ? this.exposure.thinnest : this.exposure.thickest;
    let corner = corners[0];
    let least = Infinity;
    for (const candidate of corners) {
      const line = this.exposure.cutLine(candidate, gauge, isMaterial ? 1 : -1);
      const length = line.printedLength(gauge.drawn, this.rules.reach);
      if (length < least) {
        least = length;
        corner = candidate;
      }
    }
    const limit = isMaterial ? this.limitsAt(gauge).width : this.limitsAt(gauge).space;
    // 0 at twice the limit, 1 at the limit, 2 where nothing is left, and beyond that by the intensity that is lacking.
    const score = 2 - (least > 0 ? least / limit : least / this.exposure.threshold);
    return {
      gauge,
      printed: Math.max(0, least),
      limit,
      corner,
      score: Math.max(0, gauge.isInNotch ? Math.min(score, HIGHEST_NOTCH_SCORE) : score),
    };
  }

  private readBeside(gauge: Gauge): void {
    const { x, y, dx, dy, breadth } = gauge;
    for (const share of breadth > 0 ? [-0.4, -0.2, 0.2, 0.4] : []) {
      const offset = share * breadth;
      this.report(this.readSize({ ...gauge, x: x - offset * dy, y: y + offset * dx, breadth: breadth / 5 }));
    }
  }

  private readLineEnd(gauge: Gauge): void {
    const limit = this.limitsAt(gauge).pullback;
    const reading = this.exposure.thinnest
      .map((corner) => {
        const printed = this.exposure.cutLine(corner, gauge, 1).distanceToPrint(3 * this.rules.endZone);
        return { gauge, printed, limit, corner, score: printed / limit };
      })
      .reduce((a, b) => (b.score > a.score ? b : a));
    if (reading.printed < Infinity) return this.report(reading);
    // If the line prints elsewhere, the gauges across it report this end. A small shape may have no such gauge.
    if (!this.hasVanished(gauge.ring, reading.corner)) return;
    const { x, y, dx, dy, breadth, ring } = gauge;
    const back = Math.min(
      this.rules.endZone,
      this.fragments.grid.cast(x, y, dx, dy, 2 * this.rules.endZone, MATERIAL) - breadth / 2,
    );
    this.report(
      this.readSize({
        kind: 'missing',
        x: x + back * dx,
        y: y + back * dy,
        dx: -dy,
        dy: dx,
        drawn: breadth,
        breadth: 2 * back,
        ring,
      }),
    );
  }

  private hasVanished(ring: number, corner: Corner): boolean {
    const { x, y, nx, ny, width, ringStarts } = this.fragments;
    let vanished = this.vanished.get(ring);
    if (vanished !== undefined) return vanished;
    vanished = isSmallRing(this.fragments, ring, LARGEST_MISSING_SHAPE);
    for (let i = ringStarts[ring]; vanished && i < ringStarts[ring + 1]; i++) {
      const depth = Math.min(width[i], this.rules.reach) / 2;
      vanished = this.exposure.excess(corner, x[i] - nx[i] * depth, y[i] - ny[i] * depth) <= 0;
    }
    this.vanished.set(ring, vanished);
    return vanished;
  }
}
