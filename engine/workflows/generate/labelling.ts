// Labels for a generated layout: the markers of a physics scan, as a table of hotspots.
import { rounded } from '../../base/units.js';
import { encodeLayout, parseLayout, selectCell } from '../../layout/index.js';
import type { Marker, ProcessRecord, Severity } from '../../report/index.js';
import { chooseChecks, DEFAULT_SETTINGS, scan, type Deck, type ScanOptions } from '../../scan/index.js';
import type { Generated } from './generated.js';

export interface LabelRequest extends Pick<
  ScanOptions,
  'technology' | 'process' | 'deck' | 'jobs' | 'signal' | 'onProgress'
> {
  /** The mildest severity that counts as a hotspot. */
  readonly severity: Severity;
}

/** As `--json` prints it. */
export interface LabelSummary {
  readonly hotspots: number;
  /** The hotspots' classes. Hotspots with the same surroundings are one thing to learn. */
  readonly classes: number;
  readonly warnings_left_out: number;
  readonly pitch_nm: number;
  readonly process?: ProcessRecord;
}

export interface Labelled {
  readonly hotspots: readonly Marker[];
  readonly summary: LabelSummary;
}

export async function labelGenerated(generated: Generated, request: LabelRequest): Promise<Labelled> {
  const { severity, ...options } = request;
  const layout = await parseLayout(encodeLayout('OASIS', generated.drawing), 'The generated layout');
  const layers = [generated.summary.layer];
  const { process, tone, scale, thresholds } =
    generated.check ?? chooseChecks(layout, selectCell(layout), { ...options, layers }).checks[0];
  // Keeps only what decides how the layer prints. A deck's models, waivers and exclusions are about another layout.
  const defaults = { ...DEFAULT_SETTINGS, process, tone, scale, thresholds };
  const deck: Deck = { sha256: '', paths: [], technology: 'none', defaults, checks: [] };
  const { markers, summary } = await scan(layout, { ...options, technology: undefined, layers, deck, weakSpots: 0 });
  const hotspots = markers.filter((marker) => severity === 'warning' || marker.severity === 'error');
  return {
    hotspots,
    summary: {
      hotspots: hotspots.length,
      classes: new Set(hotspots.map((marker) => marker.class)).size,
      warnings_left_out: markers.length - hotspots.length,
      pitch_nm: summary.layers[0].pitch_nm,
      process: summary.layers[0].process,
    },
  };
}

/** With no clean labels, training takes all the rest of the layout as clean. */
export function* labelsAsCsv(hotspots: readonly Marker[]): Iterable<string> {
  yield 'x_um,y_um,w_um,h_um,label,kind,severity,score\n';
  for (const { box_um, kind, severity, score } of hotspots) {
    const [left, bottom, right, top] = box_um;
    const box = [(left + right) / 2, (bottom + top) / 2, right - left, top - bottom].map((um) => rounded(um, 5));
    yield `${[...box, 'hotspot', kind, severity, score].join()}\n`;
  }
}
