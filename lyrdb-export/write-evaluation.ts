import { boxOfLabel, wordOutcome, type Evaluation, type Label, type Marker } from '../engine/internal.js';
import { quoted } from './notation.js';
import { line } from './xml-line.js';

const MISSED = { name: 'missed', description: 'Hotspots that no marker hit.' };
const FALSE_ALARM = { name: 'false_alarm', description: 'Flagged, but not labelled as hotspots.' };
const CLEAN = { name: 'clean', description: 'Read as a label, this is a clean example.' };

/** The misses and the false alarms, to review in KLayout and to train on again. */
export function* evaluationAsLyrdb({ figures, misses, falseAlarms }: Evaluation): Iterable<string> {
  const { cell, layout } = figures;
  yield '<?xml version="1.0" encoding="utf-8"?>\n<report-database>\n';
  yield line({ description: `${wordOutcome(figures)}, at a tolerance of ${figures.tolerance_um} µm.` });
  yield line({ 'original-file': layout, 'top-cell': cell, tags: { tag: CLEAN } });
  yield line({ categories: { category: [MISSED, FALSE_ALARM] }, cells: { cell: { name: cell } } });
  yield '<items>\n';
  for (const miss of misses) yield line({ item: { category: MISSED.name, cell, values: valuesOf(miss) } });
  for (const alarm of falseAlarms) {
    yield line({ item: { tags: CLEAN.name, category: FALSE_ALARM.name, cell, values: valuesOf(alarm) } });
  }
  yield '</items>\n</report-database>\n';
}

function valuesOf(place: Label | Marker): { value: string[] } {
  if ('box_um' in place) {
    const [left, bottom, right, top] = place.box_um;
    const box = `box: (${left},${bottom};${right},${top})`;
    return { value: [box, `[#score] float: ${place.score}`, `[#kind] text: ${quoted(place.kind)}`] };
  }
  const { left, bottom, right, top } = boxOfLabel(place);
  const origin = place.origin === undefined ? [] : [`[#label] text: ${quoted(place.origin)}`];
  return { value: [`box: (${left},${bottom};${right},${top})`, ...origin] };
}
