// Looks for the shortest moves that clear one fault, on the flat outlines around it.
import { boxMiddle, growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Spot } from '../../report/index.js';
import type { Harm } from './change.js';
import { hasNewFault, type Drawn } from './harm.js';
import {
  applyMoves,
  moveOnto,
  partOf,
  patchOf,
  roomBefore,
  sidesOf,
  snapUp,
  totalDistance,
  withPushes,
  type Move,
  type Rules,
  type Side,
} from './moves.js';

/** In the database units of one window. */
export interface Setting {
  readonly drawn: Drawn;
  readonly fault: Spot;
  readonly rules: Rules;
  readonly grid: number;
  /** λ/NA. */
  readonly unit: number;
  readonly link: number;
  /** The spots that are near failing, or fail. */
  simulate(outlines: Polygons): Spot[];
}

/** A side, and the way that it should go. */
interface Lever {
  readonly side: Side;
  readonly way: number;
  /** By how much the fault's score falls for each unit. */
  readonly gain: number;
  /** How far it can go before it harms another layer. */
  readonly room: number;
}

/** In λ/NA: how far from the fault an edge may lie, and how far past the fault a long one moves. */
const [SIDE_REACH, OVERHANG] = [1.3, 0.4];
/** The nearest sides are tried first, and the next ones only if those fail. */
const SIDES_TRIED = [6, 14];
const MAX_LEVERS = 4;
/** As shares of the larger rule. */
const PROBE = 0.25;
const RUNGS = [0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.7, 1];
/** Scores past this count missing light, and say little of how far an edge must go. */
const BROKEN_SCORE = 2;

/** A notch's score stops short of an error, which would hide that a move helps. */
function uncappedScore({ kind, score, measurement: { printed_nm = Infinity, limit_nm = 1 } = {} }: Spot): number {
  return kind === 'bridge' ? Math.max(score, 2 - printed_nm / limit_nm) : score;
}

function subsetsOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: 2 ** items.length - 1 }, (_, bits) => items.filter((_, i) => (bits + 1) & (1 << i)));
}

export class Search {
  /** Why moves that were tried could not be taken. */
  readonly harms: Harm[] = [];
  readonly sides: Side[];
  private readonly before: Spot[];
  private readonly zone: Box;
  private readonly simulated = new Map<string, Spot[]>();
  private readonly least: number;

  constructor(private readonly setting: Setting) {
    const { drawn, fault, link, rules, grid } = setting;
    this.sides = sidesOf(drawn.outlines, drawn.clip);
    this.zone = growBox(fault.box, link);
    this.least = snapUp(Math.max(rules.width, rules.space), grid);
    this.before = this.spotsWith([]);
  }

  /** Moves that bring the fault's score below `goal`, do no harm here, and that `accepts`. */
  shortest(goal: number, accepts: (moves: readonly Move[]) => boolean): Move[] | undefined {
    let best: Move[] | undefined;
    const tried = new Set<string>();
    for (const count of SIDES_TRIED) {
      const plans = subsetsOf(this.levers(count)).map((levers) => ({ levers, guess: this.guess(levers, goal) }));
      for (const { levers, guess } of plans.sort((a, b) => a.guess * a.levers.length - b.guess * b.levers.length)) {
        const key = JSON.stringify(levers);
        if (tried.has(key)) continue;
        tried.add(key);
        const moves = this.shortestWith(levers, guess, goal, best ? totalDistance(best) : Infinity);
        if (moves && (!best || this.compare(moves, best) < 0) && accepts(moves)) best = moves;
      }
      if (best) break;
    }
    return best;
  }

  /** Whether moves that were found elsewhere fit these sides, and work. */
  suits(moves: readonly Move[], goal: number): boolean {
    const liesOnSide = ({ axis, at, from, to, outwards }: Move): boolean =>
      this.sides.some(
        (side) =>
          side.axis === axis && side.at === at && side.outwards === outwards && side.from <= from && side.to >= to,
      );
    return moves.every(liesOnSide) && this.works(moves, goal);
  }

  /** Of two equally short fixes, the one that leaves fewer corners. */
  private compare(a: readonly Move[], b: readonly Move[]): number {
    const points = (moves: readonly Move[]): number => applyMoves(this.setting.drawn.outlines, moves).xy.length;
    return totalDistance(a) - totalDistance(b) || points(a) - points(b);
  }

  private spotsWith(moves: readonly Move[]): Spot[] {
    const key = JSON.stringify(moves.map((move) => [patchOf(move), move.by]));
    const spots = this.simulated.get(key) ?? this.setting.simulate(applyMoves(this.setting.drawn.outlines, moves));
    this.simulated.set(key, spots);
    return spots;
  }

  private isOfFault(spot: Spot): boolean {
    return spot.kind === this.setting.fault.kind && holdsPoint(this.zone, spot);
  }

  private scoreWith(moves: readonly Move[]): number {
    return this.spotsWith(moves).reduce(
      (worst, spot) => (this.isOfFault(spot) ? Math.max(worst, uncappedScore(spot)) : worst),
      0,
    );
  }

  private works(moves: readonly Move[], goal: number): boolean {
    const { drawn, link } = this.setting;
    let harm = drawn.harmOf(applyMoves(drawn.outlines, moves));
    if (!harm) {
      if (this.scoreWith(moves) >= goal) return false;
      if (
        !hasNewFault(
          this.before,
          this.spotsWith(moves).filter((spot) => !this.isOfFault(spot)),
          link,
        )
      )
        return true;
      harm = { kind: 'fault' };
    }
    this.harms.push(harm);
    return false;
  }

