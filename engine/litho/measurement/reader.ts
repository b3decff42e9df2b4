// Judges one exposed window: first by the gauges of the drawing, then by what the print itself shows.
import type { Box, Point } from '../../base/geometry/box.js';
import { Connectivity } from './connectivity.js';
import { pointOn, type Cut } from './drawn-outline.js';
import { MATERIAL, sideOf, SPACE, type Gauge } from './gauge.js';
import { ERROR_SCORE } from './limits.js';
import { LineEnds } from './line-ends.js';
import { limitOn, readSize, worstCorners, type Print, type Reading } from './reading.js';
import { readSaddles } from './saddles.js';
import { readStrayPeaks } from './stray-peaks.js';
import { WorstNearby } from './worst-nearby.js';

/** This close to a warning's score, a channel's narrowest place is searched for. */
const CLOSER_LOOK = 0.1;
/** A notch that fills in joins only what is joined already, so it stays short of an error. */
const HIGHEST_NOTCH_SCORE = 0.99;
/** A saddle that is worse than a gauge beside it by less than this is the same reading. */
const SAME_SCORE = 0.02;

/** Passes each reading on. */
export class Reader {
  private readonly connectivity: Connectivity;
  private readonly lineEnds: LineEnds;
  private readonly closerLook: number;
  private readonly reported = new WorstNearby();
  /** Places that print wrongly and gave no error. A connection may be lost or made there all the same. */
  private readonly doubts: Point[] = [];

  constructor(
    private readonly print: Print,
    private readonly onReading: (reading: Reading) => void,
  ) {
    this.connectivity = new Connectivity(print);
    this.closerLook = print.widestLimits.warningScore - CLOSER_LOOK;
    this.lineEnds = new LineEnds(print, this.connectivity, this.closerLook);
  }

  /** Skips a gauge that a few samples show to pass, with a score below `floor`. */
  read(gauge: Gauge, floor: number): void {
    if (gauge.kind === 'pullback') {
      for (const one of this.lineEnds.read(gauge))
        if (one.gauge === gauge) this.onReading(one);
        else this.report(one);
      return;
    }
    if (floor > 0 && this.scoresBelow(gauge, Math.min(floor, this.closerLook))) return;
    const reading = readSize(this.print, gauge);
    if (reading.score < this.closerLook || gauge.kind === 'missing' || gauge.kind === 'extra')
      return this.report(reading);

    const side = sideOf(gauge);
    const hasVanished = reading.printed === 0 && this.connectivity.hasVanished(gauge.ring, side, reading.corner);
    if (hasVanished && side === MATERIAL) return this.report({ ...reading, gauge: { ...gauge, kind: 'missing' } });
    const { outline, rules } = this.print;
    if (gauge.breadth === 0 && reading.printed > 0 && this.isNearEnd(gauge)) return;
    const highest = hasVanished ? Infinity : this.highestScoreAcross(outline.cutThrough(gauge, side, rules.reach));
    if (highest < ERROR_SCORE && reading.score >= ERROR_SCORE) this.doubts.push(gauge);
    if (highest === 0) return;
    for (const one of [reading, ...this.readBeside(gauge)])
      this.report({ ...one, score: Math.min(one.score, highest) });
  }

  /** After the gauges: the necks, gaps, shorts, opens and side lobes that none of them has told of. */
  readPrint(area: Box, floor = this.print.widestLimits.warningScore - SAME_SCORE): void {
    const { print, connectivity, reported, doubts } = this;
    for (const { cut, isInDoubt, ...reading } of readSaddles(print, area, floor)) {
      const score = isInDoubt ? 0 : Math.min(reading.score, this.highestScoreAcross(cut));
      if (score < ERROR_SCORE && reading.score >= ERROR_SCORE) doubts.push(reading.gauge);
      const known = reported.scoreAt(reading.gauge, sideOf(reading.gauge));
      if (score > floor && (score > known + SAME_SCORE || (score >= ERROR_SCORE && known < ERROR_SCORE)))
        this.report({ ...reading, score });
    }
    for (const cut of [...connectivity.suspectsIn(area), ...doubts.flatMap((at) => connectivity.suspectsAround(at))]) {
      if (reported.scoreAt(pointOn(cut, cut.length / 2), cut.side) >= ERROR_SCORE) continue;
      const reading = connectivity.read(cut);
      if (reading) this.report(reading);
    }
    for (const reading of readStrayPeaks(print, area)) this.onReading(reading);
  }

  private report(reading: Reading): void {
    if (reading.score >= this.closerLook) this.reported.add(reading.gauge, sideOf(reading.gauge), reading.score);
    this.onReading(reading);
  }

  /** There a line narrows by rounding, also between two corners. A true neck is a saddle as well. */
  private isNearEnd(gauge: Gauge): boolean {
    const { outline, rules } = this.print;
    const { x, y, dx, dy } = gauge;
    return [1, -1].some((way) => outline.grid.cast(x, y, -way * dy, way * dx, rules.endZone, sideOf(gauge)) < Infinity);
  }

  /** A bump or a dent too shallow to be a line or a space is no fault, and a short notch no error. */
  private highestScoreAcross(cut: Cut | undefined): number {
    const { outline, rules } = this.print;
    const pocket = cut && outline.pocketOf(cut, rules.longestNotch);
    if (!pocket) return Infinity;
    if (outline.depthOf(pocket, cut) < this.print.limitsAt(cut).pullback) return 0;
    return cut.side === SPACE ? HIGHEST_NOTCH_SCORE : Infinity;
  }

  private scoresBelow(gauge: Gauge, score: number): boolean {
    const { exposure } = this.print;
    const side = sideOf(gauge);
    const length = (2 - score) * limitOn(side, this.print.limitsAt(gauge));
    for (const corner of worstCorners(side, exposure)) {
      if (!exposure.cutLine(corner, gauge, -side).printsOver(length, gauge.drawn)) return false;
    }
    return true;
  }

  /** Along the stretch of channel that a gauge stands for. */
  private readBeside(gauge: Gauge): Reading[] {
    const { x, y, dx, dy, breadth } = gauge;
    return (breadth > 0 ? [-0.4, -0.2, 0.2, 0.4] : []).map((share) =>
      readSize(this.print, {
        ...gauge,
        x: x - share * breadth * dy,
        y: y + share * breadth * dx,
        breadth: breadth / 5,
      }),
    );
  }
}
