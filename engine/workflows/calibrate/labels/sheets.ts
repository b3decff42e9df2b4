// Packs small patches side by side into windows, each with its own halo, so that one simulation serves several.
import { BoxIndex } from '../../../base/geometry/box-index.js';
import { growBox, moveBox, type Box } from '../../../base/geometry/box.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../../../base/geometry/polygons.js';
import type { OpenLayer, WindowSize } from '../../../layout/index.js';
import type { LabelledSample, Patch } from './labelled-sample.js';

/** In database units from the sheet's corner. */
export interface PlacedPatch extends Patch {
  /** The hotspots and then the probes are numbered through. These reach into the patch. */
  readonly places: readonly { readonly number: number; readonly box: Box }[];
  readonly zones: readonly Box[];
}

export interface Sheet {
  readonly outlines: Polygons;
  readonly patches: readonly PlacedPatch[];
}

export function sheetsOf({ view }: OpenLayer, sample: LabelledSample, { coreDbu, haloDbu }: WindowSize): Sheet[] {
  const places = [...sample.hotspots, ...sample.probes];
  const [placeIndex, zoneIndex] = [places, sample.zones].map((boxes) => new BoxIndex(boxes));
  const side = coreDbu + 2 * haloDbu;
  const heightOf = ({ box }: Patch): number => box.top - box.bottom;
  const sheets: { rings: Float64Array[]; patches: PlacedPatch[] }[] = [];
  let [x, y, shelf] = [0, side, 0];
  for (const patch of sample.patches.toSorted((a, b) => heightOf(b) - heightOf(a))) {
    const around = growBox(patch.box, haloDbu);
    const [width, height] = [around.right - around.left, around.top - around.bottom];
    if (x + width > side) [x, y, shelf] = [0, y + shelf + 1, 0];
    if (y + height > side) {
      [x, y, shelf] = [0, 0, 0];
      sheets.push({ rings: [], patches: [] });
    }
    const { rings, patches } = sheets[sheets.length - 1];
    const [dx, dy] = [x - around.left, y - around.bottom];
    for (const ring of unpackRings(placePolygons(view.outlinesIn(around), 1, x, y))) rings.push(ring);
    patches.push({
      isClean: patch.isClean,
      box: moveBox(patch.box, dx, dy),
      places: placeIndex.touching(patch.box).map((number) => ({ number, box: moveBox(places[number], dx, dy) })),
      zones: zoneIndex.touching(patch.box).map((i) => moveBox(sample.zones[i], dx, dy)),
    });
    // One unit apart, so that the outlines of two patches never touch.
    [x, shelf] = [x + width + 1, Math.max(shelf, height)];
  }
  return sheets.map(({ rings, patches }) => ({ outlines: packRings(rings), patches }));
}
