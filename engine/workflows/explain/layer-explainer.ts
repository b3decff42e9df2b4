// Explains the markers that one detector found on one layer.
import { placePolygons } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { isSimulated, type LayerToCheck, type Model } from '../../detectors/index.js';
import { openLayer, parseMask, selectCell, type Layout, type OpenLayer } from '../../layout/index.js';
import { refuseUnprintable, setUpLithography } from '../../litho/index.js';
import type { Explanation, Finding, LayerSummary, Picture, Report } from '../../report/index.js';
import { chooseChecks, modelsOf, toCheck } from '../../scan/index.js';
import type { LayerRepair } from '../repair/layer-repair.js';
import { stackOfReport } from '../repair/layer-stack.js';
import { NoRulesError, repairOf, withTechnologyOf, type RepairChoices } from '../repair/setup.js';
import { reopen, reopenOther } from '../simulate/reopen.js';
import { ModelExplainer } from './model-explainer.js';
import { PictureFrame } from './picture-frame.js';
import { PrintExplainer } from './print-explainer.js';

export interface ExplainerSettings extends RepairChoices {
  readonly model?: Model;
  /** Adds what only the HTML report shows. */
  readonly isForPage?: boolean;
}

/** In pitches, and in sides of the marker's box. */
const [USUAL_SIDE, MAX_SIDE, AROUND_BOX] = [8, 40, 1.3];

export class LayerExplainer {
  readonly layer: OpenLayer & { toCheck: LayerToCheck };
  private readonly printer?: PrintExplainer;
  private readonly learned?: ModelExplainer;
  /** For the layers that this one was checked against. */
  private readonly others = new Map<string, PrintExplainer>();
  private repair?: LayerRepair | null;

  constructor(
    private readonly layout: Layout,
    private readonly report: Report,
    private readonly checked: LayerSummary,
    private readonly settings: ExplainerSettings,
    private readonly note: (note: string) => void,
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

  async explain(marker: Finding, inDetail: boolean): Promise<Explanation> {
    const { printer, learned, layer } = this;
    const { isForPage = false } = this.settings;
    const isSite = this.report.sites !== undefined;
    const printed = isSimulated(this.checked)
      ? printer?.explain(marker, isSite, isForPage && (inDetail || marker.severity !== 'info'))
      : undefined;
    const frame =
      printed?.frame ??
      new PictureFrame({ x: 1000 * marker.x_um, y: 1000 * marker.y_um }, learned?.sideNm ?? this.sideFor(marker));
    const { dbuNm } = layer.toCheck;
    const region = frame.boxInDbu(dbuNm);
    const drawn = placePolygons(layer.view.outlinesIn(region), dbuNm, region.left * dbuNm, region.bottom * dbuNm);
    const contours = printed?.picture ?? printer?.contoursIn(frame);
    const wantsFix =
      printed && inDetail && marker.severity !== 'info' && !marker.waived && !marker.tags.includes('weakest');
    const hint = wantsFix ? this.repairer()?.hintFor(marker, false) : undefined;
    return {
      x_um: marker.x_um,
      y_um: marker.y_um,
      picture: {
        side_nm: frame.sideNm,
        drawn: frame.ringsOf(drawn),
        ...contours,
        other: marker.other_layer === undefined ? undefined : this.otherContours(marker.other_layer, frame),
        marker: frame.boxOf(marker.box_um),
        fix: hint?.moves.flatMap(({ swept_um }) => frame.boxOf(swept_um) ?? []),
      },
      illustrated_by: contours && !printed ? printer?.processName : undefined,
      window: printed?.window,
      hint,
      attention: isForPage && inDetail ? await learned?.attentionOn(marker, frame, isSite) : undefined,
      nearest: isForPage ? learned?.nearestTo(frame, drawn) : undefined,
    };
  }

  close(): void {
    this.learned?.close();
  }

  private otherContours(layer: string, frame: PictureFrame): Picture['printed'] {
    const printer =
      this.others.get(layer) ?? new PrintExplainer(reopenOther(this.layout, this.report.summary, layer, this.settings));
    this.others.set(layer, printer);
    return printer.contoursIn(frame)?.printed;
  }

  private sideFor({ box_um: [left, bottom, right, top] }: Finding): number {
    const wanted = 1000 * AROUND_BOX * Math.max(right - left, top - bottom);
    return Math.round(Math.min(MAX_SIDE * this.checked.pitch_nm, Math.max(USUAL_SIDE * this.checked.pitch_nm, wanted)));
  }

  private repairer(): LayerRepair | null {
    try {
      const { summary } = this.report;
      const choices = withTechnologyOf(summary, this.settings);
      const stack = stackOfReport(this.layout, summary, this.settings);
      return (this.repair ??= repairOf(this.layout, summary.cell, this.layer, choices, stack));
    } catch (error) {
      if (!(error instanceof NoRulesError)) throw error;
      this.note(
        `Layer ${this.checked.layer} has no fix hints, as its rules are not known. Give --min-width and --min-space, or a deck.`,
      );
      return null;
    }
  }
}
