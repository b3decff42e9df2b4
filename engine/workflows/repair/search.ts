// Looks for the shortest moves that clear one fault, on the flat outlines around it.
import { growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import type { Spot } from '../../report/index.js';
import type { FixViolation } from './change.js';
import { hasNewFault, type FixChecker } from './fix-checker.js';
import {
  addsMaterial,
  applyMoves,
  manhattanEdgesOf,
  moveOnto,
  roomBefore,
  snapUp,
  sweptBox,
  totalDistance,
  withPushes,
  type ManhattanEdge,
  type Move,
  type WidthSpaceRules,
} from './moves.js';
import { edgesNear, partBeside } from './nearest-edges.js';

/** Lengths are database units, from the clip's origin. */
export interface SearchInput {
  readonly checker: FixChecker;
  readonly fault: Spot;
  readonly rules: WidthSpaceRules;
  readonly grid: number;
  /** λ/NA. */
  readonly resolutionDbu: number;
  readonly linkDbu: number;
  /** Returns the spots that fail or come close to failing. */
  simulate(moves: readonly Move[]): Spot[];
}

/** An edge whose move lowers the fault's score, and the direction in which it does: 1 or -1 along its axis. */
interface CandidateEdge {
  readonly edge: ManhattanEdge;
  readonly direction: number;
  /** The fall of the fault's score per database unit moved. */
  readonly sensitivity: number;
  /** How far the edge can move before it breaks a rule to another layer. */
  readonly room: number;
}

/** How many of the nearest edges are tried at first, and how many if those give no fix. */
const EDGES_TRIED = [6, 14];
const MAX_CANDIDATES = 4;
/** As shares of the larger of minimum width and space: the move that measures sensitivity, and the moves to try. */
const PROBE = 0.25;
const TRIAL_DISTANCES = [0.05, 0.1, 0.17, 0.25, 0.35, 0.5, 0.7, 1];
/** Above this score the feature does not print at all, and the score says little about how far an edge must move. */
const BROKEN_SCORE = 2;

/** A notch's score is capped below an error, which would hide that a move helps. */
function uncappedScore({ kind, score, measurement: { printed_nm = Infinity, limit_nm = 1 } = {} }: Spot): number {
  return kind === 'bridge' ? Math.max(score, 2 - printed_nm / limit_nm) : score;
}

function subsetsOf<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: 2 ** items.length - 1 }, (_, bits) => items.filter((_, i) => (bits + 1) & (1 << i)));
}

export class MoveSearch {
  /** Why the moves tried so far were rejected. */
  readonly violations: FixViolation[] = [];
  readonly edges: ManhattanEdge[];
  private readonly before: Spot[];
  private readonly zone: Box;
  private readonly simulated = new Map<string, Spot[]>();
  private readonly largerRule: number;

  constructor(private readonly input: SearchInput) {
    const { checker, fault, linkDbu, rules, grid } = input;
    this.edges = manhattanEdgesOf(checker.outlines, checker.clip);
    this.zone = growBox(fault.box, linkDbu);
    this.largerRule = snapUp(Math.max(rules.width, rules.space), grid);
    this.before = this.spotsWith([]);
  }

  /** The shortest moves that bring the fault's score below `goal`, break no rule in the clip, and pass `accepts`. */
  shortest(goal: number, accepts: (moves: readonly Move[]) => boolean): Move[] | undefined {
    let best: Move[] | undefined;
    const tried = new Set<string>();
    for (const count of EDGES_TRIED) {
      const plans = subsetsOf(this.candidates(count)).map((candidates) => ({
        candidates,
        estimate: this.estimate(candidates, goal),
      }));
      for (const { candidates, estimate } of plans.sort(
        (a, b) => a.estimate * a.candidates.length - b.estimate * b.candidates.length,
      )) {
        const key = JSON.stringify(candidates);
        if (tried.has(key)) continue;
        tried.add(key);
        const moves = this.shortestWith(candidates, estimate, goal, best ? totalDistance(best) : Infinity);
        if (moves && (!best || this.compare(moves, best) < 0) && accepts(moves)) best = moves;
      }
      if (best) break;
    }
    return best;
  }

