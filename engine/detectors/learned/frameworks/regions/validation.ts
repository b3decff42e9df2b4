// Scores a region network on held-out labels and area, through the windows that a real scan uses.
import { boxAround, boxMiddle, holdsPoint, moveBox, type Box, type Point } from '../../../../base/geometry/box.js';
import type { Random } from '../../../../base/random.js';
import { tileBox, tileKey, windowOf, type Tile } from '../../../../layout/index.js';
import { falseAlarmScores, heldOutOf, markerSpacingNm, type CleanScan } from '../../held-out.js';
import type { Example, HeldOut, TrainingSet } from '../../learner.js';
import type { Layers } from './layers.js';
import { BLOCKS_PER_CORE, type LayoutSplit } from './layout-split.js';
import type { RegionNetwork } from './network.js';
import { openWindowDetector } from './window-detector.js';

interface Scored extends Point {
  readonly score: number;
}

/** Limits that bound the time. Past them, a random sample stands for the rest. */
const LIMITS = { labels: 1000, windows: 500 };

/** The detections in one layout, cached by window. */
class WindowDetections {
  private readonly find;
  private readonly known = new Map<string, Scored[]>();

  constructor(
    readonly split: LayoutSplit,
    network: RegionNetwork,
    layers: Layers,
  ) {
    this.find = openWindowDetector(network, layers, split.cellDbu);
  }

  spotsOf(tile: Tile): Scored[] {
    const { windowSize, truth } = this.split;
    const key = tileKey(tile);
    const window = windowOf(tile, windowSize);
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
    const { windowSize, truth } = this.split;
    return truth.view
      .occupiedTiles(windowSize.coreDbu, box, windowSize.haloDbu)
      .flatMap((tile) => this.spotsOf(tile))
      .reduce((highest, spot) => (holdsPoint(box, spot) ? Math.max(highest, spot.score) : highest), 0);
  }
}

/** The markers in the held-out blocks of some windows, and the area of those blocks. */
function alarmsIn(windows: WindowDetections, tiles: readonly Tile[], spacingNm: number): CleanScan {
  const { split } = windows;
  const { truth, windowSize } = split;
  const spots = tiles.flatMap((tile) => windows.spotsOf(tile));
  const alarms = falseAlarmScores(spots, spacingNm / truth.dbuNm, (peak) => {
    const place = boxAround(peak, 0);
    return truth.cleanAt(place) !== undefined && split.holdsOutArea(place);
  });
  const blocks = tiles.flatMap(({ column, row }) =>
    Array.from({ length: BLOCKS_PER_CORE ** 2 }, (_, i) => ({
      column: column * BLOCKS_PER_CORE + (i % BLOCKS_PER_CORE),
      row: row * BLOCKS_PER_CORE + Math.floor(i / BLOCKS_PER_CORE),
    })),
  );
  const heldOutBlocks = blocks
    .map((block) => tileBox(block, windowSize.coreDbu / BLOCKS_PER_CORE))
    .filter((block) => split.holdsOutArea(block));
  return { alarms, areaUm2: truth.areaUm2Of(heldOutBlocks) };
}

export function heldOutScores(
  set: TrainingSet,
  splits: readonly LayoutSplit[],
  network: RegionNetwork,
  layers: Layers,
  random: Random,
): HeldOut {
  const layouts = splits.map((split) => new WindowDetections(split, network, layers));
  const some = <Item>(items: readonly Item[], max: number): Item[] =>
    random.shuffled(items).slice(0, Math.ceil(max * Math.min(1, set.effort)));
  const labels = layouts.flatMap((windows) =>
    windows.split.source.examples.map((example) => ({ ...example, windows })),
  );
  const scoresOf = (isWanted: (label: Example) => boolean): number[] => {
    const all = labels.filter(isWanted);
    const unseen = all.filter((label) => label.windows.split.holdsOut(label));
    // With a single pattern there is nothing to hold out.
    return some(unseen.length > 0 ? unseen : all, LIMITS.labels).map(({ box, windows }) =>
      windows.highestIn(boxAround(boxMiddle(box), set.coreNm / 2 / windows.split.truth.dbuNm)),
    );
  };
  const scans = (set.isRestClean ? layouts : []).map((windows) => {
    const { truth, windowSize } = windows.split;
    return alarmsIn(
      windows,
      some(truth.tiles(windowSize.coreDbu), LIMITS.windows / layouts.length),
      markerSpacingNm(set),
    );
  });
  const [hotspots, clean] = [true, false].map((is) => scoresOf(({ isHotspot }) => isHotspot === is));
  return heldOutOf(set, { hotspots, clean }, scans);
}
