// What a report says about the choice of its layers: where they came from, and what was left out.
import { layersIn, parseMask, type Layout } from '../layout/index.js';
import { wordLayerName } from '../report/index.js';
import { notesOn } from './layer-result.js';
import type { Chosen } from './plan/choose.js';
import type { LayerJob } from './plan/layer-job.js';
import { hasPoint } from './plan/stages.js';
import { notesOnUnsought } from './plan/unused-patterns.js';

/** The cell's drawn layers that are part of no mask that was checked, or skipped for being empty where it was asked. */
export function uncheckedLayers(
  layout: Layout,
  cell: number,
  { checks }: Chosen,
  skipped: readonly string[],
  jobs: readonly LayerJob[],
): string[] {
  const masks = [
    ...jobs.map(({ mask }) => parseMask(mask)),
    ...checks.filter(({ layer }) => skipped.includes(layer)).map(({ mask }) => mask),
  ];
  const checked = new Set(masks.flat().map(({ layer }) => layer));
  return layersIn(layout, cell).filter((layer) => !checked.has(layer));
}

function notesOnMap({ technology, areFromMap, recognised }: Chosen): string[] {
  if (!technology) return [];
  const what = areFromMap ? 'layers and their rules' : "mapped layers' rules";
  return [
    `The ${what} come from the ${technology.name} technology map.`,
    ...(recognised && recognised !== technology
      ? [`The layout has the layers and sizes of ${recognised.name}, not of ${technology.name}.`]
      : []),
  ];
}

function notesOnMultiPatterning(jobs: readonly LayerJob[]): string[] {
  const layers = new Set(jobs.filter((job) => job.isMultiPatterned && job.process).map(wordLayerName));
  return layers.size > 0
    ? [
        `One exposure stands in for the several steps that print these multi-patterned layers: ${[...layers].join(', ')}.`,
      ]
    : [];
}

export function notesOnLayers(
  layout: Layout,
  chosen: Chosen,
  skipped: readonly string[],
  jobs: readonly LayerJob[],
): string[] {
  const { isFromModel, checks } = chosen;
  const absent = new Set(
    checks
      .flatMap(({ mask, statedMask = mask }) => (statedMask.length > 1 ? statedMask : []).map(({ layer }) => layer))
      .filter((layer) => !layout.layers.has(layer)),
  );
  const isPointUnused = checks.some(({ detectors }) => hasPoint(detectors)) && !jobs.some(({ model }) => model);
  return [
    ...notesOnMap(chosen),
    ...(isFromModel ? [`Layer ${checks[0].layer} was checked, as the model was trained on it.`] : []),
    ...notesOnMultiPatterning(jobs),
    ...notesOnUnsought(checks),
    ...(isPointUnused ? ['The recall or threshold was not used, as no model ran.'] : []),
    ...(skipped.length > 0 ? [`Skipped, as they have nothing to check: ${skipped.join(', ')}.`] : []),
    ...(absent.size > 0 ? [`Named in a mask, but not in the layout: ${[...absent].join(', ')}.`] : []),
    ...new Set(jobs.flatMap(notesOn)),
  ];
}
