// What a report says of the layers that were screened.
import { codedNote } from './notes.js';
import type { LayerSummary, Note } from './report.js';
import { counted } from './wording.js';

export const isScreenInDoubt = ({ screen }: LayerSummary): boolean => (screen?.disagreed ?? 0) > 0;

export function notesOnScreens(layers: readonly LayerSummary[]): Note[] {
  return layers.flatMap(({ layer, screen }) => {
    if (!screen) return [];
    const { cleared, sampled, disagreed, simulated } = screen;
    const total = counted(cleared + sampled + simulated, 'window');
    const sample = `A sample of ${sampled.toLocaleString('en-US')} more that it would clear was simulated`;
    const share = `Layer ${layer}: the screen cleared ${cleared.toLocaleString('en-US')} of ${total} without simulating them.`;
    const rest = 'The weak spots and margins are those of the simulated windows only.';
    if (disagreed > 0) {
      const doubt = `${sample}, and ${disagreed.toLocaleString('en-US')} of those had a fault. FAULTS MAY HAVE BEEN MISSED: run again without --screen.`;
      return codedNote('screen-disagrees', `${share} ${doubt}`);
    }
    return codedNote(
      'screened',
      cleared === 0
        ? `Layer ${layer}: the screen saved none of its ${total} from being simulated.`
        : `${share} ${sample}, and had no fault. ${rest}`,
    );
  });
}
