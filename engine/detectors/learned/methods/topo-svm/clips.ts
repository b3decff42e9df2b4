// Clip extraction: the shapes are cut into rectangles no longer than a core, and each corner anchors a clip.
import { boxAround, isInArea, type Box, type Point } from '../../../../base/geometry/box.js';
import { edgesOfRing } from '../../../../base/geometry/edges.js';
import { unpackRings } from '../../../../base/geometry/polygons.js';
import { DensityGrid, posesOf, type Pose, type Tiling } from '../../../../ml/index.js';
import { featureWindowSize, nearestFirst, pitchOf, tilingFor } from '../../frameworks/classical/extractors.js';
import { CLIP_REACH, type FeatureExtractor, type FeatureScale } from '../../frameworks/classical/method.js';
import { CriticalFeatures, FEATURE_COUNT } from './critical-features.js';
import { sideStrings, topologyOf } from './topology.js';

/** A row: the core's critical features, the ambit's densities, and for training the core's densities and topology. */
const [AMBIT_CELLS, CORE_CELLS] = [8, 12];
export const CORE_DENSITIES_AT = FEATURE_COUNT + AMBIT_CELLS ** 2;
export const TOPOLOGY_AT = CORE_DENSITIES_AT + CORE_CELLS ** 2;

/**
 * In pitches. A hotspot's derivatives (shifted clips) are those within SHIFT, or else the nearest within SITE_REACH.
 */
const [AMBIT_REACH, SHIFT, SITE_REACH] = [1.5 * CLIP_REACH, 1.5, 4];
const [DERIVATIVES, SITE_CLIPS] = [4, 4];

const posesAt = ({ x, y }: Point, [inX, inY]: readonly number[], [outX, outY]: readonly number[]): Pose[] =>
  posesOf({ x, y, inX, inY, outX, outY });

interface ClipAnchor extends Point {
  /** The two poses at the anchor, with the one along the longer edge first. */
  readonly poses: readonly Pose[];
}

/** Long edges are cut where they cross a grid, unless a corner is near. */
export function extractClips([{ outlines }]: Tiling, area: Box, pitch: number): ClipAnchor[] {
  const [side, maxLength] = [CLIP_REACH * pitch, SITE_REACH * pitch];
  const anchors: ClipAnchor[] = [];
  for (const ring of unpackRings(outlines)) {
    const edges = edgesOfRing(ring)
      .map(({ x0, y0, x1, y1 }) => ({
        x0,
        y0,
        way: [Math.sign(x1 - x0), Math.sign(y1 - y0)],
        length: Math.abs(x1 - x0 + y1 - y0),
      }))
      .filter(({ length }) => length > 0);
    edges.forEach(({ x0, y0, way, length }, i) => {
      const before = edges[(i || edges.length) - 1];
      if (isInArea(area, x0, y0)) {
        const poses = posesAt({ x: x0, y: y0 }, before.way, way);
        const isBackwards = Math.min(before.length, maxLength) > Math.min(length, maxLength);
        anchors.push({ x: x0, y: y0, poses: isBackwards ? poses.reverse() : poses });
      }
      const start = x0 * way[0] + y0 * way[1];
      for (let along = Math.ceil((start + side / 2) / side) * side - start; along < length - side / 2; along += side) {
        const cut = { x: x0 + along * way[0], y: y0 + along * way[1] };
        if (isInArea(area, cut.x, cut.y)) anchors.push({ ...cut, poses: posesAt(cut, way, way) });
      }
    });
  }
  return anchors;
}

export function topologyExtractor(scale: FeatureScale): FeatureExtractor<Pose> {
  const pitch = pitchOf(scale);
  const windowSize = featureWindowSize(scale, AMBIT_REACH);
  const ambit = new DensityGrid({ cells: AMBIT_CELLS, reach: AMBIT_REACH * pitch, falloff: CLIP_REACH * pitch });
  const core = new DensityGrid({ cells: CORE_CELLS, reach: CLIP_REACH * pitch });
  return {
    ...windowSize,
    forWindow(outlines) {
      const tiling = tilingFor(outlines, windowSize, scale);
      const features = new CriticalFeatures(tiling, pitch);
      ambit.setOutlines(outlines);
      core.setOutlines(outlines);
      const near = (point: Point): ClipAnchor[] =>
        nearestFirst(extractClips(tiling, boxAround(point, SITE_REACH * pitch), pitch), point);
      return {
        candidates: (area) => extractClips(tiling, area, pitch).map(({ poses }) => poses[0]),
        at: (point) =>
          near(point)
            .slice(0, SITE_CLIPS)
            .map(({ poses }) => poses[0]),
        positivesAt(point) {
          const anchors = near(point)
            .slice(0, DERIVATIVES)
            .filter(({ x, y }, i) => i === 0 || Math.hypot(x - point.x, y - point.y) <= SHIFT * pitch);
          return [0, 1].flatMap((which) => anchors.map(({ poses }) => poses[which]));
        },
        describe(clip, row, isTraining) {
          features.describe(clip, row);
          ambit.draw(clip, row, FEATURE_COUNT);
          if (!isTraining) return;
          core.draw(clip, row, CORE_DENSITIES_AT);
          row[TOPOLOGY_AT] = topologyOf(sideStrings(tiling, boxAround(clip, CLIP_REACH * pitch)));
        },
      };
    },
  };
}
