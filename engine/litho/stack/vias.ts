// How each via lands on this layer: how much of it is covered, and how near it comes to another shape.
import { holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import { rounded } from '../../base/units.js';
import type { DrawnOutline } from '../measurement/drawn-outline.js';
import { MATERIAL, type Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import { edgeAt, offsetOf } from '../measures/section.js';
import type { Verdict } from '../measures/verdict.js';
import { wideningBetween } from '../risk/dose-margin.js';
import { VIA_DIRECTIONS, type PrintedVia } from './printed-shapes.js';
import { edgeGauge, spaceScore, type StackRule } from './stack-setup.js';
import { coveredShare, Fan, radiusAt } from './via-coverage.js';

const [COARSE, FINE] = [new Fan(16), new Fan(64)];
/** Above this score, coverage is measured again with more rays. */
const REFINE_SCORE = 0.75;
/** As shares of the reach: how much a via may grow, and how much further than the nearest shape another is safe. */
const [VIA_GROWTH, SAFE_EXCESS] = [0.1, 0.15];
const AS_DRAWN = new Float32Array(VIA_DIRECTIONS).fill(1);

/** A point of a drawn edge, seen from a via. */
interface NearEdge extends Point {
  readonly edge: number;
  readonly distance: number;
  /** From the drawn via. Negative where the two overlap. */
  readonly gap: number;
  /** The via's middle lies on the edge's outer side. */
  readonly faces: boolean;
}

const byDistance = (a: NearEdge, b: NearEdge): number => a.distance - b.distance || a.edge - b.edge;

/** The nearest edge, and those that face the via, nearest first. */
function edgesNear(outline: DrawnOutline, via: PrintedVia, beyond: number): NearEdge[] {
  const { ends } = outline;
  const found: NearEdge[] = [];
  outline.grid.forEachNear(via.x, via.y, Math.max(via.halfX, via.halfY) + beyond, (edge) => {
    const at = 4 * edge;
    const dx = ends[at + 2] - ends[at];
    const dy = ends[at + 3] - ends[at + 1];
    const share = Math.max(
      0,
      Math.min(1, ((via.x - ends[at]) * dx + (via.y - ends[at + 1]) * dy) / (dx * dx + dy * dy)),
    );
    const x = ends[at] + share * dx;
    const y = ends[at + 1] + share * dy;
    const gap = Math.max(Math.abs(x - via.x) - via.halfX, Math.abs(y - via.y) - via.halfY);
    if (gap > beyond) return;
    const faces = dy * (via.x - x) > dx * (via.y - y);
    found.push({ x, y, edge, gap, faces, distance: Math.sqrt((x - via.x) ** 2 + (y - via.y) ** 2) });
  });
  const nearest = found.reduce((a, b) => (byDistance(b, a) < 0 ? b : a), found[0]);
  return found.filter((one) => one.faces || one === nearest).sort(byDistance);
}

/** The ring of the shape that the drawn via lies on, or overlaps. -1 if there is none. */
function landingOf(
  outline: DrawnOutline,
  via: PrintedVia,
  near = (): NearEdge[] => edgesNear(outline, via, 0),
): number {
  const ring = outline.ringAround(via);
  const overlapped = ring < 0 ? near().find(({ gap }) => gap < -1e-3) : undefined;
  return overlapped ? outline.ringOf(overlapped.edge) : ring;
}

const boxOf = ({ x, y, halfX, halfY }: PrintedVia): Box => ({
  left: x - halfX,
  bottom: y - halfY,
  right: x + halfX,
  top: y + halfY,
});

export class ViaCheck {
  constructor(
    private readonly print: Print,
    private readonly rule: StackRule,
    /** The drawn layers on which a via may land instead. They are outlined only if they are needed. */
    private readonly alternatives: () => readonly DrawnOutline[],
  ) {}

  *read(vias: Iterable<PrintedVia>, area: Box): Iterable<Verdict> {
    const { outline, rules, maxLimits } = this.print;
    const { limits, overlay } = this.rule;
    // An edge that prints further off than this fails the check of EPE.
    const beyond = limits.viaSpace + overlay + maxLimits.pullback + VIA_GROWTH * rules.reach;
    for (const printed of vias) {
      if (!holdsPoint(area, printed)) continue;
      // A via that does not print is a fault of its own layer. Where it would land is still worth knowing.
      const via = printed.largest.every((radius) => radius > 0) ? printed : { ...printed, largest: AS_DRAWN };
      const near = edgesNear(outline, via, beyond);
      const landing = landingOf(outline, via, () => near);
      // A bit cell's contacts overhang their shapes and crowd others by design, and its foundry has proved it.
      if (landing >= 0 && near.some(({ gap }) => gap < -1e-3) && this.print.isInCore?.(via)) continue;
      const coverage = landing < 0 ? this.stray(via, near.length > 0) : near.length > 0 && this.coverage(via, near[0]);
      if (coverage) yield coverage;
      const shorts = this.foreignAmong(near, via, landing).flatMap((edge) => this.short(via, edge) ?? []);
      if (shorts.length > 0 && !this.print.isInCore?.(via)) yield shorts.reduce((a, b) => (b.score > a.score ? b : a));
    }
  }

  private stray(via: PrintedVia, isNear: boolean): Verdict | undefined {
    const { strays } = this.rule;
    if (strays === 'none' || (strays === 'near' && !isNear)) return undefined;
    if (this.alternatives().some((other) => landingOf(other, via) >= 0)) return undefined;
    return this.coverageVerdict(via, 0, { measurement: {} });
  }

  private coverage(via: PrintedVia, nearest: NearEdge): Verdict | undefined {
    const { exposure, outline } = this.print;
    const { overlay, limits } = this.rule;
    let elsewhere: ((point: Point) => boolean) | undefined;
    // The smallest via on the thinnest metal is the pair of corners with the least area of contact.
    const radii = via.smallest.every((radius) => radius > 0) ? via.smallest : via.largest;
    const worstWith = (fan: Fan): { share: number; corner: string } =>
      exposure.thinnest
        .map((corner) => ({
          share: coveredShare(exposure, corner, via, radii, fan, overlay, elsewhere),
          corner: corner.name,
        }))
        .reduce((a, b) => (b.share < a.share ? b : a));

    let worst = worstWith(COARSE);
    if (worst.share === 1) return undefined;
    // A shared contact lies on two layers, and each need cover only its own part.
    const shared = nearest.gap < -1e-3 ? this.alternatives().filter((other) => landingOf(other, via) >= 0) : [];
    if (shared.length > 0) elsewhere = (point) => shared.some((other) => other.ringAround(point) >= 0);
    if (elsewhere || 1 - worst.share > REFINE_SCORE * (1 - limits.viaCoverage)) worst = worstWith(FINE);
    const usual = via.largest.map((radius, k) => (radius + radii[k]) / 2);
    const nominal = coveredShare(exposure, exposure.nominal, via, usual, COARSE, 0, elsewhere);
    return this.coverageVerdict(via, worst.share, {
      measurement: { corner: worst.corner },
      widening: wideningBetween(nominal, worst.share, limits.viaCoverage),
      gauge: edgeGauge(nearest, outline.normalOf(nearest.edge)),
    });
  }

  private coverageVerdict(
    via: PrintedVia,
    share: number,
    fields: Partial<Verdict> & Pick<Verdict, 'measurement'>,
  ): Verdict {
    const { detail, otherMasks, limits } = this.rule;
    return {
      x: via.x,
      y: via.y,
      kind: 'via-coverage',
      box: boxOf(via),
      score: (1 - share) / (1 - limits.viaCoverage),
      detail: { ...detail, coverage_percent: rounded(100 * share, 1), limit: rounded(100 * limits.viaCoverage, 1) },
      otherMasks,
      ...fields,
    };
  }

  /** On each of the via's four sides, the nearest edge of a shape that it does not land on. */
  private foreignAmong(near: readonly NearEdge[], via: PrintedVia, landing: number): NearEdge[] {
    const { outline, rules } = this.print;
    const bySide = new Map<number, NearEdge>();
    let nearest = Infinity;
    for (const one of near) {
      if (!one.faces || one.gap > nearest + SAFE_EXCESS * rules.reach) continue;
      const [dx, dy] = [(one.x - via.x) / one.distance, (one.y - via.y) / one.distance];
      const side = Math.abs(dx) > Math.abs(dy) ? Math.sign(dx) : 2 * Math.sign(dy);
      if (bySide.has(side) || outline.ringOf(one.edge) === landing) continue;
      // A shape with holes has several rings. No space lies between it and itself.
      const isOwn =
        outline.ringAround(via) >= 0 &&
        outline.grid.cast(via.x, via.y, dx, dy, one.distance - 1e-3, MATERIAL) === Infinity;
      if (isOwn) continue;
      bySide.set(side, one);
      nearest = Math.min(nearest, one.gap);
    }
    return [...bySide.values()];
  }

  private short(via: PrintedVia, near: NearEdge): Verdict | undefined {
    const { exposure, outline, rules } = this.print;
    const { overlay, limits, detail, otherMasks } = this.rule;
    const [dx, dy] = [(near.x - via.x) / near.distance, (near.y - via.y) / near.distance];
    const edge = edgeAt(outline, { x: near.x, y: near.y, dx: -dx, dy: -dy }, rules.reach);
    const [nominal, ...thickest] = [exposure.nominal, ...exposure.thickest].map((corner) =>
      Math.min(edge.outwards, offsetOf(exposure, corner, edge)),
    );
    const most = Math.max(...thickest);
    if (most === -Infinity) return undefined;
    const [u, v] = [dx / via.halfX, dy / via.halfY];
    const [smallest, largest] = [via.smallest, via.largest].map(
      (radii) => radiusAt(radii, Math.atan2(v, u) / (2 * Math.PI)) / Math.hypot(u, v),
    );
    const space = near.distance - most - largest - overlay;
    const drawn = Math.hypot(
      Math.max(0, Math.abs(near.x - via.x) - via.halfX),
      Math.max(0, Math.abs(near.y - via.y) - via.halfY),
    );
    const gauge: Gauge = edgeGauge(near, { x: -dx, y: -dy });
    const { left, bottom, right, top } = boxOf(via);
    return {
      x: via.x,
      y: via.y,
      kind: 'via-short',
      box: {
        left: Math.min(left, near.x),
        bottom: Math.min(bottom, near.y),
        right: Math.max(right, near.x),
        top: Math.max(top, near.y),
      },
      score: spaceScore(space, limits.viaSpace, limits),
      measurement: {
        printed_nm: Math.max(0, space),
        drawn_nm: drawn,
        limit_nm: limits.viaSpace,
        corner: exposure.thickest[thickest.indexOf(most)].name,
      },
      widening: wideningBetween(near.distance - nominal - (smallest + largest) / 2, space, limits.viaSpace),
      detail,
      otherMasks,
      gauge,
    };
  }
}
