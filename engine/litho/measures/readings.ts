// Every measure that can have a limit, at every place of an area, whatever the limits are. A calibration ranks these.
import { holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import { MATERIAL, sideOf, type Gauge } from '../measurement/gauge.js';
import { forEachGauge } from '../measurement/gauges.js';
import { ERROR_SCORE } from '../measurement/limits.js';
import { PrintChecker } from '../measurement/print-checker.js';
import type { Print, Reading } from '../measurement/reading.js';
import { edgeGauges, tipGauges } from './edge-checks.js';
import { meefsOf } from './meef.js';
import { edgeAt, extremesOf, nilsOf, sectionOf } from './section.js';

/** By the name of its limit: 1 if a place fails above the limit, and -1 if below. */
export const FAILING_SIDE = {
  pinch_nm: -1,
  bridge_nm: -1,
  pullback_nm: 1,
  epe_inward_nm: 1,
  epe_outward_nm: 1,
  pv_band_nm: 1,
  nils: -1,
  meef: 1,
} as const;
export type MeasureName = keyof typeof FAILING_SIDE;
export const MEASURE_NAMES = Object.keys(FAILING_SIDE) as MeasureName[];

export interface PlaceReading extends Point {
  /** The measure times its failing side, so that higher is worse. Lengths are nm. */
  readonly badness: number;
  /** Whether a scan could ever fail the place. It takes time to find out. */
  readonly canFail?: () => boolean;
}

/** A short, an open or a side lobe has a size of 0. Measures that are not `wanted` may be left out. The areas are in pixels. It spoils the print's nominal image. */
export function readEveryMeasure(
  print: Print,
  areas: readonly Box[],
  wanted: readonly MeasureName[],
): Record<MeasureName, PlaceReading[]> {
  const { exposure, fragments, outline, rules } = print;
  const { pixelNm, resolutionNm } = exposure.imager.model;
  const readings = Object.fromEntries(MEASURE_NAMES.map((name) => [name, [] as PlaceReading[]])) as Record<
    MeasureName,
    PlaceReading[]
  >;
  const add = (name: MeasureName, { x, y }: Point, value: number | undefined, canFail?: () => boolean): void => {
    if (value !== undefined && Number.isFinite(value))
      readings[name].push({ x, y, badness: FAILING_SIDE[name] * value, canFail });
  };
  const checker: PrintChecker = new PrintChecker(print, ({ gauge, printed, limit, score }: Reading) => {
    if (gauge.kind === 'pullback') return add('pullback_nm', gauge, printed * pixelNm);
    const isError = score >= ERROR_SCORE;
    // A side lobe that does not print, or a notch whose score is held down.
    if (!isError && (limit === 0 || printed < limit)) return;
    const name = sideOf(gauge) === MATERIAL ? 'pinch_nm' : 'bridge_nm';
    add(name, gauge, limit === 0 ? 0 : printed * pixelNm, isError ? undefined : () => checker.canFail(gauge));
  });

  const wants = (...names: MeasureName[]): boolean => names.some((name) => wanted.includes(name));
  const gauges: Gauge[] = [];
  const tips = [...tipGauges(fragments, resolutionNm / pixelNm)];
  for (const area of areas) {
    forEachGauge(print, area, rules, (gauge) => {
      checker.read(gauge, 0);
      if (gauge.breadth > 0 && wants('nils', 'meef')) gauges.push(gauge);
    });
    checker.readPrint(area);
    if (!wants('epe_inward_nm', 'epe_outward_nm', 'pv_band_nm')) continue;
    for (const { x, y, dx, dy } of [...edgeGauges(print, area).all(), ...tips.filter((tip) => holdsPoint(area, tip))]) {
      const [least, most] = extremesOf(exposure, edgeAt(outline, { x, y, dx: -dx, dy: -dy }, rules.reach));
      add('epe_inward_nm', { x, y }, -least.offset * pixelNm);
      add('epe_outward_nm', { x, y }, most.offset * pixelNm);
      add('pv_band_nm', { x, y }, (most.offset - least.offset) * pixelNm);
    }
  }
  const places = gauges.flatMap((gauge) => {
    const section = sectionOf(print, gauge);
    return section ? { gauge, section, canFail: (): boolean => checker.canFail(gauge) } : [];
  });
  for (const { gauge, section, canFail } of wants('nils') ? places : [])
    add('nils', gauge, nilsOf(exposure, section), canFail);
  meefsOf(print, wants('meef') ? places.map(({ section }) => section) : [], false).forEach((meef, i) =>
    add('meef', places[i].gauge, meef, places[i].canFail),
  );
  return readings;
}
