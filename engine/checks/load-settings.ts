import { loadProcess } from '../optics/process-file.js';
import type { Choices } from './choose.js';
import { loadDeck } from './deck.js';

/** Loads the process and the deck that a command or a request names, if it does. */
export async function loadSettings(named: {
  process?: string;
  deck?: string;
}): Promise<Pick<Choices, 'process' | 'deck'>> {
  return {
    deck: named.deck === undefined ? undefined : await loadDeck(named.deck),
    process: named.process === undefined ? undefined : await loadProcess(named.process),
  };
}
