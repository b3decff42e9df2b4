// Scans a generated layout with the command line, and holds its markers against the reference simulation.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packRings, placePolygons, unpackRings } from '../../engine/base/geometry/polygons.js';
import { loadProcess, readLayout, type Marker, type Report } from '../../engine/index.js';
import { encodeLayout } from '../../engine/layout/write-layout.js';
import { presetRecipe } from '../../engine/litho/process/presets.js';
import type { Recipe } from '../../engine/litho/process/process.js';
import { simulate } from '../../engine/workflows/simulate/simulate.js';
import { engine } from '../support/programs.js';
import { abbeImages, FIELD_RESOLUTIONS, projectorOf } from './abbe.js';
import { faultLayout, type Plan, type Sheet } from './fault-layouts.js';
import { judge, type Kind, type Place, type Reading, type Rules } from './judge.js';
import { distanceTo, movedWire, rectanglesOf, ringOf, type Point, type Rectangle } from './wires.js';

/** In rule widths: how near a marker's box must come to a failing point. A neighbouring track is further off. */
const NEAR = 0.5;
/** In rule widths: with more margin than this, a place passes clearly. */
const CLEAR_MARGIN = 0.05;

export interface Trial extends Plan {
  /** The preset that the scan is to choose by itself. */
  readonly preset: string;
  /** If present, the scan is given a process file: the preset with these changes. */
  readonly changes?: Partial<Recipe>;
}

export function writeProcessFile(recipe: Recipe, path: string) {
  const { shape, sigmaInner, sigmaOuter, poleAngleDeg } = recipe.source;
  const file = {
    wavelength_nm: recipe.wavelengthNm,
    na: recipe.numericalAperture,
    immersion_index: recipe.immersionIndex,
    source: { shape, sigma_inner: sigmaInner, sigma_outer: sigmaOuter, pole_angle_deg: poleAngleDeg },
    defocus_nm: recipe.defocusNm,
    dose_percent: recipe.dosePercent,
    tone: recipe.tone,
    absorber_transmission: recipe.absorberTransmission,
    blur_nm: recipe.blurNm,
  };
  writeFileSync(path, JSON.stringify(file));
  return path;
}

export interface Verdict {
  /** `far ends` for a place that is not what its site is about. */
  readonly family: string;
  readonly kind: Kind;
  readonly atUm: Point;
  readonly marginNm: number;
  /** The error markers at its failing points. */
  readonly errors: Marker[];
}

function compare({ origin, sites }: Sheet, places: Place[], markers: Marker[], { widthNm }: Rules) {
  const boxOf = ({ box_um }: Marker) => box_um.map((um, i) => 1000 * um - origin[i % 2]) as unknown as Rectangle;
  const isNear = (marker: Marker) => {
    const box = boxOf(marker);
    return ({ at }: Reading) => distanceTo(box, at) <= NEAR * widthNm;
  };
  const verdicts = places.map((place): Verdict => {
    const { at, marginNm } = place.readings.reduce((a, b) => (b.marginNm < a.marginNm ? b : a));
    const failing = place.readings.filter((reading) => reading.marginNm < 0);
    return {
      family: sites.find(({ heart }) => distanceTo(heart, at) === 0)?.family ?? 'far ends',
      kind: place.kind,
      atUm: [Math.round(at[0] + origin[0]) / 1000, Math.round(at[1] + origin[1]) / 1000],
      marginNm,
      errors: markers.filter((marker) => failing.some(isNear(marker))),
    };
  });
  const readings = places.flatMap((place) => place.readings);
  const falseErrors = markers
    .map((marker) => ({
      marker,
      marginNm: Math.min(...readings.filter(isNear(marker)).map(({ marginNm }) => marginNm)),
    }))
    .filter(({ marginNm }) => marginNm > CLEAR_MARGIN * widthNm);
  return { verdicts, falseErrors, errors: markers };
}

export async function drawTrial(trial: Trial, sheetCount: number, folder: string) {
  const { preset, changes } = trial;
  const processPath =
    changes && writeProcessFile({ ...(presetRecipe(preset) as Recipe), ...changes }, join(folder, 'process.json'));
  const process = await loadProcess(processPath ?? preset);
  const { resolutionNm } = projectorOf(process);
  const { sheets, filler } = faultLayout(trial, resolutionNm, sheetCount);
  const wires = sheets.flatMap(({ origin, wires }) =>
    wires.map((wire) => movedWire(wire, ([x, y]) => [x + origin[0], y + origin[1]])),
  );
  const polygons = packRings([...wires, ...filler].flatMap(rectanglesOf).map(ringOf));
  const layoutPath = join(folder, 'layout.gds');
  writeFileSync(
    layoutPath,
    encodeLayout('GDS2', { dbuUm: 0.001, cell: 'FAULTS', layers: [{ layer: 1, datatype: 0, polygons }] }),
  );
  return { layoutPath, processPath, process, resolutionNm, sheets, wires, filler };
}

/** Leaves `layout.gds` and `report.json` in the folder. */
export async function runTrial(trial: Trial, sheetCount: number, folder: string) {
  const { layoutPath, processPath, process, resolutionNm, sheets, wires, filler } = await drawTrial(
    trial,
    sheetCount,
    folder,
  );
  const reportPath = join(folder, 'report.json');
  const run = engine(
    'batch',
    layoutPath,
    '--layer',
    '1/0',
    ...(processPath ? ['--process', processPath] : []),
    '--weak-spots',
    '0',
    '--jobs',
    '1',
    '-o',
    reportPath,
  );
  if (run.status !== 0 && run.status !== 1) throw new Error(run.stderr);
  const report: Report = JSON.parse(readFileSync(reportPath, 'utf8'));
  const threshold = report.summary.layers[0].process?.threshold ?? NaN;

  const layout = await readLayout(layoutPath);
  const fieldUm = Math.floor(FIELD_RESOLUTIONS * resolutionNm) / 1000;
  const results = sheets.map((sheet) => {
    const [left, bottom] = sheet.origin.map((nm) => nm / 1000);
    const regionUm = [left, bottom, left + fieldUm, bottom + fieldUm] as const;
    const { mask } = simulate(layout, { layer: '1/0', regionUm, process, corrected: true }).contours;
    const images = abbeImages(unpackRings(placePolygons(mask, 1, -sheet.origin[0], -sheet.origin[1])), process);
    const errors = report.markers.filter(
      ({ severity, x_um, y_um }) => severity === 'error' && distanceTo(regionUm, [x_um, y_um]) === 0,
    );
    return compare(sheet, judge(sheet.wires, images, process, threshold, trial), errors, trial);
  });
  return {
    layoutPath,
    wireCount: wires.length + filler.length,
    report,
    verdicts: results.flatMap(({ verdicts }) => verdicts),
    errors: results.flatMap(({ errors }) => errors),
    falseErrors: results.flatMap(({ falseErrors }) => falseErrors),
  };
}
