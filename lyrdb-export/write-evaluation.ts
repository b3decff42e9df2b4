import { boxOfLabel, wordOutcome, type Evaluation, type Label, type Marker } from '../engine/report/index.js';
import { boxValue, namedValue } from './notation.js';
import { databaseAsXml } from './write-xml.js';

const MISSED = { name: 'missed', description: 'Hotspots that no marker hit.' };
const FALSE_ALARM = { name: 'false_alarm', description: 'Flagged, but not labelled as hotspots.' };
const CLEAN = { name: 'clean', description: 'Read as a label, this is a clean example.' };

/** The misses and the false alarms, to review in KLayout and to train on again. */
export function evaluationAsLyrdb({ figures, misses, falseAlarms }: Evaluation): Iterable<string> {
  return databaseAsXml({
    description: `${wordOutcome(figures)}, at a tolerance of ${figures.tolerance_um} µm.`,
    layout: figures.layout,
    cell: figures.cell,
    tags: [CLEAN],
    categories: [MISSED, FALSE_ALARM],
    items: [
      ...misses.map((miss) => ({ category: MISSED.name, values: valuesOf(miss) })),
      ...falseAlarms.map((alarm) => ({ tags: CLEAN.name, category: FALSE_ALARM.name, values: valuesOf(alarm) })),
    ],
  });
}

function valuesOf(place: Label | Marker): string[] {
  if ('box_um' in place)
    return [boxValue(place.box_um), namedValue('score', place.score), namedValue('kind', place.kind)];
  const { left, bottom, right, top } = boxOfLabel(place);
  const origin = place.origin === undefined ? [] : [namedValue('label', place.origin)];
  return [boxValue([left, bottom, right, top]), ...origin];
}
