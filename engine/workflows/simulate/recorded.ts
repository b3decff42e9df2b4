// A layer as an earlier run had it, on the layout as it is now.
import { InputError } from '../../base/io/input-error.js';
import { isSimulated, type LayerToCheck } from '../../detectors/index.js';
import type { Layout, OpenLayer } from '../../layout/index.js';
import { loadProcess, presetRecipe } from '../../litho/index.js';
import type { Summary } from '../../report/index.js';
import { deckOfRecord, NO_TECHNOLOGY, type Choices } from '../../scan/index.js';
import { reopen, type ScanFiles } from './reopen.js';
import { setUpLayer } from './simulate.js';

type RecordedChoices = Pick<Choices, 'deck' | 'process' | 'technology' | 'minWidthUm' | 'minSpaceUm'>;

/** The run's deck and rules. `given` serves for what a report cannot hold: a file of kernels, or a deck's models. */
export async function recordedChoices(summary: Summary, given: ScanFiles): Promise<RecordedChoices> {
  const { deck_sha256, stated_rules, technology } = summary;
  const isSameDeck = given.deck?.sha256 === deck_sha256;
  return {
    process: given.process,
    deck: isSameDeck ? given.deck : ((await deckOfRecord(summary)) ?? (deck_sha256 ? given.deck : undefined)),
    technology: technology === undefined ? undefined : (technology ?? NO_TECHNOLOGY),
    minWidthUm: stated_rules?.min_width_um,
    minSpaceUm: stated_rules?.min_space_um,
  };
}

export async function recordedLayer(
  layout: Layout,
  summary: Summary,
  layer: string,
  choices: RecordedChoices,
): Promise<OpenLayer & { toCheck: LayerToCheck }> {
  const checked = summary.layers.filter(isSimulated).find((one) => one.layer === layer);
  if (checked?.simulation) return reopen(layout, summary, checked, choices);
  // A database of an earlier release only names its process.
  const name = checked?.process?.name;
  const process = name !== undefined && presetRecipe(name) ? await loadProcess(name) : choices.process;
  if (name !== undefined && !process && !choices.deck)
    throw new InputError(`Layer ${layer} was checked with the process ${name}. Choose its file in Settings.`);
  return setUpLayer(layout, { ...choices, process, layer, cell: summary.cell }, true);
}
