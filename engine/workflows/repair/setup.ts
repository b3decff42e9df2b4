// Sets up a layer's repair with the rules that its fixes must keep: from the flags, the deck or the technology map.
import { InputError } from '../../base/io/input-error.js';
import type { LayerToCheck } from '../../detectors/index.js';
import { maskGeometry, parseMask, selectCell, type Layout, type OpenLayer } from '../../layout/index.js';
import type { Summary } from '../../report/index.js';
import { chooseChecks, Exclusions, NO_TECHNOLOGY, type Check, type Choices } from '../../scan/index.js';
import type { RepairContext } from './edited-layer.js';
import { EditedMasks } from './edited-masks.js';
import type { OwnLayerRules } from './fix-checker.js';
import { nmToDbu, wholeGrid } from './grid.js';
import { LayerRepair } from './layer-repair.js';
import { layerRules, type LayerRules } from './layer-rules.js';
import { layersCheckedAgainst, partnersOf, stackOfChoices, type LayerStack } from './layer-stack.js';
import { OtherLayers } from './other-layers.js';
import { LayerSimulator, PrintedLayer } from './printed-layer.js';

export interface RepairChoices extends Pick<
  Choices,
  'technology' | 'technologyHint' | 'deck' | 'process' | 'minWidthUm' | 'minSpaceUm'
> {
  readonly gridUm?: number;
}

export class NoRulesError extends InputError {}
export class FinishedMaskError extends InputError {}

export const FINISHED_MASK_REFUSAL =
  'it was checked with its finished mask, which only the tool that made it can change';

/** The map that the scan used, or none if it used none, unless the flags or the deck name another. */
export function withTechnologyOf<Given extends RepairChoices>({ technology }: Summary, choices: Given): Given {
  return { ...choices, technology: choices.technology ?? choices.deck?.technology ?? technology ?? NO_TECHNOLOGY };
}

const VIA_REFUSAL = 'vias have a fixed size, so move one by hand, together with its metal';

/** A stated width or space wins over the larger one that the technology may ask for. */
function minimumsOf(check: Check, rules: LayerRules, choices: RepairChoices): { widthNm?: number; spaceNm?: number } {
  const stated = choices.deck?.checks.find(({ layer }) => layer === check.layer)?.scale;
  return {
    widthNm: (choices.minWidthUm ?? stated?.widthNm) ? check.scale.widthNm : (rules.widthNm ?? check.scale.widthNm),
    spaceNm: (choices.minSpaceUm ?? stated?.spaceNm) ? check.scale.spaceNm : (rules.spaceNm ?? check.scale.spaceNm),
  };
}

function ownRulesOf(rules: LayerRules, widthNm: number, spaceNm: number, dbuUm: number): OwnLayerRules {
  const length = (nm = 0): number => nmToDbu(nm, dbuUm);
  const { wideSpaces = [], lineEndSpace: end } = rules;
  return {
    width: length(widthNm),
    space: length(spaceNm),
    minArea: length(length(rules.minAreaNm2)),
    minHoleArea: length(length(rules.minHoleAreaNm2)),
    wideSpaces: wideSpaces.map((one) => ({
      width: length(one.widthNm),
      space: length(one.spaceNm),
      run: length(one.runNm),
    })),
    lineEndSpace: end && { length: length(end.lengthNm), toSide: length(end.toSideNm), toEnd: length(end.toEndNm) },
  };
}

function gridOf({ source, dbuUm }: Layout, { gridNm }: LayerRules, { gridUm }: RepairChoices): number | undefined {
  if (gridUm === undefined) return gridNm === undefined ? undefined : wholeGrid(gridNm, dbuUm);
  const grid = nmToDbu(1000 * gridUm, dbuUm);
  if (Number.isInteger(grid) && grid > 0) return grid;
  throw new InputError(`${source}: a grid of ${gridUm} µm is no multiple of its database unit, ${dbuUm} µm.`);
}

/** Without a report's `stack`, the checks between layers are those that a scan of the whole map or deck would make. */
export function repairOf(
  layout: Layout,
  cellName: string | undefined,
  layer: OpenLayer & { toCheck: LayerToCheck },
  choices: RepairChoices,
  stack: LayerStack = stackOfChoices(layout, selectCell(layout, cellName), choices),
): LayerRepair {
  const cell = selectCell(layout, cellName);
  const { checks, technology } = chooseChecks(layout, cell, { ...choices, layers: [layer.mask] });
  const [check] = checks;
  const partners = partnersOf(stack, layer.layer);
  const rulesIn = (top: number): LayerRules => layerRules(layout, top, check, technology, choices.deck, partners);
  const rules = rulesIn(cell);
  const { widthNm, spaceNm } = minimumsOf(check, rules, choices);
  if (layer.finished) throw new FinishedMaskError(`${layer.label}: no fix, since ${FINISHED_MASK_REFUSAL}.`);
  if (widthNm === undefined || spaceNm === undefined) {
    throw new NoRulesError(
      `${layer.label}: a fix must keep the minimum width and space, and they are not known. ` +
        'Give --min-width and --min-space, or min_width and min_space in a deck, or name the map with --technology.',
    );
  }
  const model = new LayerSimulator(layer, stack);
  const dependents = layersCheckedAgainst(stack, layer).map((name) => new LayerSimulator(stack.layerOf(name), stack));
  const gridDbu = gridOf(layout, rules, choices);
  const ownRules = ownRulesOf(rules, widthNm, spaceNm, layout.dbuUm);
  const contexts = new Map<number, RepairContext>();
  const exclusions = new Exclusions(layout, cell, check, layer);
  return new LayerRepair({
    layout,
    cell,
    refusal: check.isVia || partners.isVia ? VIA_REFUSAL : rules.refusal,
    hasMappedRules: rules.isMapped,
    isLocked: (path) => exclusions.coversPath(path),
    isExcluded: (place) => exclusions.covers(place, model.plan.classReachDbu),
    contextOf(top) {
      const known = contexts.get(top);
      if (known) return known;
      const masks = new EditedMasks(layout, top);
      const context = {
        printed: new PrintedLayer(model, masks),
        dependents: dependents.map((other) => new PrintedLayer(other, masks)),
        gridDbu,
        rules: ownRules,
        geometry: top === cell ? layer.geometry : maskGeometry(layout, top, parseMask(layer.mask)),
        others: new OtherLayers(layout, top, rulesIn(top), widthNm + spaceNm),
      };
      contexts.set(top, context);
      return context;
    },
  });
}
