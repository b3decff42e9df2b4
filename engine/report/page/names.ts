// A marker in words, with its layers' names.
import { layerNamer, wordMeasurement } from '../wording.js';
import type { PageData, PageMarker } from './data.js';

const namers = new WeakMap<PageData, (layer: string) => string>();

/** Such as "11/0 (metal1)". */
export function layerName(layer: string, data: PageData): string {
  const nameOf = namers.get(data) ?? layerNamer(data.layers).nameOf;
  namers.set(data, nameOf);
  return nameOf(layer);
}

export const titleOf = ({ kind, layer }: PageMarker, data: PageData): string => `${kind} on ${layerName(layer, data)}`;

export const measurementOf = (marker: PageMarker, data: PageData): string =>
  wordMeasurement({ ...marker, other_layer: marker.other_layer && layerName(marker.other_layer, data) });
