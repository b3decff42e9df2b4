// Collects clean images: a random sample, or the hard negatives that the screens score highest.
import { boxAround } from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { tileBox, type Tile } from '../../../../layout/index.js';
import { ClipRasteriser, imageAt, imageHash, posesOf, windowWithAnchors, type Widths } from '../../../../ml/index.js';
import { GroundTruth, UNLABELLED } from '../../ground-truth.js';
import type { StepTools, TrainingSet } from '../../learner.js';
import { Networks, upTo } from './networks.js';
import { gridOf, rasterSpecOf, type ImageSettings } from './settings.js';

interface NegativeTask {
  readonly set: TrainingSet;
  readonly imageSettings: ImageSettings;
  readonly source: number;
  readonly tiles: readonly Tile[];
  /** The number of distinct images to keep. After `maxSeen` images, the remaining tiles are skipped. */
  readonly kept: number;
  readonly maxSeen: number;
  readonly screens?: { readonly widths: Widths; readonly weights: readonly Float32Array[] };
}

/** One place where an image occurs, in nanometres. */
export interface Occurrence {
  readonly x: number;
  readonly y: number;
  readonly image: number;
  /** The clean example that the place lies in, or UNLABELLED. */
  readonly example: number;
}

export interface NegativeSample {
  readonly source: number;
  readonly bytes: Uint8Array;
  readonly keys: readonly number[];
  readonly occurrences: readonly Occurrence[];
  readonly areaUm2: number;
  /** Whether the task got through all of its tiles. */
  readonly isWhole: boolean;
}

/** A labelled clean image is this many times as likely to be drawn as an unlabelled one. */
const LABELLED_ODDS = 4;

export async function sampleNegatives(task: NegativeTask, tools: StepTools): Promise<NegativeSample> {
  const { set, source, tiles, screens } = task;
  const truth = new GroundTruth(set.sources[source], set);
  const { dbuNm } = truth;
  const grid = gridOf(task.imageSettings, set.pitchNm, dbuNm);
  const rasteriser = new ClipRasteriser(rasterSpecOf(task.imageSettings, dbuNm));
  const { imageLength } = rasteriser;
  const images = { bytes: new Uint8Array((task.maxSeen + 2) * imageLength), imageLength };
  const numbers = new Map<number, number>();
  const occurrences: Occurrence[] = [];
  const hasRoom = (): boolean => occurrences.length < task.maxSeen;
  let visited = 0;

  for (; visited < tiles.length && hasRoom(); visited++) {
    const { window, outlines, anchors } = windowWithAnchors(truth.view, tiles[visited], grid);
    rasteriser.setOutlines(outlines);
    for (const anchor of anchors) {
      const place = { x: anchor.x + window.left, y: anchor.y + window.bottom };
      const example = truth.cleanAt(boxAround(place, 0));
      if (example === undefined || !hasRoom()) continue;
      for (const pose of posesOf(anchor)) {
        rasteriser.draw(pose, images.bytes, numbers.size * imageLength);
        const key = imageHash(imageAt(images, numbers.size));
        const image = numbers.get(key) ?? numbers.size;
        numbers.set(key, image);
        occurrences.push({ x: place.x * dbuNm, y: place.y * dbuNm, image, example });
      }
    }
    tools.progress((0.7 * visited) / tiles.length);
  }

  const all = upTo(numbers.size);
  let merit: Float32Array;
  if (screens) {
    const networks = new Networks(await tools.tensorFlow(), screens.widths, screens.weights);
    merit = networks.meanLogits(images, all);
    networks.dispose();
  } else {
    const random = new Random(set.seed, source, tiles[0].column, tiles[0].row);
    const labelled = new Set(occurrences.filter(({ example }) => example !== UNLABELLED).map(({ image }) => image));
    merit = Float32Array.from(all, (image) => -random.next() / (labelled.has(image) ? LABELLED_ODDS : 1));
  }
  const best = [...all].sort((a, b) => merit[b] - merit[a]).slice(0, task.kept);
  const renumbered = new Map(best.map((image, i) => [image, i]));
  const bytes = new Uint8Array(best.length * imageLength);
  best.forEach((image, i) => bytes.set(imageAt(images, image), i * imageLength));
  const keys = [...numbers.keys()];
  return {
    source,
    bytes,
    keys: best.map((image) => keys[image]),
    occurrences: occurrences.flatMap((occurrence) => {
      const image = renumbered.get(occurrence.image);
      return image === undefined ? [] : [{ ...occurrence, image }];
    }),
    areaUm2: truth.areaUm2Of(tiles.slice(0, visited).map((tile) => tileBox(tile, grid.coreDbu))),
    isWhole: visited === tiles.length && hasRoom(),
  };
}

const TASKS = 32;
/** The limit on images in all tasks together. Past it, a random part of the tiles stands for the layouts. */
const MAX_SEEN = 4_000_000;

/** Shares the tiles out at random, so that every task sees a fair sample. Tiles with clean labels come first. */
export function planNegativeSampling(set: TrainingSet, imageSettings: ImageSettings, kept: number): NegativeTask[] {
  const random = new Random(set.seed);
  const tilesOf = set.sources.map((source) => {
    const truth = new GroundTruth(source, set);
    const { coreDbu } = gridOf(imageSettings, set.pitchNm, truth.dbuNm);
    const shuffled = random.shuffled(truth.tiles(coreDbu));
    const isLabelled = shuffled.map((tile) => truth.holdsCleanLabel(tileBox(tile, coreDbu)));
    return [...shuffled.filter((_, i) => isLabelled[i]), ...shuffled.filter((_, i) => !isLabelled[i])];
  });
  const tileCount = tilesOf.reduce((sum, tiles) => sum + tiles.length, 0);
  const shards = tilesOf.flatMap((tiles, source) => {
    const count = Math.min(Math.ceil(tiles.length / 8), Math.ceil((TASKS * tiles.length) / tileCount));
    return Array.from({ length: count }, (_, shard) => ({
      source,
      tiles: tiles.filter((_, i) => i % count === shard),
    }));
  });
  const maxSeen = Math.ceil((MAX_SEEN * Math.min(1, set.effort)) / Math.max(TASKS, shards.length));
  return shards.map((shard) => ({ ...shard, set, imageSettings, kept: Math.ceil(kept / shards.length), maxSeen }));
}
