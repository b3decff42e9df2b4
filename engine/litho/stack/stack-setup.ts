// A layer's checks against other layers, as plain data for the workers. Lengths are pixels.
import type { Point } from '../../base/geometry/box.js';
import type { Detail, StackCheck } from '../../report/index.js';
import type { Gauge } from '../measurement/gauge.js';
import type { Limits, Thresholds } from '../measurement/limits.js';
import type { ShapeForm } from './printed-shapes.js';

export interface StackLimits {
  /** Shares of the via's area and of the gate's drawn length. */
  readonly viaCoverage: number;
  readonly gateLength: number;
  readonly viaSpace: number;
  readonly endCap: number;
  readonly colourSpace: number;
  /** A via's space or an end cap that is this much above its limit scores 0. */
  readonly room: number;
}

export interface StackRule {
  readonly check: StackCheck['check'];
  readonly overlay: number;
  readonly limits: StackLimits;
  /** Which of the vias that land on no layer are this one's fault. */
  readonly strays: 'all' | 'near' | 'none';
  /** Numbers of drawn masks: the other layer's first. A via's alternatives follow, or the gate layer without fill. */
  readonly masks: readonly number[];
  /** What each of the rule's spots has. */
  readonly otherMasks: readonly number[];
  readonly detail: Detail;
}

const FAILING_COVERAGE_PERCENT = 45;
const FAILING_GATE_LENGTH_PERCENT = 35;
/** As shares of the layer's reference width. */
const [FAILING_END_CAP, ROOM] = [0.2, 0.3];
/** As a share of the limit within one mask, which must also allow for light that bridges a space. */
const FAILING_COLOUR_SPACE = 0.5;

export const formFor = ({ check }: Pick<StackCheck, 'check'>): ShapeForm => (check === 'via' ? 'vias' : 'edges');

/** The rules, and the drawn masks that they need after the `known` ones. */
export function stackRulesOf(
  checks: readonly StackCheck[],
  thresholds: Thresholds,
  own: Limits,
  pixelNm: number,
  known: readonly string[],
): { rules: StackRule[]; masks: string[] } {
  const pixels = (nm: number | undefined): number | undefined => nm && nm / pixelNm;
  const limits: StackLimits = {
    viaCoverage: (thresholds.viaCoveragePercent ?? FAILING_COVERAGE_PERCENT) / 100,
    gateLength: (thresholds.gateLengthPercent ?? FAILING_GATE_LENGTH_PERCENT) / 100,
    viaSpace: pixels(thresholds.viaSpaceNm) ?? 0,
    endCap: pixels(thresholds.endCapNm) ?? FAILING_END_CAP * own.reference,
    colourSpace: pixels(thresholds.colourSpaceNm) ?? FAILING_COLOUR_SPACE * own.space,
    room: ROOM * own.reference,
  };
  const masks = [...known];
  const numberOf = (mask: string): number => (masks.includes(mask) ? masks.indexOf(mask) : masks.push(mask) - 1);
  const rules = checks.map(
    ({ check, mask, other_layer, overlay_nm, alternatives = [], reports_strays, lacks_landing, drawn }): StackRule => {
      const numbers = (drawn ? drawn.toReversed() : [mask, ...alternatives]).map(numberOf);
      return {
        check,
        overlay: overlay_nm / pixelNm,
        // A cut mask ends a line square, with no pullback to allow for.
        limits: drawn?.[0].includes(' NOT ') && thresholds.endCapNm === undefined ? { ...limits, endCap: 0 } : limits,
        strays: reports_strays ? (lacks_landing ? 'near' : 'all') : 'none',
        masks: numbers,
        otherMasks: numbers.slice(0, 1),
        detail: { other_layer, overlay_nm },
      };
    },
  );
  return { rules, masks };
}

/** 1 at the limit. */
export const spaceScore = (length: number, limit: number, { room }: StackLimits): number =>
  Math.max(0, Math.min(3, 1 - (length - limit) / room));

/** The gauge of one edge, from a point of it and its outward normal. */
export const edgeGauge = ({ x, y }: Point, normal: Point): Gauge => ({
  kind: 'epe',
  x,
  y,
  dx: -normal.x,
  dy: -normal.y,
  drawn: 0,
  breadth: 0,
  ring: -1,
});
