import type { Source } from '../process/process.js';
import { isMirrored, pointsOfMap, type SourcePoint } from './source-map.js';

export type { SourcePoint };

/** Between source points, as a fraction of the pupil's radius. Poles are small, and too few points would ring. */
const [ROUND_SPACING, POLE_SPACING] = [0.06, 0.045];

export const isRound = ({ shape }: Source): boolean => shape === 'conventional' || shape === 'annular';

export const hasMirrorSymmetry = (source: Source): boolean =>
  source.brightness ? isMirrored(source.brightness) : !source.rotationDeg;

/** The lit ranges of angle within the first quadrant, in radians. */
function litArcs({ shape, poleAngleDeg }: Source): [number, number][] {
  const half = (poleAngleDeg * Math.PI) / 360;
  const onX: [number, number] = [0, half];
  const onY: [number, number] = [Math.PI / 2 - half, Math.PI / 2];
  switch (shape) {
    case 'conventional':
    case 'annular':
    case 'map':
      return [[0, Math.PI / 2]];
    case 'dipole-x':
      return [onX];
    case 'dipole-y':
      return [onY];
    case 'quadrupole':
      return [onX, onY];
    case 'quasar':
      return [[Math.PI / 4 - half, Math.PI / 4 + half]];
  }
}

/**
 * The source's first quadrant as points whose weights sum to 1; the other quadrants are its mirror images.
 * Points lie on rings, because a square lattice would make far-apart shapes interfere.
 */
export function quadrantPoints(source: Source): SourcePoint[] {
  const { sigmaInner, sigmaOuter, brightness } = source;
  if (brightness) return pointsOfMap(brightness, [ROUND_SPACING, POLE_SPACING], true);
  if (sigmaOuter === 0) return [{ x: 0, y: 0, weight: 1 }];
  const spacing = isRound(source) ? ROUND_SPACING : POLE_SPACING;
  const rings = Math.max(4, Math.ceil((sigmaOuter - sigmaInner) / spacing));
  const points: SourcePoint[] = [];
  for (let ring = 0; ring < rings; ring++) {
    const radius = sigmaInner + ((ring + 0.5) / rings) * (sigmaOuter - sigmaInner);
    for (const [from, to] of litArcs(source)) {
      const count = Math.max(3, Math.ceil((radius * (to - from)) / spacing));
      for (let i = 0; i < count; i++) {
        const angle = from + ((i + 0.5) / count) * (to - from);
        points.push({
          x: radius * Math.cos(angle),
          y: radius * Math.sin(angle),
          weight: (radius * (to - from)) / count,
        });
      }
    }
  }
  const total = points.reduce((sum, point) => sum + point.weight, 0);
  return points.map((point) => ({ ...point, weight: point.weight / total }));
}

/** The whole source as points whose weights sum to 1. */
export function sourcePoints(source: Source): SourcePoint[] {
  if (source.brightness) return pointsOfMap(source.brightness, [ROUND_SPACING, POLE_SPACING], false);
  if (source.sigmaOuter === 0) return quadrantPoints(source);
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => part(((source.rotationDeg ?? 0) * Math.PI) / 180));
  return quadrantPoints(source).flatMap((point) =>
    [point.x, -point.x].flatMap((x) =>
      [point.y, -point.y].map((y) => ({
        x: cosine * x - sine * y,
        y: sine * x + cosine * y,
        weight: point.weight / 4,
      })),
    ),
  );
}
