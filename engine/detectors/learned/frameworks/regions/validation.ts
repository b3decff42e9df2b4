// Scans what a network was not shown, through the windows that a real scan uses.
import { boxAround, boxMiddle, holdsPoint, moveBox, type Box, type Point } from '../../../../base/geometry/box.js';
import type { Random } from '../../../../base/random.js';
import { tileBox, tileKey, windowOf, type Tile } from '../../../../layout/index.js';
import { falseAlarmScores, heldOutOf, markerSpacingNm, type CleanScan } from '../../held-out.js';
import type { Example, HeldOut, TrainingSet } from '../../learner.js';
import { openFinder } from './finder.js';
import type { Layers } from './layers.js';
import type { RegionNetwork } from './network.js';
import { BLOCKS_PER_CORE, type Terrain } from './terrain.js';

interface Scored extends Point {
  readonly score: number;
}

/** These bound the time. Past them, a random part stands for the rest. */
const MOST = { labels: 1000, windows: 500 };

/** The windows of one layout, each run once. */
class Survey {
  private readonly find;
  private readonly known = new Map<string, Scored[]>();

  constructor(
    readonly terrain: Terrain,
    network: RegionNetwork,
    layers: Layers,
  ) {
    this.find = openFinder(network, layers, terrain.cellDbu);
  }

  spotsOf(tile: Tile): Scored[] {
    const { frame, truth } = this.terrain;
    const key = tileKey(tile);
    const window = windowOf(tile, frame);
    const spots =
      this.known.get(key) ??
      this.find(truth.view.outlinesIn(window)).map(({ box, score }) => ({
        ...boxMiddle(moveBox(box, window.left, window.bottom)),
        score,
      }));
    this.known.set(key, spots);
    return spots;
  }

  highestIn(box: Box): number {
    const { frame, truth } = this.terrain;
    return truth.view
      .occupiedTiles(frame.coreDbu, box, frame.haloDbu)
      .flatMap((tile) => this.spotsOf(tile))
      .reduce((highest, spot) => (holdsPoint(box, spot) ? Math.max(highest, spot.score) : highest), 0);
  }
}

/** The markers in the held-out blocks of some windows, and the area of those blocks. */
function alarmsIn(survey: Survey, tiles: readonly Tile[], spacingNm: number): CleanScan {
  const { terrain } = survey;
  const { truth, frame } = terrain;
  const spots = tiles.flatMap((tile) => survey.spotsOf(tile));
  const alarms = falseAlarmScores(spots, spacingNm / truth.dbuNm, (peak) => {
    const place = boxAround(peak, 0);
    return truth.cleanAt(place) !== undefined && terrain.holdsOutArea(place);
  });
  const blocks = tiles.flatMap(({ column, row }) =>
    Array.from({ length: BLOCKS_PER_CORE ** 2 }, (_, i) => ({
      column: column * BLOCKS_PER_CORE + (i % BLOCKS_PER_CORE),
      row: row * BLOCKS_PER_CORE + Math.floor(i / BLOCKS_PER_CORE),
    })),
  );
  const heldOutBlocks = blocks
    .map((block) => tileBox(block, frame.coreDbu / BLOCKS_PER_CORE))
    .filter((block) => terrain.holdsOutArea(block));
  return { alarms, areaUm2: truth.areaUm2Of(heldOutBlocks) };
}

export function heldOutScores(
  set: TrainingSet,
  terrains: readonly Terrain[],
  network: RegionNetwork,
  layers: Layers,
  random: Random,
): HeldOut {
  const surveys = terrains.map((terrain) => new Survey(terrain, network, layers));
  const some = <Item>(items: readonly Item[], most: number): Item[] =>
    random.shuffled(items).slice(0, Math.ceil(most * Math.min(1, set.effort)));
  const labels = surveys.flatMap((survey) => survey.terrain.source.examples.map((example) => ({ ...example, survey })));
  const scoresOf = (isWanted: (label: Example) => boolean): number[] => {
    const all = labels.filter(isWanted);
    const unseen = all.filter((label) => label.survey.terrain.holdsOut(label));
    // With a single pattern there is nothing to hold out.
    return some(unseen.length > 0 ? unseen : all, MOST.labels).map(({ box, survey }) =>
      survey.highestIn(boxAround(boxMiddle(box), set.coreNm / 2 / survey.terrain.truth.dbuNm)),
    );
  };
  const scans = (set.isRestClean ? surveys : []).map((survey) => {
    const { truth, frame } = survey.terrain;
    return alarmsIn(survey, some(truth.tiles(frame.coreDbu), MOST.windows / surveys.length), markerSpacingNm(set));
  });
  const [hotspots, clean] = [true, false].map((is) => scoresOf(({ isHotspot }) => isHotspot === is));
  return heldOutOf(set, { hotspots, clean }, scans);
}
