import { counted, percent, RISK_SCREEN } from '../../report/index.js';
import type { Diversity } from './diversity.js';
import type { GenerationSummary } from './generated.js';
import type { LabelSummary } from './labelling.js';

/** With fewer kinds of hotspot, too few are held out for training to choose a threshold well. */
const MIN_USEFUL_CLASSES = 20;

const FOR_MORE_HOTSPOTS: Record<GenerationSummary['kind'], string> = {
  metal: 'lower --min-gap, --min-length, --width or --space, or raise --size',
  vias: 'lower --width or --space, or raise --density or --size',
  like: 'raise --count',
};

const wordDiversity = ({ patterns, diversity_bits }: Diversity): string =>
  `${counted(patterns, 'distinct pattern')}, diversity ${diversity_bits.toFixed(2)} bits`;

/** What to change, if the labels are too few to train on. */
export function adviceOn(
  { kind }: GenerationSummary,
  { hotspots, classes, warnings_left_out }: LabelSummary,
): string[] {
  if (classes >= MIN_USEFUL_CLASSES) return [];
  const warnings =
    warnings_left_out > 0
      ? ` --severity warning would add ${counted(warnings_left_out, 'place')} with little margin.`
      : '';
  return [
    hotspots === 0
      ? 'The simulator found no hotspot, so the labels are empty and there is nothing to train on.'
      : 'That is few hotspots to train on.',
    `For more, ${FOR_MORE_HOTSPOTS[kind]}, or name a coarser --process.${warnings}`,
  ];
}

function labelLines({ hotspots, classes, warnings_left_out, pitch_nm, process }: LabelSummary): string[] {
  return [
    `Simulated at a pitch of ${pitch_nm} nm with ${process?.name}: ${process?.description}.`,
    ...(process?.generic ? [RISK_SCREEN] : []),
    `Labelled ${counted(hotspots, 'hotspot')} in ${counted(classes, 'class', 'classes')}${warnings_left_out > 0 ? `, and left out ${counted(warnings_left_out, 'warning')}` : ''}.`,
  ];
}

export function generationLines(summary: GenerationSummary, labels: LabelSummary | undefined): string[] {
  const { layer, shapes, size_um, min_width_um, min_space_um, clip_um, source, reconstructed = 0, draws = 0 } = summary;
  return [
    `Layer ${layer}: ${counted(shapes, 'shape')} in ${size_um.join(' × ')} µm, at least ${min_width_um} µm wide and ${min_space_um} µm apart.`,
    `In clips of ${clip_um} µm:`,
    `  Generated  ${wordDiversity(summary)}${source ? `, from ${counted(draws, 'draw')}` : ''}`,
    ...(source
      ? [
          `  Source     ${wordDiversity(source)}, in ${counted(source.clips_used, 'clip')}`,
          `The auto-encoder gives back ${percent(reconstructed, 1)} of the source's cells.`,
        ]
      : []),
    ...(labels ? labelLines(labels) : ['Not simulated. For labels, add -o FILE.csv.']),
    ...summary.notes,
  ];
}
