// Draws the worst classes of a report from its layout.
import { setImmediate } from 'node:timers/promises';
import { boxToUm } from '../../base/units.js';
import { openLayer, parseMask, selectCell, type Layout, type MaskTerm } from '../../layout/index.js';
import {
  classKey,
  counted,
  groupByClass,
  type Explanation,
  type Explanations,
  type LayerSummary,
  type Report,
} from '../../report/index.js';
import { chooseChecks } from '../../scan/index.js';
import { LayerExplainer, type ExplainerSettings } from './layer-explainer.js';

export const [DEFAULT_PICTURES, DEFAULT_DETAILS] = [300, 20];
/** Every clean run has weak spots, and should not wait long for their pictures. They get this share of the number. */
const WEAK_SHARE = 0.2;
const MAP_TILES = 120;

export interface ExplainOptions extends ExplainerSettings {
  /** How many of the worst classes get a picture, and how many of those the slower parts. */
  readonly pictures: number;
  readonly details: number;
  readonly onFailure?: (note: string) => void;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

function chipOf(layout: Layout, { summary }: Report, { deck }: ExplainOptions): Explanations['chip'] {
  const cell = selectCell(layout, summary.cell);
  const maskOf = ({ layer, simulation }: LayerSummary): readonly MaskTerm[] =>
    simulation
      ? parseMask(simulation.mask)
      : chooseChecks(layout, cell, { deck, technology: summary.technology ?? undefined, layers: [layer] }).checks[0]
          .mask;
  const layers = summary.layers.map((checked) =>
    openLayer(layout, cell, { layer: checked.layer, mask: maskOf(checked) }),
  );
  if (layers.length === 0) return undefined;
  const box = layers[0].geometry.cellBounds;
  const step = Math.ceil(Math.max(box.right - box.left, box.top - box.bottom) / MAP_TILES);
  const tiles = new Map(
    layers
      .flatMap(({ view }) => view.occupiedTiles(step))
      .map(({ column, row }) => [`${column} ${row}`, [column, row]]),
  );
  return { box_um: boxToUm(box, layout.dbuUm), step_um: step * layout.dbuUm, tiles: [...tiles.values()].flat() };
}

export async function explain(layout: Layout, report: Report, options: ExplainOptions): Promise<Explanations> {
  const { details, signal, onProgress } = options;
  const all = groupByClass(report.markers);
  const shown = all.slice(0, Math.max(options.pictures, 0));
  const { weak_spots: weakSpots = [] } = report;
  const weakest = weakSpots.slice(0, Math.ceil(Math.max(options.pictures, 0) * WEAK_SHARE));
  const findings = [...shown.map(({ markers: [worst] }) => worst), ...weakest];
  const notes = new Set<string>();
  if (weakSpots.length > weakest.length)
    notes.add(`Pictures are drawn for the first ${counted(weakest.length, 'weak spot')}. For more, use --pictures.`);
  if (all.length > shown.length)
    notes.add(
      `Pictures are drawn for the worst ${counted(shown.length, 'class', 'classes')}. For more, use --pictures.`,
    );
  if (shown.length > details)
    notes.add(
      `Fixes, and what a model looked at, are found for the worst ${counted(details, 'class', 'classes')}. For more, use --details or engine fix.`,
    );

  const explainers = new Map<LayerSummary, LayerExplainer>();
  const explainerOf = (checked: LayerSummary): LayerExplainer => {
    const explainer =
      explainers.get(checked) ?? new LayerExplainer(layout, report, checked, options, (note) => notes.add(note));
    explainers.set(checked, explainer);
    return explainer;
  };
  const classes = new Map<string, Explanation>();
  try {
    for (const [i, worst] of findings.entries()) {
      // A marker that is kept from an earlier check may be of a detector that did not run.
      const checked = report.summary.layers.find(
        ({ layer, detector }) => layer === worst.layer && detector === worst.detector,
      );
      try {
        if (checked && !classes.has(classKey(worst)))
          classes.set(classKey(worst), await explainerOf(checked).explain(worst, i < details));
      } catch (error) {
        // A picture is not worth losing the scan for.
        const note = `Some classes of layer ${worst.layer} have no picture: ${(error as Error).message}`;
        if (!notes.has(note)) options.onFailure?.(note);
        notes.add(note);
      }
      onProgress?.(i + 1, findings.length);
      await setImmediate();
      signal?.throwIfAborted();
    }
  } finally {
    for (const explainer of explainers.values()) explainer.close();
  }
  return { classes, chip: options.isForPage ? chipOf(layout, report, options) : undefined, notes: [...notes] };
}
