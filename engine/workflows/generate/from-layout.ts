// A layout of new patterns that are like those of a real layer.
import { basename } from 'node:path';
import { overlap } from '../../base/geometry/box.js';
import { placePolygons, ringCount } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { Random } from '../../base/random.js';
import { regionFromUm, rounded, type BoxUm } from '../../base/units.js';
import { openLayer, refuseEmpty, selectCell, type Layout } from '../../layout/index.js';
import { loadTensorFlow } from '../../ml/index.js';
import { counted } from '../../report/index.js';
import { chooseChecks, scaleOf, type Choices } from '../../scan/index.js';
import { setUpLayer, type LayerChoice } from '../simulate/simulate.js';
import { diversityOf } from './diversity.js';
import { CELL_NAME, layerNumbers, type Generated } from './generated.js';
import { newPatterns, type PatternRequest } from './new-patterns.js';
import { packedInRows } from './packing.js';
import { sourceClips } from './source-clips.js';

export interface LikeRequest
  extends LayerChoice, Pick<Choices, 'minWidthUm' | 'minSpaceUm'>, Pick<PatternRequest, 'onProgress'> {
  readonly regionUm?: BoxUm;
  readonly count?: number;
  readonly steps?: number;
  readonly seed: number;
  /** If true, a process that cannot print the layer is refused before the training, and not after it. */
  readonly willBeLabelled: boolean;
}

export const [DEFAULT_COUNT, MAX_COUNT] = [1000, 20_000];
export const [DEFAULT_STEPS, MAX_STEPS] = [1500, 50_000];
const MIN_PATTERNS = 10;

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

export async function generateLike(layout: Layout, request: LikeRequest): Promise<Generated> {
  const { count = DEFAULT_COUNT, steps = DEFAULT_STEPS, seed, regionUm, onProgress } = request;
  if (count > MAX_COUNT)
    throw new InputError(`--count is ${count}, and the limit is ${counted(MAX_COUNT, 'pattern')}.`);
  if (steps > MAX_STEPS) throw new InputError(`--steps is ${steps}, and the limit is ${counted(MAX_STEPS, 'step')}.`);
  const { dbuUm } = layout;
  const cell = selectCell(layout, request.cell ?? request.deck?.cell);
  const [check] = chooseChecks(layout, cell, { ...request, layers: [request.layer] }).checks;
  const source = openLayer(layout, cell, check);
  const region = regionUm && regionFromUm(regionUm, dbuUm);
  refuseEmpty(source, region);
  const { widthNm, spaceNm } = check.scale;
  if (!widthNm || !spaceNm) {
    const usual = scaleOf(source, { ...check, scale: {} });
    throw new InputError(
      `${source.label} has no known rules. Give --min-width and --min-space. Its usual smallest width is about ${usual.widthNm / 1000} µm, and its space ${usual.spaceNm / 1000}.`,
    );
  }
  if (request.willBeLabelled) setUpLayer(layout, request, true);

  const [width, space] = [widthNm, spaceNm].map((nm) => Math.ceil(rounded(nm / 1000 / dbuUm, 5)));
  const random = new Random(seed);
  const { bounds } = source.geometry;
  const { side, drawn, clips } = sourceClips(
    source,
    (region && overlap(region, bounds)) ?? bounds,
    width + space,
    random,
  );
  const ofSource = diversityOf(clips.map(({ topology }) => topology));
  if (ofSource.patterns < MIN_PATTERNS) {
    throw new InputError(
      `${source.label} has ${counted(ofSource.patterns, 'distinct pattern')}, and learning needs ${MIN_PATTERNS}. Take a larger layout or region, or start from rules with engine generate metal.`,
    );
  }

  // New edges stay on the grid that the layer and its rules are on.
  const grid = clips
    .flatMap(({ widths, heights }) => [...widths, ...heights])
    .reduce(commonDivisor, commonDivisor(width, space));
  const onGrid = (sizes: readonly number[]): number[] => sizes.map((size) => size / grid);
  const { patterns, draws, reconstructed } = newPatterns(
    await loadTensorFlow('wasm'),
    clips.map(({ topology, widths, heights }) => ({ topology, widths: onGrid(widths), heights: onGrid(heights) })),
    { side: side / grid, rules: { width: width / grid, space: space / grid }, count, steps, random, onProgress },
  );
  if (patterns.length === 0) {
    throw new InputError(
      `${source.label} gave no new pattern that keeps the rules. Raise --steps, or check that the layer itself keeps them.`,
    );
  }

  const { polygons, size } = packedInRows(patterns, space / grid);
  const um = (dbu: number): number => rounded(dbu * dbuUm, 5);
  const [{ layer }] = check.mask;
  return {
    drawing: {
      dbuUm,
      cell: CELL_NAME,
      layers: [{ ...layerNumbers(layer), polygons: placePolygons(polygons, grid, 0, 0) }],
    },
    check: { ...check, scale: scaleOf(source, check) },
    summary: {
      ...{ kind: 'like', seed, layer },
      shapes: ringCount(polygons),
      size_um: [um(size[0] * grid), um(size[1] * grid)],
      min_width_um: um(width),
      min_space_um: um(space),
      clip_um: um(side),
      ...diversityOf(patterns.map(({ topology }) => topology)),
      source: { layout: basename(layout.source), clips: drawn, clips_used: clips.length, ...ofSource },
      reconstructed: rounded(reconstructed, 4),
      draws,
      notes:
        patterns.length < count
          ? [
              `Only ${patterns.length} of ${counted(count, 'pattern')} were found. More --steps or a more varied source may give more.`,
            ]
          : [],
    },
  };
}
