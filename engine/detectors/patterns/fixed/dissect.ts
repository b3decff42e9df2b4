// Cuts a pattern at its edges into member rectangles, and chooses its origin (Park, Portland State University, 2017).
import { growBox, overlap, type Box } from '../../../base/geometry/box.js';
import { boxOfEdge, isSlanted } from '../../../base/geometry/edges.js';
import { unpackRings } from '../../../base/geometry/polygons.js';
import { Slabs, SOLID, stairsOf, UNSURE, type Piece } from '../../../base/geometry/slabs.js';
import { PatternError } from '../entry.js';
import type { PatternGeometry, PatternLayer, TolerantEdge } from './geometry.js';
import { originOf, type Origin } from './origin.js';

/** A width member must be solid in a match, and a space member empty. */
export interface MemberRectangle extends Piece {
  readonly layer: number;
}

/** A layer's outlines, for the comparison by booleans that slanted edges need. */
interface Outline {
  readonly rings: readonly (readonly number[])[];
  readonly edges: readonly TolerantEdge[];
}

/** What must hold in a match. Lengths are picometres from the middle of the marker. */
export interface MatchCriteria {
  /** The part of the pattern's window that is compared. */
  readonly window: Box;
  readonly members: readonly MemberRectangle[];
  readonly outlines: readonly Outline[];
}

export interface FixedForm extends MatchCriteria {
  readonly type: 'fixed';
  readonly marker: Box;
  readonly origin: Origin;
  readonly isPartial: boolean;
  readonly dontCare: readonly Box[];
  readonly hasSlants: boolean;
  readonly maxTolerance: number;
  /** The criteria for an exact match, if the pattern has any tolerance. */
  readonly exact?: MatchCriteria;
}

/** The step height of the staircase that stands for a slanted edge. */
export const RISE_PM = 20_000;
/** The window cuts a slanted edge between grid points, so its place is known only this well. */
const SLANT_SLACK_PM = 2000;
/** In a partial match, this much beside each edge must still be empty. */
const EDGE_CLEARANCE_PM = 1;

/** The band in which an edge may lie. Nothing inside it is compared. */
function bandsOf(edge: TolerantEdge): Box[] {
  const { x0, y0, x1, y1, tolerance, before, after } = edge;
  if (isSlanted(edge)) {
    return stairsOf(edge, RISE_PM).map((stair) => growBox(boxOfEdge(stair), tolerance + SLANT_SLACK_PM));
  }
  const [dx, dy] = [Math.sign(x1 - x0), Math.sign(y1 - y0)];
  const from = { x0: x0 - dx * before + dy * tolerance, y0: y0 - dy * before + dx * tolerance };
  return [boxOfEdge({ ...from, x1: x1 + dx * after - dy * tolerance, y1: y1 + dy * after - dx * tolerance })];
}

function slabsOf({ outlines, edges }: PatternLayer, { dontCare }: PatternGeometry): Slabs {
  const bands = edges.filter((edge) => edge.tolerance > 0 || isSlanted(edge)).flatMap(bandsOf);
  return new Slabs(outlines, RISE_PM, [...bands, ...dontCare]);
}

function criteriaOf(geometry: PatternGeometry, slabs: readonly Slabs[]): MatchCriteria {
  // An edge just outside the window may move into it by the tolerance.
  const window = growBox(geometry.window, -geometry.tolerance);
  if (!overlap(window, window)) throw new PatternError('its tolerance is larger than half of its window');
  const members = geometry.layers.flatMap(({ edges }, layer) => {
    const pieces = slabs[layer].rectanglesIn(window).filter(({ state }) => state !== UNSURE);
    if (!geometry.isPartial) return pieces.map((piece) => ({ ...piece, layer }));
    const clearances = edges
      .filter((edge) => !isSlanted(edge))
      .map((edge) => growBox(bandsOf(edge)[0], EDGE_CLEARANCE_PM));
    return pieces.flatMap((piece) =>
      (piece.state === SOLID ? [piece] : clearances.flatMap((clearance) => overlap(clearance, piece) ?? [])).map(
        (box) => ({
          ...box,
          state: piece.state,
          layer,
        }),
      ),
    );
  });
  const distance = ({ left, bottom, right, top }: Box): number => Math.hypot(left + right, bottom + top);
  return {
    window,
    // Candidates all look alike near the origin, so the far members reject the most.
    members: members.sort((a, b) => distance(b) - distance(a)),
    outlines: geometry.layers.map(({ outlines, edges }) => ({
      rings: unpackRings(outlines).map((ring) => [...ring]),
      edges: edges.map(({ next: _, ...edge }) => edge),
    })),
  };
}

function withoutTolerance(geometry: PatternGeometry): PatternGeometry {
  const layers = geometry.layers.map((layer) => ({
    ...layer,
    edges: layer.edges.map((edge) => ({ ...edge, tolerance: 0, before: 0, after: 0 })),
  }));
  return { ...geometry, tolerance: 0, layers };
}

export function dissect(geometry: PatternGeometry): FixedForm {
  const slabsFor = (one: PatternGeometry): Slabs[] => one.layers.map((layer) => slabsOf(layer, one));
  const slabs = slabsFor(geometry);
  const criteria = criteriaOf(geometry, slabs);
  const edges = geometry.layers.flatMap((layer) => layer.edges);
  const maxTolerance = edges.reduce((most, { tolerance }) => Math.max(most, tolerance), geometry.tolerance);
  const origin = originOf(geometry, criteria.window, slabs);
  const hasBody = criteria.members.some(({ layer, state }) => layer === 0 && state === SOLID);
  if (!origin || !hasBody) {
    throw new PatternError(
      maxTolerance > 0 || geometry.dontCare.length > 0
        ? 'its tolerance and dont_care leave no edge to match. Keep the tolerance below half the widths and spaces'
        : 'it has no corner and no level or upright edge in its window',
    );
  }
  const strict = withoutTolerance(geometry);
  const { marker, isPartial, dontCare } = geometry;
  return {
    type: 'fixed',
    ...criteria,
    marker,
    origin,
    isPartial,
    dontCare,
    maxTolerance,
    hasSlants: edges.some(isSlanted),
    exact: maxTolerance > 0 ? criteriaOf(strict, slabsFor(strict)) : undefined,
  };
}
