// The feature extractors that most classical methods share: clips around candidate sites, and fragment signatures.
import { boxAround, type Point } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import {
  candidateAt,
  candidatesIn,
  CanonicalOrientation,
  DensityGrid,
  FragmentSignatures,
  mirrorsOf,
  SIGNATURE_REACH,
  CANDIDATE_REACH,
  tilingOf,
  type Candidate,
  type FragmentSite,
  type Pose,
  type GridShape,
  type Tiling,
} from '../../../../ml/index.js';
import type { FeatureExtractor, FeatureScale, WindowFeatures } from './method.js';
import { type WindowSize } from '../../../../layout/index.js';

/** The side of a window's core, in pitches. */
const CORE = 60;
/** Candidates within this many pitches of a given site are used for that site too. */
const SITE_RADIUS = 1.5;

export const pitchOf = ({ pitchNm, dbuNm }: FeatureScale): number => pitchNm / dbuNm;

/** The window for features that reach `reach` pitches from their candidate. */
export function featureWindowSize(scale: FeatureScale, reach: number): WindowSize {
  const whole = (pitches: number): number => Math.ceil(pitches * pitchOf(scale) - 1e-6);
  return { coreDbu: whole(CORE), haloDbu: whole(Math.max(reach, CANDIDATE_REACH) + SITE_RADIUS) };
}

export const tilingFor = (outlines: Polygons, { coreDbu, haloDbu }: WindowSize, scale: FeatureScale): Tiling =>
  tilingOf(outlines, coreDbu + 2 * haloDbu, pitchOf(scale));

export function nearestFirst<Place extends Point>(places: readonly Place[], { x, y }: Point): Place[] {
  return places.toSorted((a, b) => Math.hypot(a.x - x, a.y - y) - Math.hypot(b.x - x, b.y - y));
}

/** A clip's pose, with the u axis across the width or space that it is centred on. */
export type Clip = Pose & Pick<Candidate, 'isSolid'>;

interface ClipFeatures {
  /** The distance between candidates along a width or space, in pitches. */
  readonly step: number;
  /** Trains on a hotspot's mirror images too, because a near copy may get another canonical orientation. */
  readonly learnsMirrors: boolean;
  /** Runs once for a window, and returns the function that writes a clip's feature row. */
  describer(outlines: Polygons, tiling: Tiling): (clip: Clip, row: Float32Array) => void;
}

/** A site's clip is centred on the site itself, as in the papers. */
export function clipExtractor(
  scale: FeatureScale,
  windowSize: WindowSize,
  { step, learnsMirrors, describer }: ClipFeatures,
): FeatureExtractor<Clip> {
  const pitch = pitchOf(scale);
  const forWindow = (outlines: Polygons): WindowFeatures<Clip> => {
    const tiling = tilingFor(outlines, windowSize, scale);
    const orientation = new CanonicalOrientation(outlines, pitch);
    const clipOf = (at: Candidate): Clip => {
      const { x, y, ux, uy, hand } = orientation.poseAt(at, at.isSwapped);
      return { x, y, ux, uy, hand, isSolid: at.isSolid };
    };
    return {
      candidates: (area) => candidatesIn(tiling, area, pitch, step * pitch).map(clipOf),
      at: (point) => [clipOf(candidateAt(tiling, point))],
      positivesAt(point) {
        // A scan scores the candidates beside the label and never the label's own point, so those are positives too.
        const own = candidateAt(tiling, point);
        const near = nearestFirst(
          candidatesIn(tiling, boxAround(point, SITE_RADIUS * pitch), pitch, step * pitch),
          point,
        );
        const alike = near.filter(
          ({ x, y, isSwapped, isSolid }) =>
            isSwapped === own.isSwapped && isSolid === own.isSolid && Math.hypot(x - own.x, y - own.y) < 0.75 * pitch,
        );
        const clips = [own, ...(alike.length > 0 ? alike.slice(0, 2) : near.slice(0, 1))].map(clipOf);
        return learnsMirrors ? [...clips, ...clips.flatMap((clip) => mirrorsOf(clip).slice(1))] : clips;
      },
      describe: describer(outlines, tiling),
    };
  };
  return { ...windowSize, forWindow };
}

/** A row is a clip's densities. The grid's lengths are pitches. */
export function densityExtractor(
  scale: FeatureScale,
  { cells, reach, falloff }: Required<GridShape>,
): FeatureExtractor<Clip> {
  const pitch = pitchOf(scale);
  const grid = new DensityGrid({ cells, reach: reach * pitch, falloff: falloff * pitch });
  return clipExtractor(scale, featureWindowSize(scale, reach), {
    step: 1,
    learnsMirrors: true,
    describer(outlines) {
      grid.setOutlines(outlines);
      return (clip, row) => grid.draw(clip, row);
    },
  });
}

/** A row starts with the signature. `describer` fills in whatever follows it. */
export function fragmentExtractor(
  scale: FeatureScale,
  depth: number,
  describer?: (outlines: Polygons) => (site: FragmentSite, row: Float32Array) => void,
): FeatureExtractor<FragmentSite> {
  const windowSize = featureWindowSize(scale, SIGNATURE_REACH);
  const forWindow = (outlines: Polygons): WindowFeatures<FragmentSite> => {
    const signatures = new FragmentSignatures(tilingFor(outlines, windowSize, scale), pitchOf(scale));
    const describeRest = describer?.(outlines);
    const near = (point: Point): FragmentSite[] =>
      nearestFirst(signatures.sitesIn(boxAround(point, SITE_RADIUS * pitchOf(scale))), point);
    return {
      candidates: (area) => signatures.sitesIn(area),
      at(point) {
        const beside = signatures.sitesBeside(point);
        return beside.length > 0 ? beside : near(point).slice(0, 2);
      },
      positivesAt(point) {
        const [beside, others] = [signatures.sitesBeside(point), near(point)];
        const scanned = beside.flatMap((own) => others.find(({ fragment }) => fragment === own.fragment) ?? []);
        return [...beside, ...(scanned.length > 0 ? scanned : others.slice(0, 2))];
      },
      describe(site, row) {
        signatures.signature(site, depth, row);
        describeRest?.(site, row);
      },
    };
  };
  return { ...windowSize, forWindow };
}
