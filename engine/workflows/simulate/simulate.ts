import { growBox } from '../../base/geometry/box.js';
import { boxToUm, regionFromUm, type BoxUm } from '../../base/units.js';
import type { LayerToCheck } from '../../detectors/index.js';
import { cellName, openLayer, refuseEmpty, selectCell, type Layout, type OpenLayer } from '../../layout/index.js';
import { printRegion, refuseUnprintable, setUpLithography, type Lithography } from '../../litho/index.js';
import { areasOf, type Simulation } from '../../report/index.js';
import { chooseChecks, toCheck, type Check, type Choices } from '../../scan/index.js';

export interface LayerChoice extends Pick<Choices, 'process' | 'deck' | 'technology' | 'technologyHint'> {
  readonly layer: string;
  readonly cell?: string;
}

export interface SimulateOptions extends LayerChoice {
  /** The default is the layer's extent and a margin. */
  readonly regionUm?: BoxUm;
  /** Images the corrected mask that a scan judges, and not the shapes as drawn. */
  readonly corrected?: boolean;
}

/** Refuses a layer that the process cannot print. */
export function lithographyFor(
  layer: OpenLayer,
  check: Check,
  corrected: boolean,
): { lithography: Lithography; toCheck: LayerToCheck } {
  const chosen = toCheck(layer, check);
  const lithography = setUpLithography(chosen, corrected ? 'scan' : 'reference');
  // Dense lines that do not resolve give no dose.
  if (check.process?.threshold === undefined) refuseUnprintable(chosen, lithography);
  return { lithography, toCheck: chosen };
}

/** One layer with the process that a scan would give it. */
export function setUpLayer(
  layout: Layout,
  choice: LayerChoice,
  corrected: boolean,
): OpenLayer & { cell: number; pitchNm: number; lithography: Lithography; toCheck: LayerToCheck } {
  const cell = selectCell(layout, choice.cell ?? choice.deck?.cell);
  const [check] = chooseChecks(layout, cell, { ...choice, layers: [choice.layer] }).checks;
  const layer = openLayer(layout, cell, check);
  const { lithography, toCheck: chosen } = lithographyFor(layer, check, corrected);
  return { ...layer, cell, pitchNm: chosen.scale.pitchNm, lithography, toCheck: chosen };
}

/** Images a region of one layer with its real surroundings. */
export function simulate(layout: Layout, options: SimulateOptions): Simulation {
  const { corrected = false } = options;
  const asked = options.regionUm && regionFromUm(options.regionUm, layout.dbuUm);
  const { cell, pitchNm, lithography, ...opened } = setUpLayer(layout, options, corrected);
  refuseEmpty(opened, asked);
  const { layer } = opened;
  const region =
    asked ?? growBox(opened.geometry.bounds, Math.ceil(lithography.model.resolutionNm / 1000 / layout.dbuUm));
  const contours = printRegion(opened, region, lithography, corrected);
  return {
    contours,
    areas: {
      cell: cellName(layout, cell),
      layer,
      region_um: boxToUm(region, layout.dbuUm),
      pitch_nm: pitchNm,
      process: lithography.record,
      corrected,
      ...areasOf(contours),
    },
  };
}
