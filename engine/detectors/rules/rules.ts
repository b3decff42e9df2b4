// The design-rule detector: minimum width and space.
import { boxAround, growBox, holdsPoint, joinBoxes, type Point } from '../../base/geometry/box.js';
import type { Edge } from '../../base/geometry/edges.js';
import { distanceTo, nearestOn, violationsIn, type Violation } from '../../base/geometry/rule-violations.js';
import { InputError } from '../../base/io/input-error.js';
import type { Spot } from '../../report/index.js';
import type { Detector } from '../detector.js';

interface Setup {
  readonly dbuNm: number;
  /** In database units. 0 is no rule. */
  readonly limits: Record<Violation['kind'], number>;
}

/** In pitches. CLASS_REACH is part of the class hash: stored classes no longer match if it changes. */
const [CLASS_REACH, CORE] = [3, 64];

/** Points along an edge, at most `step` apart and with both ends. The middle comes first. */
function pointsAlong({ x0, y0, x1, y1 }: Edge, step: number): Point[] {
  const halves = Math.ceil(Math.hypot(x1 - x0, y1 - y0) / step / 2) || 1;
  const shares = [halves, ...Array(2 * halves + 1).keys()].map((i) => i / halves / 2);
  return shares.map((share) => ({ x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0) }));
}

function spotsOf({ kind, distance, edges: [one, other] }: Violation, { limits, dbuNm }: Setup, step: number): Spot[] {
  const limit = limits[kind];
  const measurement = { drawn_nm: distance * dbuNm, limit_nm: limit * dbuNm };
  return pointsAlong(one, step).map((point, i) => {
    const across = nearestOn(other, point);
    // Of equally narrow spots, the middle one gets the marker.
    const score = 2 - distanceTo(other, point) / limit + (i === 0 ? 1e-7 : 0);
    const box = joinBoxes(boxAround(point, 0), boxAround(across, 0));
    const at = { x: (point.x + across.x) / 2, y: (point.y + across.y) / 2 };
    return { ...at, box: growBox(box, 0.5), kind, score, severity: 'error', measurement };
  });
}

/** Minimum width and space, by a sweep line over the edges. */
export const rules: Detector<Setup> = {
  name: 'rules',
  summary: 'Minimum width and space. Beside another detector, it tags the hotspots that are plain DRC errors.',

  prepare({ label, rules: { widthNm, spaceNm }, dbuNm, scale }) {
    const stated = [widthNm, spaceNm].filter((nm) => nm !== undefined);
    if (stated.length === 0) {
      throw new InputError(
        `${label} has no design rules. Give --min-width and --min-space, or min_width and min_space in a deck.`,
      );
    }
    const classReachDbu = (CLASS_REACH * scale.pitchNm) / dbuNm;
    const largerRuleDbu = Math.max(...stated) / dbuNm;
    return {
      setup: { dbuNm, limits: { width: (widthNm ?? 0) / dbuNm, space: (spaceNm ?? 0) / dbuNm } },
      plan: {
        coreDbu: Math.ceil(Math.max((CORE * scale.pitchNm) / dbuNm, 16 * largerRuleDbu)),
        haloDbu: Math.ceil(2 * classReachDbu + 2 * largerRuleDbu),
        linkDbu: Math.max(2, (0.9 * Math.min(...stated)) / dbuNm),
        classReachDbu,
        shapesWithinDbu: largerRuleDbu,
      },
      rules: { min_width_nm: widthNm ?? null, min_space_nm: spaceNm ?? null },
    };
  },

  open(setup, { coreDbu, haloDbu, linkDbu }) {
    const core = { left: haloDbu, bottom: haloDbu, right: haloDbu + coreDbu, top: haloDbu + coreDbu };
    const reported = growBox(core, linkDbu / 2);
    return {
      inspect: (outlines) =>
        violationsIn(outlines, growBox(core, haloDbu), setup.limits)
          .flatMap((violation) => spotsOf(violation, setup, linkDbu / 2))
          .filter((spot) => holdsPoint(reported, spot)),
    };
  },
};
