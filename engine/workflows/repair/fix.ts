// Fixes the markers of a report, worst class first.
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../base/io/input-error.js';
import { isSimulated } from '../../detectors/index.js';
import { ShapeEdits, type Layout } from '../../layout/index.js';
import { groupByClass, type Hint, type Marker, type Report } from '../../report/index.js';
import { reopen } from '../simulate/reopen.js';
import { noFix } from './hint-text.js';
import type { LayerRepair } from './layer-repair.js';
import { repairOf, withTechnologyOf, type RepairChoices } from './setup.js';

export interface FixOptions extends RepairChoices {
  /** Fix only the markers of these classes. */
  readonly classes?: readonly string[];
  readonly errorsOnly?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

export type FixedMarker = Pick<Marker, 'x_um' | 'y_um' | 'layer' | 'kind' | 'severity' | 'class'> & Hint;

export interface Fixes {
  readonly markers: readonly FixedMarker[];
  readonly edits: ShapeEdits;
  /** Full sentences. */
  readonly notes: readonly string[];
}

/** The places of a class are alike, so after this many with no fix the rest are not tried. */
const MAX_FAILURES = 3;

const notSimulated = ({ detector }: Marker): Hint =>
  noFix(`it was found by ${detector}, and only the simulator's faults can be tried again`);

function markersToFix({ markers }: Report, { classes, errorsOnly }: FixOptions): Marker[] {
  const unknown = classes?.find((name) => !markers.some((marker) => marker.class === name));
  if (unknown !== undefined) throw new InputError(`The report has no marker of the class ${unknown}.`);
  return markers.filter(
    (marker) =>
      !marker.waived &&
      !marker.tags.includes('weakest') &&
      (!errorsOnly || marker.severity === 'error') &&
      (classes?.includes(marker.class) ?? true),
  );
}

export async function fix(layout: Layout, report: Report, options: FixOptions): Promise<Fixes> {
  const { summary } = report;
  const markers = markersToFix(report, options);
  const simulated = summary.layers.filter(isSimulated);
  const marked = simulated.filter(({ layer }) => markers.some((marker) => marker.layer === layer));
  // Set up even if there is nothing to fix, so that a script learns of missing rules before it first needs them.
  const repairs = new Map<string, LayerRepair>(
    (marked.length > 0 ? marked : simulated).map((layer) => [
      layer.layer,
      repairOf(layout, summary.cell, reopen(layout, summary, layer, options), withTechnologyOf(summary, options)),
    ]),
  );

  // All layers share one set of edits: poly and active must not both move into the space between them.
  let edits = new ShapeEdits();
  const repairByShape = new Map<string, LayerRepair>();
  function hintFor(marker: Marker): Hint {
    const repair = isSimulated(marker) ? repairs.get(marker.layer) : undefined;
    if (!repair) return notSimulated(marker);
    repair.edits = edits;
    const hint = repair.hintFor(marker, true);
    if (hint.patches.length === 0) return hint;
    const earlier = new Set(edits.all);
    for (const { layer, cell, outline, x, y } of repair.edits.all.filter((edit) => !earlier.has(edit))) {
      const shape = JSON.stringify([layer, cell, outline, x, y]);
      if ((repairByShape.get(shape) ?? repair) !== repair)
        throw new InputError(
          'Two masks of the report would edit the same shape. Fix them one at a time, with --class.',
        );
      repairByShape.set(shape, repair);
    }
    edits = repair.edits;
    return hint;
  }

  const fixed: FixedMarker[] = [];
  for (const group of groupByClass(markers)) {
    const failures: Hint[] = [];
    for (const marker of group.markers) {
      const { x_um, y_um, layer, kind, severity } = marker;
      const hint = failures.length >= MAX_FAILURES ? failures[0] : hintFor(marker);
      if (hint.outcome === 'none') failures.push(hint);
      else failures.length = 0;
      fixed.push({ x_um, y_um, layer, kind, severity, class: marker.class, ...hint });
      options.onProgress?.(fixed.length, markers.length);
      await setImmediate();
      options.signal?.throwIfAborted();
    }
  }

  const hasOtherDeck = summary.deck_sha256 && summary.deck_sha256 !== options.deck?.sha256;
  return {
    markers: fixed,
    edits,
    notes: hasOtherDeck
      ? [
          'The scan had a deck that this run lacks, so its rules and excluded cells were not heeded. Give it with --deck.',
        ]
      : [],
  };
}
