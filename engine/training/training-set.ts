// From checked labels to what a learner is given: equal patterns grouped, and unlabelled copies fenced off.
import type { TrainingSource, Workshop } from '../detectors/learner.js';
import { BoxIndex } from '../geometry/box-index.js';
import { boxAround, boxMiddle, growBox, holdsPoint, overlap, type Box } from '../geometry/box.js';
import { DisjointSets } from '../geometry/disjoint-sets.js';
import type { MaskGeometry } from '../layout/mask.js';
import { counted } from '../report/wording.js';
import { noteOn, zoneOf, type CheckedLabels, type Placed } from './check-labels.js';
import { findCopies, Looks, type Copy, type Scale } from './copies.js';

export interface LabelledLayer extends CheckedLabels {
  readonly geometry: MaskGeometry;
  readonly region?: Box;
}

const TILES_IN_TASK = 400;

/** Labels are numbered through all the layers. */
interface Numbered extends Placed {
  readonly number: number;
}

async function copiesIn(
  layers: readonly LabelledLayer[],
  labels: readonly (readonly Numbered[])[],
  looks: readonly Looks[],
  scale: Scale,
  workshop: Workshop,
): Promise<Copy[][]> {
  const signatures = labels.flatMap((own, source) =>
    own.flatMap(({ box, isHotspot, number }) => (isHotspot && looks[source].signatureAt(boxMiddle(box), number)) || []),
  );
  const tasks = layers.flatMap(({ geometry, region }, source) => {
    const { view, grid } = looks[source];
    const tiles = view.occupiedTiles(grid.coreDbu, region && growBox(region, grid.haloDbu));
    const size = Math.min(TILES_IN_TASK, Math.ceil(tiles.length / 4));
    return Array.from({ length: Math.ceil(tiles.length / size) }, (_, i) => {
      return { ...scale, source, geometry, signatures, tiles: tiles.slice(i * size, (i + 1) * size) };
    });
  });
  const found = await workshop.run('Looking for copies of the hotspots', findCopies, tasks);
  return layers.map((_, source) => found.filter((_, i) => tasks[i].source === source).flat());
}

export async function sourcesOf(
  layers: readonly LabelledLayer[],
  scale: Scale,
  workshop: Workshop,
): Promise<{ sources: TrainingSource[]; notes: string[] }> {
  let count = 0;
  const labels = layers.map(({ usable }) => usable.map((label): Numbered => ({ ...label, number: count++ })));
  const everyLabel = labels.flat();
  const looks = layers.map(({ geometry }) => new Looks(geometry, scale));
  const copies = await copiesIn(layers, labels, looks, scale, workshop);

  const groups = new DisjointSets(count);
  const firstOfPattern = new Map<number, number>();
  let unlabelledCopies = 0;
  const zones = labels.map((own, source) => {
    const { dbuNm } = looks[source];
    for (const { box, number } of own) {
      const pattern = looks[source].patternAt(boxMiddle(box));
      groups.join(number, firstOfPattern.get(pattern) ?? number);
      if (!firstOfPattern.has(pattern)) firstOfPattern.set(pattern, number);
    }
    // Two labels of one pattern need not sit at the same point of it.
    const middles = new BoxIndex(
      own.map(({ box }) => boxAround(boxMiddle(box), (scale.pitchNm / 2 + 2 * scale.errorNm) / dbuNm)),
    );
    const labelledZones = [...own.filter(({ isHotspot }) => isHotspot), ...layers[source].outside].map(({ box }) =>
      zoneOf(box, scale, dbuNm),
    );
    const labelled = new BoxIndex(labelledZones);
    const copyZones = new Map<string, Box>();
    for (const copy of copies[source]) {
      const point = boxAround(copy, 0);
      const there = middles.touching(point).map((i) => own[i]);
      if (copy.isTwin) for (const { number } of there) groups.join(number, copy.hotspot);
      if (there.some(({ isHotspot }) => isHotspot)) continue;
      const { w_um, h_um } = everyLabel[copy.hotspot];
      const key = `${Math.round(copy.x)} ${Math.round(copy.y)}`;
      const { region } = layers[source];
      const isNew = !copyZones.has(key) && there.length === 0 && !labelled.touches(point);
      if (isNew && (!region || holdsPoint(region, copy))) unlabelledCopies++;
      copyZones.set(key, zoneOf(boxAround(copy, (500 * Math.max(w_um, h_um)) / dbuNm), scale, dbuNm));
    }
    return { labelledZones, copyZones: [...copyZones.values()] };
  });

  const hotGroups = new Set(
    everyLabel.filter(({ isHotspot }) => isHotspot).map(({ number }) => groups.leaderOf(number)),
  );
  const contrary = everyLabel.filter(({ isHotspot, number }) => !isHotspot && hotGroups.has(groups.leaderOf(number)));
  const sources = layers.map(({ geometry, region }, source) => {
    const whole = growBox(geometry.bounds, 1);
    return {
      geometry,
      region: (region && overlap(region, whole)) ?? whole,
      examples: labels[source].map(({ box, isHotspot, number }) => ({
        box,
        isHotspot,
        group: groups.leaderOf(number),
      })),
      ...zones[source],
    };
  });
  const notes = [
    ...noteOn(contrary, 'clean label', 'Kept, but they contradict a hotspot with the same surroundings'),
    ...(unlabelledCopies > 0
      ? [
          `Not used as clean: ${counted(unlabelledCopies, 'unlabelled copy', 'unlabelled copies')} of a hotspot. A scan will flag such copies.`,
        ]
      : []),
  ];
  return { sources, notes };
}
