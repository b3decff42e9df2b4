// What a report says about the choice of its layers: where they came from, and what was left out.
import { layersIn, parseMask, type Layout } from '../layout/index.js';
import { codedNote, distinctNotes, wordLayerName, type Note, type NoteCode } from '../report/index.js';
import type { Chosen } from './plan/choose.js';
import type { LayerJob } from './plan/layer-job.js';
import { hasPoint } from './plan/stages.js';
import { notesOnUnusedPatterns } from './plan/unused-patterns.js';

/** The cell's drawn layers that belong to no checked mask. A mask that was skipped as empty counts as checked. */
export function uncheckedLayers(
  layout: Layout,
  cell: number,
  { checks }: Chosen,
  skipped: readonly string[],
  jobs: readonly LayerJob[],
): string[] {
  const masks = [
    ...jobs.flatMap(({ mask, finished }) => (finished ? [mask, finished.mask] : [mask]).map(parseMask)),
    ...checks.filter(({ layer }) => skipped.includes(layer)).map(({ mask }) => mask),
  ];
  const checked = new Set(masks.flat().map(({ layer }) => layer));
  return layersIn(layout, cell).filter((layer) => !checked.has(layer));
}

function notesOnMap({ technology, areFromMap, recognised }: Chosen): Note[] {
  if (!technology) return [];
  const what = areFromMap ? 'layers and their rules' : "mapped layers' rules";
  const source = codedNote('technology-map', `The ${what} come from the ${technology.name} technology map.`);
  if (!recognised || recognised === technology) return [source];
  const mismatch = `The layout has the layers and sizes of ${recognised.name}, not of ${technology.name}.`;
  return [source, codedNote('other-technology', mismatch)];
}

function notesOnMultiPatterning(jobs: readonly LayerJob[]): Note[] {
  const layers = new Set(jobs.filter((job) => job.isMultiPatterned && job.process).map(wordLayerName));
  const lead = 'One exposure stands in for the several steps that print these multi-patterned layers';
  return noteListing('multi-patterned', lead, layers);
}

function notesOnJob({ exclusions, warnings }: LayerJob): Note[] {
  return [
    ...warnings,
    ...exclusions.unmatchedCells.map((name) =>
      codedNote('unused-exclusion', `The deck excludes ${name}, but no cell of that name is used.`),
    ),
  ];
}

/** A note that lists layers, or none if there are none. */
function noteListing(code: NoteCode, lead: string, layers: Iterable<string>): Note[] {
  const names = [...layers];
  return names.length > 0 ? [codedNote(code, `${lead}: ${names.join(', ')}.`)] : [];
}

export function notesOnLayers(
  layout: Layout,
  chosen: Chosen,
  skipped: readonly string[],
  jobs: readonly LayerJob[],
): Note[] {
  const { isFromModel, checks } = chosen;
  const absent = new Set(
    checks
      .flatMap(({ mask, statedMask = mask }) => (statedMask.length > 1 ? statedMask : []).map(({ layer }) => layer))
      .filter((layer) => !layout.layers.has(layer)),
  );
  const isThresholdUnused = checks.some(({ detectors }) => hasPoint(detectors)) && !jobs.some(({ model }) => model);
  return [
    ...notesOnMap(chosen),
    ...(isFromModel
      ? [codedNote('layer-from-model', `Layer ${checks[0].layer} was checked, as the model was trained on it.`)]
      : []),
    ...notesOnMultiPatterning(jobs),
    ...notesOnUnusedPatterns(checks),
    ...(isThresholdUnused
      ? [codedNote('unused-threshold', 'The recall or threshold was not used, as no model ran.')]
      : []),
    ...noteListing('skipped-layers', 'Skipped, as they have nothing to check', skipped),
    ...noteListing('absent-mask-layers', 'Named in a mask, but not in the layout', absent),
    ...distinctNotes(jobs.flatMap(notesOnJob)),
  ];
}
