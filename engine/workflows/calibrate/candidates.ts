import { openLayer, selectCell, type LayerScale, type Layout, type OpenLayer } from '../../layout/index.js';
import { checkProcess, type Process, type Tone } from '../../litho/index.js';
import type { Calibration } from '../../report/index.js';
import { chooseChecks, scaleOf } from '../../scan/index.js';

/** What `engine calibrate` found. */
export interface Calibrated<Figures> {
  readonly process: Process;
  readonly figures: Figures;
  /** Full sentences. */
  readonly warnings: readonly string[];
}

export interface MaskChoice {
  readonly layout: Layout;
  readonly layer: string;
  readonly cell?: string;
  readonly technology?: string;
}

export const FOLDS = 5;

export function openMask({
  layout,
  layer,
  cell,
  technology,
}: MaskChoice): OpenLayer & { pitchNm: number; scale: LayerScale } {
  const top = selectCell(layout, cell);
  const [check] = chooseChecks(layout, top, { layers: [layer], technology }).checks;
  const opened = openLayer(layout, top, check);
  const scale = scaleOf(opened, check);
  return { ...opened, scale, pitchNm: scale.pitchNm };
}

/** A preset is tried in both tones, unless one is named. A file keeps its own. */
export function inTones(processes: readonly Process[], tone: Tone | undefined): Process[] {
  return processes.flatMap((process) => {
    const tones = tone
      ? [tone]
      : process.sha256 === undefined
        ? (['dark-field', 'clear-field'] as const)
        : [process.tone];
    return tones.map((one) => ({ ...process, tone: one }));
  });
}

export function asCalibrated(process: Process, calibration: Calibration): Process {
  const name = `${process.name.replace(/-calibrated$/, '').slice(0, 180)}-calibrated`;
  const calibrated = { ...process, name, calibration };
  checkProcess(calibrated);
  return calibrated;
}

export const wordCandidate = ({ name, tone }: Process): string => `${name}, ${tone}`;
