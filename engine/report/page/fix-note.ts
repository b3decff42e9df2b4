// A place's fix, or why the page has none.
import type { Explanation } from '../explanation.js';
import { isAt } from './class-figures.js';
import type { PageMarker } from './data.js';
import { html } from './dom.js';

function whyNotSought({ waived, tags, detector, severity, status }: PageMarker): string {
  if (status === 'fixed') return 'The later run no longer has this marker.';
  if (waived) return 'No fix was sought, as it is waived.';
  if (tags.includes('weakest')) return 'No fix was sought, as it passes.';
  if (detector !== 'physics')
    return `No fix: it was found by ${detector}, and only the simulator's faults can be tried again.`;
  return `No fix was sought: --details says for how many classes one is. engine fix${severity === 'info' ? ' --weak-spots' : ''} tries all.`;
}

export function fixNote(marker: PageMarker, explanation: Explanation | undefined): HTMLElement {
  const note = (outcome: string, text: string): HTMLElement => html('p', { id: 'hint', class: outcome }, text);
  const { hint, places } = explanation ?? {};
  if (!explanation || !hint) return note('none', whyNotSought(marker));
  if (isAt(explanation, marker)) return note(hint.outcome, hint.text);
  if (hint.moves.length === 0) return note(hint.outcome, `At the class's worst place: ${hint.text}`);
  const carried = places?.find((place) => isAt(place, marker));
  return carried
    ? note(hint.outcome, `${carried.fix} This is the worst place's fix, carried over. engine fix checks it here.`)
    : note('none', "The class's worst place has a fix. engine fix finds the one for this place.");
}
