// Hotspots at three levels: heavy edges, heavy faces, and faces that are heavy once merged.
import { boxAround, boxMiddle, joinBoxes, type Box, type Point } from '../../../../base/geometry/box.js';
import { facesOf, planarLinks } from './faces.js';
import type { LayoutGraph, Link } from './layout-graph.js';

/** ε₀, ε₁ and ε₂ of the paper. */
interface Limits {
  readonly edge: number;
  readonly face: number;
  readonly merged: number;
}

/** An edge or a face, placed at the site of its heaviest edge. */
export interface Finding extends Point {
  readonly level: 'edge' | 'face' | 'merged faces';
  /** The weight divided by its level's limit. Above 1 the finding is a hotspot. */
  readonly excess: number;
}

interface Face {
  readonly weight: number;
  readonly heaviest: Link;
  /** The box around the middles of the edges' sites. */
  readonly span: Box;
  readonly neighbours: Set<Face>;
}

function faceOf(links: readonly Link[]): Face {
  const middles = links.map(({ site }) => boxAround(boxMiddle(site), 0));
  return {
    weight: links.reduce((sum, { weight }) => sum + weight, 0),
    heaviest: links.reduce((a, b) => (b.weight > a.weight ? b : a)),
    span: middles.reduce(joinBoxes),
    neighbours: new Set(),
  };
}

const isLocal = ({ left, bottom, right, top }: Box, reach: number): boolean =>
  Math.max(right - left, top - bottom) <= reach;

function merge(a: Face, b: Face): Face {
  const neighbours = new Set([...a.neighbours, ...b.neighbours].filter((face) => face !== a && face !== b));
  const { heaviest } = a.heaviest.weight >= b.heaviest.weight ? a : b;
  const face = { weight: a.weight + b.weight, heaviest, span: joinBoxes(a.span, b.span), neighbours };
  for (const neighbour of neighbours) neighbour.neighbours.add(face);
  return face;
}

/** Merges the heaviest pair of neighbours, again and again. A merged face above the limit leaves the graph. */
function mergedFaces(faces: readonly Face[], limit: number, reach: number): Face[] {
  const living = new Set(faces);
  const pairsOf = (face: Face): Face[][] =>
    [...face.neighbours]
      .filter((other) => living.has(other) && isLocal(joinBoxes(face.span, other.span), reach))
      .map((other) => [face, other]);
  const weightOf = ([a, b]: readonly Face[]): number => a.weight + b.weight;
  const lightestFirst = faces.flatMap(pairsOf).sort((a, b) => weightOf(a) - weightOf(b));
  const merged: Face[] = [];
  for (let pair = lightestFirst.pop(); pair; pair = lightestFirst.pop()) {
    if (!pair.every((face) => living.has(face))) continue;
    const face = merge(pair[0], pair[1]);
    for (const part of pair) living.delete(part);
    merged.push(face);
    if (face.weight > limit) continue;
    living.add(face);
    // The merged face outweighs every pair that is left, so its own pairs go on top.
    lightestFirst.push(...pairsOf(face).sort((a, b) => weightOf(a) - weightOf(b)));
  }
  return merged;
}

/** The findings at all levels, those below the limits too. A face that spans more than `reach` is not one hotspot. */
export function findingsIn({ nodes, links }: LayoutGraph, limits: Limits, reach: number): Finding[] {
  const light = planarLinks({ nodes, links: links.filter(({ weight }) => weight <= limits.edge) });
  const owners = new Map<Link, Face>();
  const faces = facesOf({ nodes, links: light })
    .map((around) => {
      const face = faceOf(around);
      for (const link of around) {
        const other = owners.get(link);
        other?.neighbours.add(face);
        if (other) face.neighbours.add(other);
        owners.set(link, face);
      }
      return face;
    })
    .filter(({ span }) => isLocal(span, reach));
  const merged = mergedFaces(
    faces.filter(({ weight }) => weight <= limits.face),
    limits.merged,
    reach,
  );
  const found =
    (level: Finding['level'], limit: number) =>
    ({ weight, heaviest }: Pick<Face, 'weight' | 'heaviest'>): Finding => ({
      ...boxMiddle(heaviest.site),
      level,
      excess: weight / limit,
    });
  return [
    ...links.map((link) => ({ weight: link.weight, heaviest: link })).map(found('edge', limits.edge)),
    ...faces.map(found('face', limits.face)),
    ...merged.map(found('merged faces', limits.merged)),
  ];
}
