// Explains the markers that one detector found on one layer.
import { placePolygons } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { isSimulated, type LayerToCheck, type Model } from '../../detectors/index.js';
import { openLayer, parseMask, selectCell, type Layout, type OpenLayer } from '../../layout/index.js';
import { refuseUnprintable, setUpLithography } from '../../litho/index.js';
import type { CarriedPlace, Explanation, Finding, Hint, LayerSummary, ReportHead } from '../../report/index.js';
import { chooseChecks, modelsOf, toCheck } from '../../scan/index.js';
import { noFix } from '../repair/hint-text.js';
import type { LayerRepair } from '../repair/layer-repair.js';
import { stackOfReport } from '../repair/layer-stack.js';
import {
  FINISHED_MASK_REFUSAL,
  FinishedMaskError,
  NoRulesError,
  repairOf,
  withTechnologyOf,
  type RepairChoices,
} from '../repair/setup.js';
import { reopen, reopenOther } from '../simulate/reopen.js';
import { carriedFixes } from './carried-fixes.js';
import { ModelExplainer } from './model-explainer.js';
import { PictureFrame } from './picture-frame.js';
import { PrintExplainer } from './print-explainer.js';

export interface ExplainerSettings extends RepairChoices {
  readonly model?: Model;
  /** Adds what only the HTML report shows. */
  readonly isForPage?: boolean;
}

export interface Depth {
  /** Adds a fix, or what a model looked at. */
  readonly inDetail: boolean;
  readonly withWindow: boolean;
}

export const wantsFix = ({ waived, tags }: Finding): boolean => !waived && !tags.includes('weakest');

/** In pitches, and in sides of the marker's box. */
const [USUAL_SIDE, MAX_SIDE, AROUND_BOX] = [8, 40, 1.3];

export class LayerExplainer {
  readonly layer: OpenLayer & { toCheck: LayerToCheck };
  private readonly printer?: PrintExplainer;
  private readonly learned?: ModelExplainer;
  /** For the layers that this one was checked against. */
  private readonly others = new Map<string, PrintExplainer>();
  private repair?: LayerRepair;

  constructor(
    private readonly layout: Layout,
    private readonly report: ReportHead,
    private readonly checked: LayerSummary,
    private readonly settings: ExplainerSettings,
    note: (note: string) => void,
  ) {
    if (isSimulated(checked)) {
      this.layer = reopen(layout, report.summary, checked, settings);
      const core = this.layer.toCheck.memoryCore?.marker;
      const marker =
        core && openLayer(layout, selectCell(layout, report.summary.cell), { layer: core, mask: parseMask(core) });
      this.printer = new PrintExplainer(this.layer, marker ? marker.view : undefined);
      return;
    }
    const cell = selectCell(layout, report.summary.cell);
    const { deck, process, model } = settings;
    const technology = report.summary.technology ?? undefined;
    const [check] = chooseChecks(layout, cell, { deck, technology, process, layers: [checked.layer] }).checks;
    const opened = openLayer(layout, cell, check);
    this.layer = { ...opened, toCheck: toCheck(opened, check) };
    try {
      refuseUnprintable(this.layer.toCheck, setUpLithography(this.layer.toCheck, 'scan'));
      this.printer = new PrintExplainer(this.layer);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      note(`Layer ${checked.layer} is drawn without contours, as no process at hand can print it.`);
    }
    const used = [...(model ? [model] : []), ...modelsOf(check.detectors)].find(
      ({ sha256 = null }) => sha256 === checked.model?.sha256,
    );
    if (used && checked.model) this.learned = new ModelExplainer(this.layer, used, checked.model);
    if (checked.model && !used) note(`To show what ${checked.model.file} looked at, give it with --model.`);
    else if (used && !used.known_hotspots)
      note(`${checked.model?.file} holds no shapes of its hotspots, so no nearest one is shown.`);
  }

  /** `places` are those of one class, worst first. */
  async explain(places: readonly Finding[], { inDetail, withWindow }: Depth): Promise<Explanation> {
    const [marker] = places;
    const { printer, learned, layer } = this;
    const { isForPage = false } = this.settings;
    const isSite = this.report.sites !== undefined;
    const printed = isSimulated(this.checked) ? printer?.explain(marker, isSite, isForPage && withWindow) : undefined;
    const frame =
      printed?.frame ??
      new PictureFrame({ x: 1000 * marker.x_um, y: 1000 * marker.y_um }, learned?.sideNm ?? this.sideFor(marker));
    const { dbuNm } = layer.toCheck;
    const region = frame.boxInDbu(dbuNm);
    const drawn = placePolygons(layer.view.outlinesIn(region), dbuNm, region.left * dbuNm, region.bottom * dbuNm);
    const contours = printed?.picture ?? printer?.contoursIn(frame);
    const hint = printed && inDetail && wantsFix(marker) ? this.hintFor(marker) : undefined;
    return {
      x_um: marker.x_um,
      y_um: marker.y_um,
      picture: {
        side_nm: frame.sideNm,
        drawn: frame.ringsOf(drawn),
        ...contours,
        other:
          marker.other_layer === undefined ? undefined : this.printerOf(marker.other_layer).contoursIn(frame)?.printed,
        marker: frame.boxOf(marker.box_um),
        fix: hint?.moves.flatMap(({ swept_um, action }) => {
          const box = frame.boxOf(swept_um);
          return box ? { ...box, action } : [];
        }),
      },
      illustrated_by: contours && !printed ? printer?.processName : undefined,
      window: printed?.window,
      hint,
      places: isForPage && hint && !isSite ? this.carried(places, hint) : undefined,
      attention: isForPage && inDetail ? await learned?.attentionOn(marker, frame, isSite) : undefined,
      nearest: isForPage ? learned?.nearestTo(frame, drawn) : undefined,
    };
  }

  close(): void {
    this.learned?.close();
  }

  private printerOf(layer: string): PrintExplainer {
    const printer =
      this.others.get(layer) ?? new PrintExplainer(reopenOther(this.layout, this.report.summary, layer, this.settings));
    this.others.set(layer, printer);
    return printer;
  }

  private carried(places: readonly Finding[], hint: Hint): CarriedPlace[] {
    const [{ other_layer: other }] = places;
    const views = [this.layer, ...(other === undefined ? [] : [this.printerOf(other).layer])].map(({ view }) => view);
    const reachDbu = this.printer?.plan.classReachDbu ?? 0;
    return carriedFixes(places, hint, { views, reachDbu, dbuUm: this.layout.dbuUm });
  }

  private sideFor({ box_um: [left, bottom, right, top] }: Finding): number {
    const wanted = 1000 * AROUND_BOX * Math.max(right - left, top - bottom);
    return Math.round(Math.min(MAX_SIDE * this.checked.pitch_nm, Math.max(USUAL_SIDE * this.checked.pitch_nm, wanted)));
  }

  private hintFor(marker: Finding): Hint {
    try {
      const { summary } = this.report;
      const choices = withTechnologyOf(summary, this.settings);
      const stack = stackOfReport(this.layout, summary, this.settings);
      this.repair ??= repairOf(this.layout, summary.cell, this.layer, choices, stack);
      return this.repair.hintFor(marker, false);
    } catch (error) {
      if (error instanceof FinishedMaskError) return noFix(FINISHED_MASK_REFUSAL);
      if (!(error instanceof NoRulesError)) throw error;
      return noFix("the layer's rules are not known. Give --min-width and --min-space, or a deck");
    }
  }
}
