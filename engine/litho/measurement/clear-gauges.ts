// Which gauges print over a given length at every corner. A few samples show it, so those need not be measured.
import type { Exposure } from '../exposure.js';
import type { GaugeTable } from './gauge-table.js';
import { worstCorners } from './reading.js';

/** `lengths` belong to the rows from `first` on. That of a gauge which may print shorter is set to 0. */
export function strikeShorter(exposure: Exposure, gauges: GaugeTable, first: number, lengths: Float64Array): void {
  const { imager, polarity, threshold, edgeBias, focusSettings } = exposure;
  const count = lengths.length;
  const halves = new Float64Array(count);
  let [isAnyWanted, isAnyPastDrawn] = [false, false];
  for (let k = 0; k < count; k++) {
    halves[k] = Math.max(0, lengths[k] / 2 + gauges.sideOf(first + k) * edgeBias);
    isAnyWanted ||= lengths[k] > 0;
    isAnyPastDrawn ||= lengths[k] > 0 && 2 * halves[k] > gauges.drawn[first + k];
  }
  if (!isAnyWanted) return;
  // Past the drawn length, the two ends may lie on neighbours, so the middle must print too.
  const ways = isAnyPastDrawn ? [1, -1, 0] : [1, -1];
  const intensities = imager.intensitiesAlong(gauges, first, halves, ways, focusSettings);
  for (let setting = 0; setting < focusSettings.length; setting++) {
    const from = setting * ways.length * count;
    for (let k = 0; k < count; k++) {
      const side = gauges.sideOf(first + k);
      const { dose } = worstCorners(side, exposure)[setting];
      const end = from + (isAnyPastDrawn && 2 * halves[k] > gauges.drawn[first + k] ? 3 : 2) * count;
      for (let at = from + k; at < end; at += count)
        if (!(side * polarity * (threshold - dose * intensities[at]) > 0)) lengths[k] = 0;
    }
  }
}
