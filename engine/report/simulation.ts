import { combine } from '../base/geometry/booleans.js';
import type { Box } from '../base/geometry/box.js';
import { placePolygons, totalArea, type Polygons } from '../base/geometry/polygons.js';
import { toSimpleRings } from '../base/geometry/simple-rings.js';
import type { BoxUm } from '../base/units.js';
import type { Drawing } from '../layout/index.js';
import type { AerialImage } from './aerial.js';
import type { BossungCurves } from './bossung.js';
import type { ProcessRecord } from './report.js';

/** What `engine simulate --json` prints. */
export interface SimulationAreas extends Areas {
  readonly cell: string;
  readonly layer: string;
  readonly region_um: BoxUm;
  readonly pitch_nm: number;
  readonly process: ProcessRecord;
  readonly corrected: boolean;
  /** The layers of the finished mask, if one was imaged. */
  readonly mask_layer?: string;
  /** Present with a cut line. */
  readonly bossung?: BossungCurves;
}

export interface Areas {
  readonly drawn_area_nm2: number;
  /** At the nominal corner. */
  readonly printed_area_nm2: number;
  /** Printed XOR drawn. */
  readonly l2_nm2: number;
  /** What prints at some corners and not at others. */
  readonly pv_band_nm2: number;
}

/** In nanometres, in the checked cell's coordinates. */
export interface Contours {
  readonly box: Box;
  readonly drawn: Polygons;
  readonly mask: Polygons;
  readonly printed: Polygons;
  readonly band: Polygons;
}

export interface Simulation {
  readonly areas: SimulationAreas;
  readonly contours: Contours;
  readonly aerial?: AerialImage;
}

export function areasOf({ drawn, printed, band }: Contours): Areas {
  const area = (polygons: Polygons): number => Math.round(totalArea(polygons));
  return {
    drawn_area_nm2: area(drawn),
    printed_area_nm2: area(printed),
    l2_nm2: area(combine(printed, 'xor', drawn)),
    pv_band_nm2: area(band),
  };
}

/** Finer than most layouts' own, because contours lie between their grid points. */
const DRAWING_DBU_NM = 0.1;

export function contoursAsDrawing({ areas, contours }: Simulation): Drawing {
  const layers = (['drawn', 'printed', 'band', 'mask'] as const).map((name, i) => ({
    layer: i + 1,
    datatype: 0,
    name,
    polygons: placePolygons(toSimpleRings(contours[name]), 1 / DRAWING_DBU_NM, 0, 0),
  }));
  return { dbuUm: DRAWING_DBU_NM / 1000, cell: areas.cell, layers };
}
