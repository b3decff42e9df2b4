import { counted } from '../report/wording.js';
import type { Label } from './label.js';

/** Such as "3 hotspots and 1 clean example". */
export function wordLabels(labels: readonly Label[]): string {
  const hotspots = labels.filter((label) => label.isHotspot).length;
  return `${counted(hotspots, 'hotspot')} and ${counted(labels.length - hotspots, 'clean example')}`;
}
