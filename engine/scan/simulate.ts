import { chooseChecks, type Choices } from '../checks/choose.js';
import { combine } from '../geometry/booleans.js';
import { growBox } from '../geometry/box.js';
import { totalArea, type Polygons } from '../geometry/polygons.js';
import type { Layout } from '../layout/layout.js';
import { cellName, selectCell } from '../layout/select.js';
import { refuseUnprintable, setUpLithography, type Lithography } from '../optics/lithography.js';
import type { BoxUm } from '../report/report.js';
import type { Simulation } from '../report/simulation.js';
import { openLayer, refuseEmpty, scaleOf, type OpenLayer } from './open-layer.js';
import { printRegion } from './print-region.js';
import { boxToUm, regionFromUm } from './units.js';

export interface LayerChoice extends Pick<Choices, 'process' | 'deck'> {
  readonly layer: string;
  readonly cell?: string;
}

export interface SimulateOptions extends LayerChoice {
  /** The default is the layer's extent and a margin. */
  readonly regionUm?: BoxUm;
  /** Images the corrected mask that a scan judges, and not the shapes as drawn. */
  readonly corrected?: boolean;
}

/** One layer with the process that a scan would give it. */
export function setUpLayer(
  layout: Layout,
  choice: LayerChoice,
  corrected: boolean,
): OpenLayer & { cell: number; pitchNm: number; lithography: Lithography } {
  const cell = selectCell(layout, choice.cell ?? choice.deck?.cell);
  const [check] = chooseChecks(layout, cell, { ...choice, layers: [choice.layer] }).checks;
  const layer = openLayer(layout, cell, check);
  const chosen = { ...check, label: layer.label, scale: scaleOf(layer, check) };
  const lithography = setUpLithography(chosen, corrected ? 'scan' : 'reference');
  // Dense lines that do not resolve give no dose.
  if (check.process?.threshold === undefined) refuseUnprintable(chosen, lithography);
  return { ...layer, cell, pitchNm: chosen.scale.pitchNm, lithography };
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
  const area = (polygons: Polygons): number => Math.round(totalArea(polygons));
  return {
    contours,
    areas: {
      cell: cellName(layout, cell),
      layer,
      region_um: boxToUm(region, layout.dbuUm),
      pitch_nm: pitchNm,
      process: lithography.record,
      corrected,
      drawn_area_nm2: area(contours.drawn),
      printed_area_nm2: area(contours.printed),
      l2_nm2: area(combine(contours.printed, 'xor', contours.drawn)),
      pv_band_nm2: area(contours.band),
    },
  };
}
