import { growBox } from '../../base/geometry/box.js';
import { boxToUm, regionFromUm, type BoxUm, type Site } from '../../base/units.js';
import type { LayerToCheck } from '../../detectors/index.js';
import { cellName, openLayer, refuseEmpty, selectCell, type Layout, type OpenLayer } from '../../layout/index.js';
import {
  aerialImageOf,
  bossungCurvesOf,
  printRegion,
  processOf,
  refuseUnprintable,
  setUpLithography,
  type Lithography,
} from '../../litho/index.js';
import { areasOf, type Simulation } from '../../report/index.js';
import { chooseChecks, toCheck, type Check, type Choices } from '../../scan/index.js';

export interface LayerChoice extends Pick<Choices, 'process' | 'deck' | 'technology' | 'technologyHint' | 'maskLayer'> {
  readonly layer: string;
  readonly cell?: string;
}

export interface SimulateOptions extends LayerChoice {
  /** The default is the layer's extent and a margin. */
  readonly regionUm?: BoxUm;
  /** Images the corrected mask that a scan judges, and not the shapes as drawn. */
  readonly corrected?: boolean;
  readonly wantsAerial?: boolean;
  /** The two ends of a line across a shape or a space, for its Bossung curves. */
  readonly cutUm?: readonly Site[];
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
  const { corrected = options.maskLayer !== undefined, wantsAerial, cutUm } = options;
  const asked = options.regionUm && regionFromUm(options.regionUm, layout.dbuUm);
  const { cell, pitchNm, lithography, toCheck: chosen, ...opened } = setUpLayer(layout, options, corrected);
  refuseEmpty(opened, asked);
  const { layer } = opened;
  const region =
    asked ?? growBox(opened.geometry.bounds, Math.ceil(lithography.model.resolutionNm / 1000 / layout.dbuUm));
  const contours = printRegion(opened, region, lithography, corrected);
  const cut = cutUm?.map(({ x_um, y_um }) => ({ x: x_um / layout.dbuUm, y: y_um / layout.dbuUm }));
  return {
    contours,
    ...(wantsAerial && { aerial: aerialImageOf(opened, region, lithography, corrected) }),
    areas: {
      cell: cellName(layout, cell),
      layer,
      region_um: boxToUm(region, layout.dbuUm),
      pitch_nm: pitchNm,
      process: lithography.record,
      corrected,
      ...(corrected && opened.finished && { mask_layer: opened.finished.mask }),
      ...areasOf(contours),
      ...(cut && { bossung: bossungCurvesOf(opened, cut, { lithography, process: processOf(chosen), corrected }) }),
    },
  };
}
