// Cuts a pattern at its edges into member rectangles, and chooses its origin (Park, Portland State University, 2017).
import { growBox, overlap, type Box } from '../../../base/geometry/box.js';
import { boxOfEdge, isSlanted } from '../../../base/geometry/edges.js';
import { unpackRings } from '../../../base/geometry/polygons.js';
import { Slabs, SOLID, stairsOf, UNSURE, type Piece } from '../../../base/geometry/slabs.js';
import { PatternFault } from '../entry.js';
import type { Drawn, DrawnLayer, MovableEdge } from './drawn.js';
import { originOf, type Origin } from './origin.js';

/** A width member must be solid in a match, and a space member empty. */
export interface Member extends Piece {
  readonly layer: number;
}

/** For comparing outlines, where slanted edges keep rectangles from telling. */
interface Outline {
  readonly rings: readonly (readonly number[])[];
  readonly edges: readonly MovableEdge[];
}

/** What must hold in a match. Lengths are picometres from the middle of the marker. */
export interface Demand {
  /** The part that is judged. */
  readonly window: Box;
  readonly members: readonly Member[];
  readonly outlines: readonly Outline[];
}

export interface Dissected extends Demand {
  readonly type: 'fixed';
  readonly marker: Box;
  readonly origin: Origin;
  readonly isPartial: boolean;
  readonly dontCare: readonly Box[];
  readonly hasSlants: boolean;
  readonly mostTolerance: number;
  /** The same with no tolerance, if it has any. */
  readonly exact?: Demand;
}

/** The steps of the staircase that stands for a slanted edge. */
export const RISE_PM = 20_000;
/** The window cuts a slanted edge between grid points, so its place is known only this well. */
const SLANT_SLACK_PM = 2000;
/** In a partial match, this much beside each edge must still be empty. */
const RIM_PM = 1;

/** Where an edge may lie. Whatever is in there is not judged. */
function bandsOf(edge: MovableEdge): Box[] {
  const { x0, y0, x1, y1, tolerance, before, after } = edge;
  if (isSlanted(edge)) {
    return stairsOf(edge, RISE_PM).map((stair) => growBox(boxOfEdge(stair), tolerance + SLANT_SLACK_PM));
  }
  const [dx, dy] = [Math.sign(x1 - x0), Math.sign(y1 - y0)];
  const from = { x0: x0 - dx * before + dy * tolerance, y0: y0 - dy * before + dx * tolerance };
  return [boxOfEdge({ ...from, x1: x1 + dx * after - dy * tolerance, y1: y1 + dy * after - dx * tolerance })];
}

function slabsOf({ outlines, edges }: DrawnLayer, { dontCare }: Drawn): Slabs {
  const bands = edges.filter((edge) => edge.tolerance > 0 || isSlanted(edge)).flatMap(bandsOf);
  return new Slabs(outlines, RISE_PM, [...bands, ...dontCare]);
}

function demandOf(drawn: Drawn, slabs: readonly Slabs[]): Demand {
  // An edge just outside may move in.
  const window = growBox(drawn.window, -drawn.tolerance);
  if (!overlap(window, window)) throw new PatternFault('its tolerance is larger than half of its window');
  const members = drawn.layers.flatMap(({ edges }, layer) => {
    const pieces = slabs[layer].rectanglesIn(window).filter(({ state }) => state !== UNSURE);
    if (!drawn.isPartial) return pieces.map((piece) => ({ ...piece, layer }));
    const rims = edges.filter((edge) => !isSlanted(edge)).map((edge) => growBox(bandsOf(edge)[0], RIM_PM));
    return pieces.flatMap((piece) =>
      (piece.state === SOLID ? [piece] : rims.flatMap((rim) => overlap(rim, piece) ?? [])).map((box) => ({
        ...box,
        state: piece.state,
        layer,
      })),
    );
  });
  const distance = ({ left, bottom, right, top }: Box): number => Math.hypot(left + right, bottom + top);
  return {
    window,
    // Places that share a corner are alike near it, so the far members rule out the most.
    members: members.sort((a, b) => distance(b) - distance(a)),
    outlines: drawn.layers.map(({ outlines, edges }) => ({
      rings: unpackRings(outlines).map((ring) => [...ring]),
      edges: edges.map(({ next: _, ...edge }) => edge),
    })),
  };
}

function withoutTolerance(drawn: Drawn): Drawn {
  const layers = drawn.layers.map((layer) => ({
    ...layer,
    edges: layer.edges.map((edge) => ({ ...edge, tolerance: 0, before: 0, after: 0 })),
  }));
  return { ...drawn, tolerance: 0, layers };
}

export function dissect(drawn: Drawn): Dissected {
  const slabsFor = (one: Drawn): Slabs[] => one.layers.map((layer) => slabsOf(layer, one));
  const slabs = slabsFor(drawn);
  const demand = demandOf(drawn, slabs);
  const edges = drawn.layers.flatMap((layer) => layer.edges);
  const mostTolerance = edges.reduce((most, { tolerance }) => Math.max(most, tolerance), drawn.tolerance);
  const origin = originOf(drawn, demand.window, slabs);
  const hasBody = demand.members.some(({ layer, state }) => layer === 0 && state === SOLID);
  if (!origin || !hasBody) {
    throw new PatternFault(
      mostTolerance > 0 || drawn.dontCare.length > 0
        ? 'its tolerance and dont_care leave no edge to match. Keep the tolerance below half the widths and spaces'
        : 'it has no corner and no level or upright edge in its window',
    );
  }
  const strict = withoutTolerance(drawn);
  const { marker, isPartial, dontCare } = drawn;
  return {
    type: 'fixed',
    ...demand,
    marker,
    origin,
    isPartial,
    dontCare,
    mostTolerance,
    hasSlants: edges.some(isSlanted),
    exact: mostTolerance > 0 ? demandOf(strict, slabsFor(strict)) : undefined,
  };
}
