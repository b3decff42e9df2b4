// The methods that simulate one marker again: with the editor's settings, or with those that its database records.
import type { Layout } from '../engine/layout/index.js';
import { loadSettings } from '../engine/scan/index.js';
import {
  printSpot,
  recordedChoices,
  recordedLayer,
  repairOf,
  setUpLayer,
  stackOfReport,
} from '../engine/workflows/index.js';
import { parseRecord } from '../lyrdb-export/record.js';
import type { ParamsOf, ResultOf } from './protocol.js';

type RepairArguments = Required<Parameters<typeof repairOf>>;

interface Simulated {
  readonly layer: RepairArguments[2];
  readonly choices: RepairArguments[3];
  readonly stack?: RepairArguments[4];
}

/** Loads only what the simulator needs, so that it does not fail over a model or a library that has been moved. */
async function simulated(layout: Layout, params: ParamsOf<'contours' | 'fix'>): Promise<Simulated> {
  const { cell, layer, technology, technology_hint: technologyHint, process, deck, record } = params;
  const files = await loadSettings({ process, deck });
  if (record === undefined) {
    const choices = { ...files, cell, layer, technology, technologyHint };
    return { layer: setUpLayer(layout, choices, true), choices };
  }
  const { summary } = parseRecord(record, cell ?? '');
  const choices = await recordedChoices(summary, files);
  return {
    layer: await recordedLayer(layout, summary, layer, choices),
    choices,
    stack: stackOfReport(layout, summary, choices),
  };
}

export async function contoursJob(
  layout: Layout,
  params: ParamsOf<'contours'>,
  signal: AbortSignal,
): Promise<ResultOf<'contours'>> {
  const { layer } = await simulated(layout, params);
  signal.throwIfAborted();
  return printSpot(layout, layer, params);
}

export async function fixJob(layout: Layout, params: ParamsOf<'fix'>, signal: AbortSignal): Promise<ResultOf<'fix'>> {
  const { layer, choices, stack } = await simulated(layout, params);
  signal.throwIfAborted();
  const { min_width_um: minWidthUm = choices.minWidthUm, min_space_um: minSpaceUm = choices.minSpaceUm } = params;
  return repairOf(layout, params.cell, layer, { ...choices, minWidthUm, minSpaceUm }, stack).hintFor(params, false);
}