  /** Whether the moves that fixed another copy of the fault lie on edges here, and fix this one too. */
  worksHere(moves: readonly Move[], goal: number): boolean {
    const liesOnEdge = ({ axis, at, from, to, outwards }: Move): boolean =>
      this.edges.some(
        (edge) =>
          edge.axis === axis && edge.at === at && edge.outwards === outwards && edge.from <= from && edge.to >= to,
      );
    return moves.every(liesOnEdge) && this.works(moves, goal);
  }

  /** Orders fixes by total distance, and then by the vertices that they leave. */
  private compare(a: readonly Move[], b: readonly Move[]): number {
    const points = (moves: readonly Move[]): number => applyMoves(this.input.checker.outlines, moves).xy.length;
    return totalDistance(a) - totalDistance(b) || points(a) - points(b);
  }

  private spotsWith(moves: readonly Move[]): Spot[] {
    const key = JSON.stringify(moves.map((move) => [sweptBox(move), move.by]));
    const spots = this.simulated.get(key) ?? this.input.simulate(moves);
    this.simulated.set(key, spots);
    return spots;
  }

  private isOfFault(spot: Spot): boolean {
    return spot.kind === this.input.fault.kind && holdsPoint(this.zone, spot);
  }

  private scoreWith(moves: readonly Move[]): number {
    return this.spotsWith(moves).reduce(
      (worst, spot) => (this.isOfFault(spot) ? Math.max(worst, uncappedScore(spot)) : worst),
      0,
    );
  }

  private works(moves: readonly Move[], goal: number): boolean {
    const { checker, linkDbu } = this.input;
    let violation = checker.violationOf(applyMoves(checker.outlines, moves));
    if (!violation) {
      if (this.scoreWith(moves) >= goal) return false;
      if (
        !hasNewFault(
          this.before,
          this.spotsWith(moves).filter((spot) => !this.isOfFault(spot)),
          linkDbu,
        )
      )
        return true;
      violation = { kind: 'new-fault' };
    }
    this.violations.push(violation);
    return false;
  }

  /** The edge segments beside the fault, nearest first. */
  private nearest(count: number): ManhattanEdge[] {
    const { fault, resolutionDbu, grid } = this.input;
    return edgesNear(fault.box, this.edges, resolutionDbu)
      .slice(0, count)
      .map((edge) => partBeside(fault.box, edge, resolutionDbu, this.largerRule, grid));
  }

  /** The edges that the score is most sensitive to, found by a trial move of each in both directions. */
  private candidates(count: number): CandidateEdge[] {
    const probe = snapUp(PROBE * this.largerRule, this.input.grid);
    const { checker, fault } = this.input;
    const isGapToOtherLayer = fault.detail?.other_layer !== undefined && ['bridge', 'via-short'].includes(fault.kind);
    // Closing a gap altogether also removes its fault, but is no fix.
    const sensitivityOf = (move: Move): number =>
      !(isGapToOtherLayer && addsMaterial(move)) && checker.keepsConnectivity(applyMoves(checker.outlines, [move]))
        ? (this.scoreWith([]) - this.scoreWith([move])) / probe
        : 0;
    return this.nearest(count)
      .map((edge) =>
        [1, -1]
          .map((direction) => ({
            edge,
            direction,
            sensitivity: sensitivityOf({ ...edge, by: direction * probe }),
          }))
          .reduce((a, b) => (b.sensitivity > a.sensitivity ? b : a)),
      )
      .filter(({ sensitivity }) => sensitivity * probe > 0.002)
      .map((candidate) => ({ ...candidate, room: this.roomOf(candidate.edge, candidate.direction) }))
      .filter(({ room }) => room > 0)
      .sort((a, b) => b.sensitivity - a.sensitivity)
      .slice(0, MAX_CANDIDATES);
  }