  /** The stretches beside the fault, nearest first. */
  private nearest(count: number): Side[] {
    const { fault, unit, grid } = this.setting;
    const { left, bottom, right, top } = growBox(fault.box, OVERHANG * unit);
    const distanceFrom = (box: Box, side: Side): number => {
      const own = patchOf({ ...side, by: 0 });
      return Math.hypot(
        Math.max(0, own.left - box.right, box.left - own.right),
        Math.max(0, own.bottom - box.top, box.bottom - own.top),
      );
    };
    const { x, y } = boxMiddle(fault.box);
    const rankOf = (side: Side): number =>
      distanceFrom(fault.box, side) + distanceFrom({ left: x, bottom: y, right: x, top: y }, side) / 4;
    return this.sides
      .filter((side) => distanceFrom(fault.box, side) < SIDE_REACH * unit)
      .sort((a, b) => rankOf(a) - rankOf(b))
      .slice(0, count)
      .map((side) => {
        const [from, to] = side.axis === 'x' ? [bottom, top] : [left, right];
        return partOf(side, from, to, this.least, grid);
      });
  }

  /** Those that help most, by a trial of each side in both ways. */
  private levers(count: number): Lever[] {
    const probe = snapUp(PROBE * this.least, this.setting.grid);
    const { drawn } = this.setting;
    // Closing a gap altogether takes its fault away too.
    const gainOf = (move: Move): number =>
      drawn.isConnectedAs(applyMoves(drawn.outlines, [move]))
        ? (this.scoreWith([]) - this.scoreWith([move])) / probe
        : 0;
    return this.nearest(count)
      .map((side) =>
        [1, -1]
          .map((way) => ({
            side,
            way,
            gain: gainOf({ ...side, by: way * probe }),
          }))
          .reduce((a, b) => (b.gain > a.gain ? b : a)),
      )
      .filter(({ gain }) => gain * probe > 0.002)
      .map((lever) => ({ ...lever, room: this.roomOf(lever.side, lever.way) }))
      .filter(({ room }) => room > 0)
      .sort((a, b) => b.gain - a.gain)
      .slice(0, MAX_LEVERS);
  }

  private roomOf(side: Side, way: number): number {
    const { drawn, grid } = this.setting;
    const harmsAt = (distance: number): Harm[] =>
      drawn.harmsToOtherLayers(applyMoves(drawn.outlines, [moveOnto(side, way, distance, grid)]));
    let [free, blocked, harms] = [0, this.least, harmsAt(this.least)];
    if (harms.length === 0) return this.least;
    while (blocked - free > grid) {
      const middle = free + snapUp((blocked - free) / 2, grid);
      const met = harmsAt(middle);
      if (met.length > 0) [blocked, harms] = [middle, met];
      else free = middle;
    }
    this.harms.push(...harms);
    return free;
  }

  /** How far each must go, if the score fell in a straight line. */
  private guess(levers: readonly Lever[], goal: number): number {
    return (this.scoreWith([]) - goal) / levers.reduce((sum, { gain }) => sum + gain, 0);
  }

  /** Even steps, and the distances at which a step in the outline goes or a broken rule is met. */
  private rungsFor(levers: readonly Lever[]): number[] {
    const { rules, grid } = this.setting;
    const lacking = levers.flatMap(({ side, way }) =>
      roomBefore(side, -way, this.sides, rules).map(({ room }) => -room),
    );
    const rungs = [
      ...RUNGS.map((share) => share * this.least),
      ...lacking.flatMap((length) => [length, length / 2, ...levers.map(({ room }) => length - room)]),
    ];
    return [...new Set([...rungs.map((length) => snapUp(length, grid)), ...levers.flatMap(({ side }) => side.steps)])]
      .filter((length) => length > 0 && length <= this.least)
      .sort((a, b) => a - b);
  }

  private shortestWith(levers: readonly Lever[], guess: number, goal: number, longest: number): Move[] | undefined {
    const { rules, grid } = this.setting;
    const movesAt = (distances: readonly number[]): Move[] | undefined =>
      withPushes(
        levers
          .map(({ side, way, room }, i) => moveOnto(side, way, Math.max(0, Math.min(distances[i], room)), grid))
          .filter(({ by }) => by !== 0),
        this.sides,
        rules,
        grid,
      );
    const worksAt = (distances: readonly number[]): boolean => {
      const moves = movesAt(distances);
      if (!moves) this.harms.push({ kind: 'rule' });
      return moves !== undefined && this.works(moves, goal);
    };
    /** The least distance above `low` that works, given that `high` does. */
    const bisect = (low: number, high: number, distancesAt: (distance: number) => number[]): number => {
      if (high - low > grid && !worksAt(distancesAt(high - grid))) return high;
      while (high - low > grid) {
        const middle = low + snapUp((high - low) / 2, grid);
        if (worksAt(distancesAt(middle))) high = middle;
        else low = middle;
      }
      return high;
    };
    const alike = (distance: number): number[] => levers.map(() => distance);

    let low = 0;
    for (const rung of this.rungsFor(levers)) {
      if (levers.reduce((sum, { room }) => sum + Math.min(low, room), 0) >= longest) return undefined;
      const isHopeless = rung < guess / 3 && this.scoreWith([]) < BROKEN_SCORE;
      if (!isHopeless && worksAt(alike(rung))) {
        const distances = alike(bisect(low, rung, alike));
        for (let i = levers.length - 1; i >= 0 && levers.length > 1; i--)
          distances[i] = bisect(-grid, distances[i], (distance) => distances.with(i, distance));
        return movesAt(distances);
      }
      low = rung;
    }
    return undefined;
  }
}
