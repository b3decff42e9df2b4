// Draws the worst classes of a report from its layout.
import { setImmediate } from 'node:timers/promises';
import { boxToUm } from '../../base/units.js';
import { openLayer, parseMask, selectCell, withoutPages, type Layout, type MaskTerm } from '../../layout/index.js';
import {
  classesOf,
  classKey,
  counted,
  firstOf,
  type Explanation,
  type Explanations,
  type Finding,
  type LayerSummary,
  type LazyReport,
  type Sequence,
} from '../../report/index.js';
import { chooseChecks } from '../../scan/index.js';
import { MAX_PLACES } from './carried-fixes.js';
import { sharedOut } from './choose-classes.js';
import { LayerExplainer, wantsFix, type ExplainerSettings } from './layer-explainer.js';

export const [DEFAULT_PICTURES, DEFAULT_DETAILS] = [300, 20];
/** Every clean run has weak spots, and should not wait long for them. They get this share of the pictures and fixes. */
const WEAK_SHARE = 0.2;
const MAP_TILES = 120;

export interface ExplainOptions extends ExplainerSettings {
  /** How many classes get a picture, and how many of those the slower parts. */
  readonly pictures: number;
  readonly details: number;
  readonly onFailure?: (note: string) => void;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

function chipOf(layout: Layout, { summary }: LazyReport, { deck }: ExplainOptions): Explanations['chip'] {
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

/** `count` of the findings, in their order: the chosen ones, and the first of the others. */
function firstAnd(chosen: ReadonlySet<Finding>, findings: readonly Finding[], count: number): Finding[] {
  let room = count - findings.filter((one) => chosen.has(one)).length;
  return findings.filter((one) => chosen.has(one) || room-- > 0);
}

export async function explain(given: Layout, report: LazyReport, options: ExplainOptions): Promise<Explanations> {
  const layout = withoutPages(given);
  const { details, signal, onProgress } = options;
  const { weak_spots: weakSpots = [] } = report;
  const placesOf = new Map<Finding, Sequence<Finding>>(
    Array.from(classesOf(report.markers), ({ first, markers }) => [first, markers]),
  );
  const all = [...placesOf.keys()];
  const pictures = Math.max(options.pictures, 0);
  const detailed = new Set([
    ...sharedOut(all.filter(wantsFix), Math.min(details, pictures)),
    ...sharedOut(weakSpots, Math.floor(Math.min(details, pictures) * WEAK_SHARE)),
  ]);
  const shown = firstAnd(detailed, all, pictures);
  const weakest = firstAnd(detailed, weakSpots, Math.ceil(pictures * WEAK_SHARE));
  const swept = new Set([...shown, ...detailed, ...weakest.slice(0, details)]);
  const findings = [...shown, ...weakest];
  const notes = new Set<string>();
  if (weakSpots.length > weakest.length)
    notes.add(`Pictures are drawn for ${weakest.length} of the weak spots. For more, use --pictures.`);
  if (all.length > shown.length)
    notes.add(`Pictures are drawn for ${counted(shown.length, 'class', 'classes')}. For more, use --pictures.`);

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
          classes.set(
            classKey(worst),
            await explainerOf(checked).explain(firstOf(placesOf.get(worst) ?? [worst], MAX_PLACES), {
              inDetail: detailed.has(worst),
              withWindow: swept.has(worst),
            }),
          );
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
