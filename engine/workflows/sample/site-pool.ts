// The sites of a layout that could be labelled.
import { setImmediate } from 'node:timers/promises';
import { growBox, moveBox, overlap, type Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import type { Random } from '../../base/random.js';
import { boxFromUm, isInside, toUm, type Site } from '../../base/units.js';
import { holdsShapes, tileBox } from '../../layout/index.js';
import { cutOut, featurePoints, tilingOf } from '../../ml/index.js';
import { labelFinder, siteCore } from '../../report/index.js';
import { surroundingsOf } from '../../scan/index.js';
import type { TrainOptions } from '../train/options.js';
import { MIN_CORE, type OpenLabelledLayout } from '../train/train.js';
import { siteKey } from './label-cache.js';

export type ProgressOptions = Pick<TrainOptions, 'signal' | 'onProgress'>;

/** In pitches: a window's side, and how far the surroundings of two points must be equal for them to be one. */
const [WINDOW, REACH] = [40, 5];
/** The pool is spread over SPREAD windows if there are so many, and at most MAX_WINDOWS are searched. */
const [SPREAD, MAX_WINDOWS] = [300, 2000];

export const pitchDbuOf = ({ pitchNm, layout }: OpenLabelledLayout): number => pitchNm / 1000 / layout.dbuUm;

/** The side of the square that a site's label covers. */
export const coreNmOf = ({ pitchNm }: OpenLabelledLayout): number => Math.round(MIN_CORE * pitchNm);

/** Yields the items, pausing now and then to report progress and let an abort signal through. */
export async function* withProgress<Item>(
  items: readonly Item[],
  stage: string,
  { signal, onProgress }: ProgressOptions,
): AsyncGenerator<Item> {
  for (const [i, item] of items.entries()) {
    if (i % 20 === 0) {
      await setImmediate();
      signal?.throwIfAborted();
      onProgress?.({ stage, share: i / items.length });
    }
    yield item;
  }
}

/** The outlines of the square with this side around a site, and that square in their coordinates. */
export function clipAt({ view, layout }: OpenLabelledLayout, site: Site, sideNm: number): [Polygons, Box] {
  return cutOut(view, boxFromUm(siteCore(site, sideNm), layout.dbuUm));
}

/** Feature points from random windows, no two with equal surroundings. */
export async function featureSites(
  opened: OpenLabelledLayout,
  max: number,
  random: Random,
  progress: ProgressOptions,
): Promise<Site[]> {
  const { view, region, layout } = opened;
  const pitch = pitchDbuOf(opened);
  const [side, halo] = [WINDOW, 2 * REACH].map((pitches) => Math.ceil(pitches * pitch));
  const tiles = random.shuffled(view.occupiedTiles(side, region)).slice(0, MAX_WINDOWS);
  const perWindow = Math.ceil((2 * max) / Math.min(tiles.length, SPREAD));
  const sites = new Map<number, Site>();
  for await (const tile of withProgress(tiles, 'Finding sites', progress)) {
    const window = growBox(tileBox(tile, side), halo);
    const area = overlap(tileBox(tile, side), region ?? window);
    if (!area) continue;
    const outlines = view.outlinesIn(window);
    const tiling = tilingOf(outlines, side + 2 * halo, pitch);
    const points = featurePoints(tiling, moveBox(area, -window.left, -window.bottom), pitch);
    for (const point of random.shuffled(points).slice(0, perWindow)) {
      const key = surroundingsOf(outlines, point, REACH * pitch, 1000 * layout.dbuUm);
      const [x_um, y_um] = [point.x + window.left, point.y + window.bottom].map((at) => toUm(at, layout.dbuUm));
      if (!sites.has(key)) sites.set(key, { x_um, y_um });
    }
    if (sites.size >= max) break;
  }
  return [...sites.values()].slice(0, max);
}

/** The sites that lie in the region and on shapes, and have no label yet, each once. */
export function unlabelledSites<One extends Site>(opened: OpenLabelledLayout, sites: readonly One[]): One[] {
  const coreNm = coreNmOf(opened);
  const labelsAt = labelFinder(opened.labels, coreNm / 2000);
  const distinct = new Map(sites.map((site) => [siteKey(site), site]));
  const open = [...distinct.values()].filter(
    (site) =>
      isInside(site, opened.regionUm) &&
      labelsAt(site).length === 0 &&
      holdsShapes(opened, boxFromUm(siteCore(site, 3 * coreNm), opened.layout.dbuUm)),
  );
  if (open.length > 0) return open;
  throw new InputError(
    `${opened.label}: no site is left to label. Each is off the shapes, outside the region or labelled.`,
  );
}