  private roomOf(edge: ManhattanEdge, direction: number): number {
    const { checker, grid } = this.input;
    const violationsAt = (distance: number): FixViolation[] =>
      checker.interLayerViolations(applyMoves(checker.outlines, [moveOnto(edge, direction, distance, grid)]));
    let [free, blocked, violations] = [0, this.largerRule, violationsAt(this.largerRule)];
    if (violations.length === 0) return this.largerRule;
    while (blocked - free > grid) {
      const middle = free + snapUp((blocked - free) / 2, grid);
      const met = violationsAt(middle);
      if (met.length > 0) [blocked, violations] = [middle, met];
      else free = middle;
    }
    this.violations.push(...violations);
    return free;
  }

  /** How far each edge must move if the score falls linearly. */
  private estimate(candidates: readonly CandidateEdge[], goal: number): number {
    return (this.scoreWith([]) - goal) / candidates.reduce((sum, { sensitivity }) => sum + sensitivity, 0);
  }

  /** Fixed shares of the rule, plus the distances that remove a jog or just satisfy a rule that is now broken. */
  private trialDistancesFor(candidates: readonly CandidateEdge[]): number[] {
    const { rules, grid } = this.input;
    const shortfall = candidates.flatMap(({ edge, direction }) =>
      roomBefore(edge, -direction, this.edges, rules).map(({ room }) => -room),
    );
    const distances = [
      ...TRIAL_DISTANCES.map((share) => share * this.largerRule),
      ...shortfall.flatMap((length) => [length, length / 2, ...candidates.map(({ room }) => length - room)]),
    ];
    return [
      ...new Set([...distances.map((length) => snapUp(length, grid)), ...candidates.flatMap(({ edge }) => edge.jogs)]),
    ]
      .filter((length) => length > 0 && length <= this.largerRule)
      .sort((a, b) => a - b);
  }

  private shortestWith(
    candidates: readonly CandidateEdge[],
    estimate: number,
    goal: number,
    maxTotal: number,
  ): Move[] | undefined {
    const { rules, grid } = this.input;
    const movesAt = (distances: readonly number[]): Move[] | undefined =>
      withPushes(
        candidates
          .map(({ edge, direction, room }, i) =>
            moveOnto(edge, direction, Math.max(0, Math.min(distances[i], room)), grid),
          )
          .filter(({ by }) => by !== 0),
        this.edges,
        rules,
        grid,
      );
    const worksAt = (distances: readonly number[]): boolean => {
      const moves = movesAt(distances);
      if (!moves) this.violations.push({ kind: 'width-space' });
      return moves !== undefined && this.works(moves, goal);
    };
    /** The smallest distance above `low` that works, given that `high` does. */
    const bisect = (low: number, high: number, distancesAt: (distance: number) => number[]): number => {
      if (high - low > grid && !worksAt(distancesAt(high - grid))) return high;
      while (high - low > grid) {
        const middle = low + snapUp((high - low) / 2, grid);
        if (worksAt(distancesAt(middle))) high = middle;
        else low = middle;
      }
      return high;
    };
    const allAt = (distance: number): number[] => candidates.map(() => distance);

    let low = 0;
    for (const trial of this.trialDistancesFor(candidates)) {
      if (candidates.reduce((sum, { room }) => sum + Math.min(low, room), 0) >= maxTotal) return undefined;
      const isHopeless = trial < estimate / 3 && this.scoreWith([]) < BROKEN_SCORE;
      if (!isHopeless && worksAt(allAt(trial))) {
        const distances = allAt(bisect(low, trial, allAt));
        for (let i = candidates.length - 1; i >= 0 && candidates.length > 1; i--)
          distances[i] = bisect(-grid, distances[i], (distance) => distances.with(i, distance));
        return movesAt(distances);
      }
      low = trial;
    }
    return undefined;
  }
}
