// From checked labels to a training set: equal patterns are grouped, and unlabelled copies of hotspots are not clean.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, boxMiddle, growBox, holdsPoint, overlap, type Box } from '../../base/geometry/box.js';
import { DisjointSets } from '../../base/geometry/disjoint-sets.js';
import { groupAroundPeaks } from '../../base/geometry/linking.js';
import type { TrainingSource, TrainingWorkers } from '../../detectors/index.js';
import type { MaskGeometry } from '../../layout/index.js';
import { counted, noteOn } from '../../report/index.js';
import { LABEL_REACH, labelZone, type CheckedLabels, type PlacedLabel } from './check-labels.js';
import { findCopies, PatternHasher, type Copy, type LabelScale } from './copies.js';
import { batchesOf } from '../../base/collections.js';

export interface LabelledLayer extends CheckedLabels {
  readonly geometry: MaskGeometry;
  readonly region?: Box;
}

const TILES_IN_TASK = 400;

/** Labels are numbered through all the layers. */
interface NumberedLabel extends PlacedLabel {
  readonly number: number;
}

interface HashedLayer extends LabelledLayer {
  readonly usable: readonly NumberedLabel[];
  readonly outside: readonly NumberedLabel[];
  readonly hasher: PatternHasher;
}

interface SearchedLayer extends HashedLayer {
  readonly copies: readonly Copy[];
}

const middlesOf = (labels: readonly PlacedLabel[], toleranceDbu: number): BoxIndex =>
  new BoxIndex(labels.map(({ box }) => boxAround(boxMiddle(box), toleranceDbu)));

async function withCopies(
  layers: readonly HashedLayer[],
  scale: LabelScale,
  workers: TrainingWorkers,
): Promise<SearchedLayer[]> {
  const hotspotKeys = layers.flatMap(({ usable, outside, hasher }) =>
    [...usable, ...outside].flatMap(
      ({ box, isHotspot, number }) => (isHotspot && hasher.keysAt(boxMiddle(box), number)) || [],
    ),
  );
  const tasks = layers.flatMap(({ geometry, region, hasher: { view, grid } }, source) => {
    const tiles = view.occupiedTiles(grid.coreDbu, region && growBox(region, grid.haloDbu));
    const size = Math.min(TILES_IN_TASK, Math.ceil(tiles.length / 4));
    return batchesOf(tiles, size).map((batch) => ({ ...scale, source, geometry, hotspotKeys, tiles: batch }));
  });
  const found = await workers.run('Looking for copies of the hotspots', findCopies, tasks);
  return layers.map((layer, source) => ({
    ...layer,
    copies: found.filter((_, i) => tasks[i].source === source).flat(),
  }));
}

/** Joins the labels whose surroundings are equal. */
function groupsOf(layers: readonly SearchedLayer[], count: number, { pitchNm, errorNm }: LabelScale): DisjointSets {
  const groups = new DisjointSets(count);
  const firstOfPattern = new Map<number, number>();
  for (const { hasher, usable, copies } of layers) {
    for (const { box, number } of usable) {
      const pattern = hasher.patternAt(boxMiddle(box));
      groups.join(number, firstOfPattern.get(pattern) ?? number);
      if (!firstOfPattern.has(pattern)) firstOfPattern.set(pattern, number);
    }
    // Two labels of one pattern need not sit at the same point of it.
    const middles = middlesOf(usable, (pitchNm / 2 + 2 * errorNm) / hasher.dbuNm);
    for (const copy of copies.filter(({ isExact }) => isExact)) {
      for (const i of middles.touching(boxAround(copy, 0))) groups.join(usable[i].number, copy.hotspot);
    }
  }
  return groups;
}

/** Where hotspots may be in one layer, and how many of those places have no label. */
function zonesOf(
  { hasher: { dbuNm }, usable, outside, tooLarge, copies, region }: SearchedLayer,
  everyLabel: readonly PlacedLabel[],
  scale: LabelScale,
): Pick<TrainingSource, 'labelledZones' | 'copyZones'> & { unlabelled: number } {
  const hotspots = [...usable.filter(({ isHotspot }) => isHotspot), ...outside, ...tooLarge];
  const labelledZones = hotspots.map(({ box }) => labelZone(box, scale, dbuNm));
  const halfPitch = scale.pitchNm / 2 / dbuNm;
  const atHotspots = middlesOf(hotspots, halfPitch);
  const byPlace = new Map(copies.map((copy) => [`${Math.round(copy.x)} ${Math.round(copy.y)}`, copy]));
  const others = [...byPlace.values()].filter((copy) => !atHotspots.touches(boxAround(copy, 0)));
  const copyZones = others.map((copy) => {
    const { w_um, h_um } = everyLabel[copy.hotspot];
    return labelZone(boxAround(copy, (500 * Math.max(w_um, h_um)) / dbuNm), scale, dbuNm);
  });

  const labelled = [new BoxIndex(labelledZones), middlesOf(usable, halfPitch + (2 * scale.errorNm) / dbuNm)];
  const unlabelled = others.filter(
    (copy) => (!region || holdsPoint(region, copy)) && !labelled.some((index) => index.touches(boxAround(copy, 0))),
  );
  // A symmetric pattern is found once for each mirror image of its label.
  const places = groupAroundPeaks(unlabelled, (2 * (LABEL_REACH * scale.pitchNm + scale.errorNm)) / dbuNm);
  return { labelledZones, copyZones, unlabelled: places.length };
}

export async function sourcesOf(
  layers: readonly LabelledLayer[],
  scale: LabelScale,
  workers: TrainingWorkers,
): Promise<{ sources: TrainingSource[]; notes: string[] }> {
  const everyLabel: NumberedLabel[] = [];
  const numbered = (label: PlacedLabel): NumberedLabel =>
    everyLabel[everyLabel.push({ ...label, number: everyLabel.length }) - 1];
  const opened = layers.map((layer) => ({
    ...layer,
    usable: layer.usable.map(numbered),
    outside: layer.outside.map(numbered),
    hasher: new PatternHasher(layer.geometry, scale),
  }));
  const searched = await withCopies(opened, scale, workers);
  const groups = groupsOf(searched, everyLabel.length, scale);
  const zones = searched.map((layer) => zonesOf(layer, everyLabel, scale));
  const unlabelledCopies = zones.reduce((sum, { unlabelled }) => sum + unlabelled, 0);

  const hotGroups = new Set(
    everyLabel.filter(({ isHotspot }) => isHotspot).map(({ number }) => groups.leaderOf(number)),
  );
  const contrary = everyLabel.filter(({ isHotspot, number }) => !isHotspot && hotGroups.has(groups.leaderOf(number)));
  const sources = searched.map(({ geometry, region, usable }, source) => {
    const whole = growBox(geometry.bounds, 1);
    return {
      geometry,
      region: (region && overlap(region, whole)) ?? whole,
      examples: usable.map(({ box, isHotspot, number }) => ({
        box,
        isHotspot,
        group: groups.leaderOf(number),
      })),
      labelledZones: zones[source].labelledZones,
      copyZones: zones[source].copyZones,
    };
  });
  const notes = [
    ...noteOn(contrary, 'clean label', 'Kept, though contradicting a hotspot with the same surroundings'),
    ...(unlabelledCopies > 0
      ? [
          `Not used as clean: ${counted(unlabelledCopies, 'unlabelled copy', 'unlabelled copies')} of a hotspot. A scan will flag such copies.`,
        ]
      : []),
  ];
  return { sources, notes };
}
