// Checks one exposed window: first the CDs at the gauges of the drawing, then the topology of the print itself.
import { holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import { strikeShorter } from './clear-gauges.js';
import { Connectivity } from './connectivity.js';
import { pointOn, type Cut } from './drawn-outline.js';
import type { GaugeTable } from './gauge-table.js';
import { MATERIAL, sideOf, SPACE, type Gauge } from './gauge.js';
import { ERROR_SCORE } from './limits.js';
import { LineEnds } from './line-ends.js';
import { limitOn, readSize, worstCorners, type Print, type Reading } from './reading.js';
import { readSaddles } from './saddles.js';
import { readSideLobes } from './side-lobes.js';
import { WorstNearby } from './worst-nearby.js';

/** This close to a warning's score, a channel's narrowest place is searched for. */
const REFINE_MARGIN = 0.1;
/** A notch that fills in joins only what is joined already, so it stays short of an error. */
const MAX_NOTCH_SCORE = 0.99;
/** A saddle that is worse than a gauge beside it by less than this is the same reading. */
const SAME_SCORE = 0.02;

/** Gauges are tried together, against the floor of that moment. It rises fast at first, so the first batches are small. */
const [FIRST_BATCH, MAX_BATCH] = [32, 1024];

/** Passes each reading to `onReading`. */
export class PrintChecker {
  private readonly connectivity: Connectivity;
  private readonly lineEnds: LineEnds;
  private readonly refineAbove: number;
  private readonly reported = new WorstNearby();
  /** Places that print wrongly and gave no error. A connection may be lost or made there all the same. */
  private readonly unresolved: Point[] = [];

  constructor(
    private readonly print: Print,
    private readonly onReading: (reading: Reading) => void,
  ) {
    this.connectivity = new Connectivity(print);
    this.refineAbove = print.maxLimits.warningScore - REFINE_MARGIN;
    this.lineEnds = new LineEnds(print, this.connectivity, this.refineAbove);
  }

  /** Reads the gauges that lie in an area, each with the floor at its place. */
  readAll(gauges: GaugeTable, area: Box, floorAt: (kind: string, place: Point) => number): void {
    const { print, refineAbove } = this;
    const { x, y, count } = gauges;
    const place = { x: 0.5, y: 0.5 };
    const room = new Float64Array(Math.min(count, MAX_BATCH));
    for (let first = 0, size = FIRST_BATCH; first < count; first += size, size = Math.min(2 * size, MAX_BATCH)) {
      const lengths = room.subarray(0, Math.min(size, count - first)).fill(0);
      for (let k = 0, i = first; k < lengths.length; k++, i++) {
        place.x = x[i];
        place.y = y[i];
        if (gauges.isOfOneEdge(i) || !holdsPoint(area, place)) continue;
        const floor = floorAt(gauges.kindOf(i), place);
        if (floor > 0)
          lengths[k] = (2 - Math.min(floor, refineAbove)) * limitOn(gauges.sideOf(i), print.limitsAt(place));
      }
      strikeShorter(print.exposure, gauges, first, lengths);
      for (let k = 0; k < lengths.length; k++) {
        const gauge = lengths[k] === 0 && gauges.at(first + k);
        if (gauge && holdsPoint(area, gauge)) this.read(gauge, floorAt(gauge.kind, gauge));
      }
    }
  }

  /** Skips a gauge that a few samples show to pass, with a score below `floor`. */
  read(gauge: Gauge, floor: number): void {
    if (gauge.kind === 'pullback') {
      for (const one of this.lineEnds.read(gauge))
        if (one.gauge === gauge) this.onReading(one);
        else this.report(one);
      return;
    }
    if (floor > 0 && this.scoresBelow(gauge, Math.min(floor, this.refineAbove))) return;
    const reading = readSize(this.print, gauge);
    if (reading.score < this.refineAbove || gauge.kind === 'missing' || gauge.kind === 'extra')
      return this.report(reading);

    const side = sideOf(gauge);
    const hasVanished = reading.printed === 0 && this.connectivity.hasVanished(gauge.ring, side, reading.corner);
    if (hasVanished && side === MATERIAL) return this.report({ ...reading, gauge: { ...gauge, kind: 'missing' } });
    const { outline, rules } = this.print;
    if (gauge.breadth === 0 && reading.printed > 0 && this.isNearEnd(gauge)) return;
    const highest = hasVanished ? Infinity : this.maxScoreAcross(outline.cutThrough(gauge, side, rules.reach));
    if (highest < ERROR_SCORE && reading.score >= ERROR_SCORE) this.unresolved.push(gauge);
    if (highest === 0) return;
    for (const one of [reading, ...this.readBeside(gauge)])
      this.report({ ...one, score: Math.min(one.score, highest) });
  }

  /** After the gauges: the necks, gaps, shorts, opens and side lobes that no gauge has reported. */
  readPrint(area: Box, floor = this.print.maxLimits.warningScore - SAME_SCORE): void {
    const { print, connectivity, reported, unresolved } = this;
    for (const { cut, isUnresolved, ...reading } of readSaddles(print, area, floor)) {
      const score = isUnresolved ? 0 : Math.min(reading.score, this.maxScoreAcross(cut));
      if (score < ERROR_SCORE && reading.score >= ERROR_SCORE) unresolved.push(reading.gauge);
      const known = reported.scoreAt(reading.gauge, sideOf(reading.gauge));
      if (score > floor && (score > known + SAME_SCORE || (score >= ERROR_SCORE && known < ERROR_SCORE)))
        this.report({ ...reading, score });
    }
    for (const cut of [
      ...connectivity.candidateCutsIn(area),
      ...unresolved.flatMap((at) => connectivity.candidateCutsAround(at)),
    ]) {
      if (reported.scoreAt(pointOn(cut, cut.length / 2), cut.side) >= ERROR_SCORE) continue;
      const reading = connectivity.read(cut);
      if (reading) this.report(reading);
    }
    for (const reading of readSideLobes(print, area)) this.onReading(reading);
  }

  /** What a gauge that passes reads. */
  readingAt(gauge: Gauge): Reading {
    const ofEnd = gauge.kind === 'pullback' ? this.lineEnds.read(gauge).at(0) : undefined;
    return ofEnd ?? readSize(this.print, gauge);
  }

  /** Whether a gauge could ever give an error. One across a bump, a short notch or a line's rounded end cannot. */
  canFail(gauge: Gauge): boolean {
    if (gauge.kind !== 'pinch' && gauge.kind !== 'bridge') return true;
    if (gauge.breadth === 0 && this.isNearEnd(gauge)) return false;
    const { outline, rules } = this.print;
    return this.maxScoreAcross(outline.cutThrough(gauge, sideOf(gauge), rules.reach)) === Infinity;
  }

  private report(reading: Reading): void {
    if (reading.score >= this.refineAbove) this.reported.add(reading.gauge, sideOf(reading.gauge), reading.score);
    this.onReading(reading);
  }

  /** Near its end a line narrows by corner rounding. A true neck there is a saddle too, and is found as one. */
  private isNearEnd(gauge: Gauge): boolean {
    const { outline, rules } = this.print;
    const { x, y, dx, dy } = gauge;
    return [1, -1].some((way) => outline.grid.cast(x, y, -way * dy, way * dx, rules.endZone, sideOf(gauge)) < Infinity);
  }

  /** A bump or a dent too shallow to be a line or a space is no fault, and a short notch no error. */
  private maxScoreAcross(cut: Cut | undefined): number {
    const { outline, rules } = this.print;
    const pocket = cut && outline.pocketOf(cut, rules.maxNotchOutline);
    if (!pocket) return Infinity;
    if (outline.depthOf(pocket, cut) < this.print.limitsAt(cut).pullback) return 0;
    return cut.side === SPACE ? MAX_NOTCH_SCORE : Infinity;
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

  /** Further readings along the stretch of channel that a gauge stands for. */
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
