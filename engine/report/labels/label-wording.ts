import { counted, wordPlace } from '../wording.js';
import type { Label } from './label.js';

/** Such as "3 hotspots and 1 clean example". */
export function wordLabels(labels: readonly Label[]): string {
  const hotspots = labels.filter((label) => label.isHotspot).length;
  return `${counted(hotspots, 'hotspot')} and ${counted(labels.length - hotspots, 'clean example')}`;
}

const MAX_NAMED = 3;

/** Such as "Left out, outside the region: 2 labels, at (1, 2) in a.csv, line 3; (4, 5) in a.csv, line 7." */
export function noteOn(labels: readonly Label[], one: string, finding: string): string[] {
  if (labels.length === 0) return [];
  const named = labels
    .slice(0, MAX_NAMED)
    .map((label) => `${wordPlace(label)}${label.origin ? ` in ${label.origin}` : ''}`);
  return [
    `${finding}: ${counted(labels.length, one)}, at ${named.join('; ')}${labels.length > MAX_NAMED ? '; and more' : ''}.`,
  ];
}
