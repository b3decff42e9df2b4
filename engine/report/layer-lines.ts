// What the terminal summary says of the layers: how they were checked, and their process windows.
import { groupBy } from '../base/collections.js';
import { rounded } from '../base/units.js';
import type { LayerSummary } from './report.js';
import { layerNamer, wordDoseRange, wordLayer, wordLayerName, wordMethod, wordStackChecks } from './wording.js';

/** Up to this many layers get a line each. */
const MAX_SINGLE_LAYERS = 3;
const MAX_METHODS = 6;

/** Many layers are grouped by how they were checked, so that a whole map takes a few lines. */
export function layerLines(layers: readonly LayerSummary[]): string[] {
  const groups =
    layers.length > MAX_SINGLE_LAYERS ? [...groupBy(layers, methodOf).values()] : layers.map((layer) => [layer]);
  const shown = groups.length > MAX_METHODS ? groups.slice(0, MAX_METHODS - 1) : groups;
  const rest = groups.slice(shown.length).flat().map(wordLayerName);
  const between = wordStackChecks(
    layers.flatMap(({ simulation }) => simulation?.stack ?? []),
    layerNamer(layers).nameOf,
  );
  return [
    ...shown.map(groupLine),
    ...(rest.length > 0 ? [`  Also layers ${rest.join(', ')}`] : []),
    ...(between ? [`  Between layers: ${between}`] : []),
  ];
}

const methodOf = (layer: LayerSummary): string => wordLayer({ ...layer, pitch_nm: 0 });

function groupLine(group: readonly LayerSummary[]): string {
  const [first] = group;
  const names = group.map(wordLayerName).join(', ');
  const pitches = group.map(({ pitch_nm }) => rounded(pitch_nm, 1));
  const [least, most] = [Math.min(...pitches), Math.max(...pitches)];
  const range = least === most ? least : `${least} to ${most}`;
  return `  Layer${group.length > 1 ? 's' : ''} ${names}: ${wordMethod(first, `pitch ${range} nm`)}`;
}

/** The first row is the heading. */
export function processWindowRows(layers: readonly LayerSummary[]): string[][] {
  const rows = layers.flatMap(({ process_window: window, ...layer }) => {
    if (!window) return [];
    const { widening, defocus_nm } = window;
    const name = wordLayerName(layer);
    if (widening < 1) return [[name, widening.toFixed(2), 'some places fail']];
    return [[name, widening.toFixed(2), wordDoseRange(window), defocus_nm === null ? '' : `±${defocus_nm} nm`]];
  });
  return [['Layer', 'Widening', 'Dose', 'Defocus'], ...rows];
}

export function processWindowLines(layers: readonly LayerSummary[]): string[] {
  const table = processWindowRows(layers);
  if (table.length === 1) return [];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column]?.length ?? 0)));
  return [
    "Common process window (widening: times the process's own):",
    ...table.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('   ')}`.trimEnd()),
  ];
}
