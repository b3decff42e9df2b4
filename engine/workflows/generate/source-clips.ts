// Clips of a real layer as squish patterns: what the auto-encoder learns from.
import { boxArea, boxAround, growBox, holdsPoint, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { isRectilinear } from '../../base/geometry/rectilinear-union.js';
import { InputError } from '../../base/io/input-error.js';
import type { Random } from '../../base/random.js';
import { tileBox, type MaskView, type OpenLayer } from '../../layout/index.js';
import { CELLS } from './auto-encoder.js';
import { squishOf, type Squish } from './squish.js';

interface SourceClips {
  /** The clips' side in dbu, the unit of their sizes too. */
  readonly side: number;
  readonly drawn: number;
  readonly clips: readonly Squish[];
}

const [MAX_CLIPS, TRIAL_CLIPS, MAX_TILES, TILE_PITCHES] = [4000, 200, 1000, 24];
/** The sides are even, so that a clip around a vertex has its border on the layer's grid. */
const SIDES_IN_PITCHES = [16, 12, 10, 8, 6, 4];
/** The side is the largest at which this share of the clips fits the network. */
const FITTING_SHARE = 0.6;

/**
 * Vertices from all over the region, in random order. On a large chip, blocks are drawn first, then one tile in each.
 */
function randomVertices(view: MaskView, region: Box, step: number, random: Random): Point[] {
  const block = step * Math.ceil(Math.sqrt(boxArea(region) / 1e5) / step);
  const vertices: Point[] = [];
  for (const drawn of random.shuffled(view.occupiedTiles(block, region)).slice(0, MAX_TILES)) {
    const tile = random.shuffled(view.occupiedTiles(step, overlap(tileBox(drawn, block), region))).at(0);
    if (!tile) continue;
    const box = tileBox(tile, step);
    // The margin keeps the corners that the cut makes outside the tile.
    const window = growBox(box, 1);
    const { xy } = view.outlinesIn(window);
    for (let at = 0; at < xy.length; at += 2) {
      const vertex = { x: window.left + Math.round(xy[at]), y: window.bottom + Math.round(xy[at + 1]) };
      if (holdsPoint(box, vertex) && holdsPoint(region, vertex)) vertices.push(vertex);
    }
  }
  return random.shuffled(vertices).slice(0, MAX_CLIPS);
}

function usableClips(view: MaskView, middles: readonly Point[], side: number): Squish[] {
  return middles
    .map((middle) => view.outlinesIn(boxAround(middle, side / 2)))
    .filter(isRectilinear)
    .map((outlines) => squishOf(outlines, side))
    .filter(({ widths, heights }) => Math.max(widths.length, heights.length) <= CELLS);
}

/** Clips are centred on vertices, since most of many layers is plain parallel lines, which add no topology. */
export function sourceClips({ view, label }: OpenLayer, region: Box, pitch: number, random: Random): SourceClips {
  const middles = randomVertices(view, region, TILE_PITCHES * pitch, random);
  if (middles.length === 0) throw new InputError(`${label} has no corner in the region. Choose a larger one.`);
  const trial = middles.slice(0, TRIAL_CLIPS);
  const sides = SIDES_IN_PITCHES.map((pitches) => pitches * pitch);
  const side =
    sides.find((one) => usableClips(view, trial, one).length >= FITTING_SHARE * trial.length) ?? Math.min(...sides);
  const clips = usableClips(view, middles, side);
  if (clips.length >= 0.1 * middles.length) return { side, drawn: middles.length, clips };
  throw new InputError(
    `${label}: only ${clips.length} of ${middles.length} clips can be learnt from. The others have slanted edges, or more than ${CELLS} rows or columns within ${side / pitch} pitches. Are the width and space those of this layer?`,
  );
}
