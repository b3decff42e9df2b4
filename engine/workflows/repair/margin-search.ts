// Looks for moves that give a weak spot more margin, on the flat outlines around it. A fault needs the least that clears
// it. Here any gain counts, so each edge in turn takes the room that it has.
import { growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import type { Spot } from '../../report/index.js';
import type { FixViolation } from './change.js';
import { hasNewFault } from './fix-checker.js';
import {
  applyMoves,
  manhattanEdgesOf,
  moveOnto,
  snapUp,
  withPushes,
  type ManhattanEdge,
  type Move,
  type WidthSpaceRules,
} from './moves.js';
import { edgesNear, partBeside } from './nearest-edges.js';
import { hasWeakerPlace, MIN_GAIN, NOISE, WANTED_GAIN, weakestAt, wideningAt, type Place } from './risks.js';
import { TRIAL_REACH, type Trial } from './trial.js';

/** Lengths are database units, from the trial's origin. */
export interface MarginInput {
  readonly trial: Trial;
  readonly place: Place;
  /** The run of weak places that it is part of. */
  readonly stretch: Box;
  /** Other places may lose margin down to this widening. */
  readonly ample: number;
  readonly rules: WidthSpaceRules;
  /** λ/NA. */
  readonly resolutionDbu: number;
  readonly linkDbu: number;
}

export interface Gain {
  readonly moves: readonly Move[];
  readonly widening: number;
  /** What the place measures then, unless it is too wide for a gauge. */
  readonly spot?: Spot;
}

const EDGES_TRIED = 6;
/** As shares of the larger of minimum width and space, longest first. */
const TRIAL_DISTANCES = [0.2, 0.1, 0.05, 0.02];

/** Whether more material (1) or less (-1) helps a kind. Both are tried for the others. */
const HELPS: Partial<Record<string, number>> = {
  pinch: 1,
  missing: 1,
  pullback: 1,
  'via-coverage': 1,
  'end-cap': 1,
  bridge: -1,
  extra: -1,
  'via-short': -1,
};

export class MarginSearch {
  /** Why the moves tried so far were rejected. */
  readonly violations: FixViolation[] = [];
  readonly start: Gain;
  private readonly edges: ManhattanEdge[];
  private readonly before: ReturnType<Trial['risksWith']>;
  private readonly largerRule: number;

  constructor(private readonly input: MarginInput) {
    const { trial, rules } = input;
    this.edges = manhattanEdgesOf(trial.checker.outlines, trial.checker.clip);
    this.largerRule = snapUp(Math.max(rules.width, rules.space), trial.grid);
    this.before = trial.risksWith([]);
    this.start = this.gainOf([], this.before);
  }

  /** Sets of moves that keep the rules in the clip, in the order in which to offer them. */
  *gains(): Iterable<Gain> {
    const { stretch, linkDbu } = this.input;
    const own = this.start.spot?.box;
    if (!own) return;
    const isLonger = [
      { x: stretch.left, y: stretch.bottom },
      { x: stretch.right, y: stretch.top },
    ].some((corner) => !holdsPoint(growBox(own, linkDbu), corner));
    // If only a part of a weak run is mended, the rest of it is the next weak spot.
    for (const span of isLonger ? [stretch, own] : [own])
      yield* this.stepsAlong(own, span)
        .filter(({ widening }) => widening >= MIN_GAIN * this.start.widening)
        .reverse();
  }

  /** Each step adds the move of one more edge. */
  private stepsAlong(box: Box, span: Box): Gain[] {
    const { trial, place, resolutionDbu } = this.input;
    const helps = HELPS[place.kind];
    const steps: Gain[] = [];
    let chosen: Move[] = [];
    for (const whole of edgesNear(box, this.edges, resolutionDbu).slice(0, EDGES_TRIED)) {
      const best = steps.at(-1) ?? this.start;
      if (best.widening >= WANTED_GAIN * this.start.widening) break;
      const edge = partBeside(span, whole, resolutionDbu, this.largerRule, trial.grid);
      const isMoved = ({ axis, at, from, to }: Move): boolean =>
        axis === edge.axis && at === edge.at && from < edge.to && edge.from < to;
      if (best.moves.some(isMoved)) continue;
      for (const way of helps ? [helps] : [1, -1]) {
        const found = this.longestMove(edge, way * edge.outwards, chosen, best.widening);
        if (!found) continue;
        // Every move leaves corners, so the earlier ones are dropped if this one does about as well alone.
        const enough = Math.min(found.gain.widening / MIN_GAIN, WANTED_GAIN * this.start.widening);
        const alone = chosen.length > 0 ? this.gainWith([found.move], Math.max(enough, best.widening)) : undefined;
        const suffices = alone !== undefined && 'moves' in alone;
        chosen = suffices ? [found.move] : [...chosen, found.move];
        steps.push(suffices ? alone : found.gain);
        break;
      }
    }
    return steps;
  }

  private longestMove(
    edge: ManhattanEdge,
    direction: number,
    chosen: readonly Move[],
    toBeat: number,
  ): { move: Move; gain: Gain } | undefined {
    for (const distance of this.distancesFor(edge)) {
      const move = moveOnto(edge, direction, distance, this.input.trial.grid);
      const gain = this.gainWith([...chosen, move], NOISE * toBeat);
      if (!gain) return undefined;
      if ('moves' in gain) return { move, gain };
      this.violations.push(gain);
    }
    return undefined;
  }

  /** Undefined if the moves keep the rules, but leave the widening below `least`. */
  private gainWith(chosen: readonly Move[], least: number): Gain | FixViolation | undefined {
    const { trial, rules, stretch, ample, resolutionDbu, linkDbu } = this.input;
    const moves = withPushes(chosen, this.edges, rules, trial.grid);
    if (!moves) return { kind: 'width-space' };
    const violation = trial.checker.violationOf(applyMoves(trial.checker.outlines, moves));
    if (violation) return violation;
    const after = trial.risksWith(moves);
    const gain = this.gainOf(moves, after);
    if (gain.widening < least) return undefined;
    if (hasNewFault(this.before.failing, after.failing, linkDbu)) return { kind: 'new-fault' };
    // At the border of what is simulated, a gauge may have moved in from outside.
    const judged = growBox(stretch, TRIAL_REACH * resolutionDbu - linkDbu);
    const risks = after.risks.filter((risk) => holdsPoint(judged, risk));
    return hasWeakerPlace(this.before.risks, risks, ample, linkDbu) ? { kind: 'weaker' } : gain;
  }

  /** Fixed shares of the rule, and the distances that remove a jog. */
  private distancesFor({ jogs }: ManhattanEdge): number[] {
    const shares = TRIAL_DISTANCES.map((share) => snapUp(share * this.largerRule, this.input.trial.grid));
    return [...new Set([...shares, ...jogs.filter((jog) => jog > 0 && jog < shares[0])])].sort((a, b) => b - a);
  }

  private gainOf(moves: readonly Move[], { risks }: ReturnType<Trial['risksWith']>): Gain {
    const { place, linkDbu } = this.input;
    return { moves, widening: wideningAt(risks, place, linkDbu), spot: weakestAt(risks, place, linkDbu)?.spot() };
  }
}
