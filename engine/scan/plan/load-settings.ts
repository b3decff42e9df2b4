import { loadModel, loadPatterns } from '../../detectors/index.js';
import { loadProcess } from '../../litho/index.js';
import { loadWaivers, type Waivers } from '../../report/index.js';
import type { Choices } from './choose.js';
import { loadDeck } from './deck.js';

type Settings = Pick<Choices, 'process' | 'deck' | 'model' | 'patterns'> & { readonly waivers?: Waivers };

/** Loads the files of settings that a command or a request names. */
export async function loadSettings(named: { [Key in keyof Settings]?: string }): Promise<Settings> {
  const load = <File>(path: string | undefined, read: (path: string) => Promise<File>): Promise<File> | undefined =>
    path === undefined ? undefined : read(path);
  return {
    deck: await load(named.deck, loadDeck),
    process: await load(named.process, loadProcess),
    model: await load(named.model, loadModel),
    patterns: await load(named.patterns, loadPatterns),
    waivers: await load(named.waivers, loadWaivers),
  };
}
