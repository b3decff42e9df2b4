import { loadModel } from '../models/model-file.js';
import { loadProcess } from '../optics/process-file.js';
import type { Choices } from './choose.js';
import { loadDeck } from './deck.js';

/** Loads the process, the deck and the model that a command or a request names, if it does. */
export async function loadSettings(named: {
  process?: string;
  deck?: string;
  model?: string;
}): Promise<Pick<Choices, 'process' | 'deck' | 'model'>> {
  return {
    deck: named.deck === undefined ? undefined : await loadDeck(named.deck),
    process: named.process === undefined ? undefined : await loadProcess(named.process),
    model: named.model === undefined ? undefined : await loadModel(named.model),
  };
}
