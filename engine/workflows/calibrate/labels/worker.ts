// The entry point of a calibration's threads: simulates sheets under one process, and tells how bad each label reads.
import { BoxIndex } from '../../../base/geometry/box-index.js';
import { boxAround, growBox, isInArea } from '../../../base/geometry/box.js';
import { InputError } from '../../../base/io/input-error.js';
import { rounded } from '../../../base/units.js';
import {
  isPrintable,
  MEASURE_NAMES,
  prepareSimulator,
  readEveryMeasure,
  setUpLithography,
  Simulator,
  type LayerToSimulate,
  type MeasureName,
  type Process,
} from '../../../litho/index.js';
import { peaksOf } from './peaks.js';
import type { Sheet } from './sheets.js';

export interface SheetTask {
  readonly layer: LayerToSimulate & { readonly process: Process };
  /** The nominal dose, as a multiple of the process's own. */
  readonly dose: number;
  readonly sheets: readonly Sheet[];
  readonly placeCount: number;
  /** The others find nothing. */
  readonly wanted: readonly MeasureName[];
}

export interface MeasureRanking {
  /** The worst peak at each hotspot and probe, or -Infinity. */
  readonly places: Float64Array;
  /** The peaks of the clean area. */
  readonly alarms: Float64Array;
}

export interface SheetReadings {
  readonly threshold: number;
  /** The limits that the layer has without a calibration, in nm. */
  readonly usual: Record<'pinch_nm' | 'bridge_nm' | 'pullback_nm', number>;
  readonly measures: Record<MeasureName, MeasureRanking>;
}

/** Nothing if the process cannot print the pitch. An InputError would lose its class between threads. */
export type SheetReply = SheetReadings | { readonly refusal: string } | undefined;

/** Ripples along a line that are smaller make no markers of their own: in λ/NA for a length, and else as they are. */
const [LENGTH_NOISE, RATIO_NOISE] = [0.001, 0.02];

function read({ layer, dose, sheets, placeCount, wanted }: SheetTask): SheetReadings | undefined {
  const undosed = setUpLithography(layer, 'scan');
  if (!isPrintable(undosed)) return undefined;
  const threshold = rounded(undosed.threshold / dose, 5);
  const { setup, plan } = prepareSimulator({ ...layer, process: { ...layer.process, threshold } });
  const simulator = new Simulator(setup);
  const { printer } = simulator;
  const { pixelNm, resolutionNm } = setup.lithography.model;
  const link = plan.linkDbu / printer.pixelDbu;
  const found = MEASURE_NAMES.map(() => ({
    places: new Float64Array(placeCount).fill(-Infinity),
    alarms: [] as number[],
  }));
  for (const { outlines, patches } of sheets) {
    const areas = patches.map(({ box }) => growBox(printer.boxToPixels(box), link));
    const readings = readEveryMeasure(simulator.printOf(printer.printCorrected(outlines)), areas, wanted);
    const indices = patches.map(({ places, zones }) => [
      new BoxIndex(places.map(({ box }) => box)),
      new BoxIndex(zones),
    ]);
    MEASURE_NAMES.forEach((name, measure) => {
      const { places, alarms } = found[measure];
      for (const peak of peaksOf(
        wanted.includes(name) ? readings[name] : [],
        link,
        name.endsWith('_nm') ? LENGTH_NOISE * resolutionNm : RATIO_NOISE,
      )) {
        const at = printer.toDbu(peak);
        const which = patches.findIndex(({ box }) => isInArea(box, at.x, at.y));
        if (which < 0) continue;
        const [ofPlaces, ofZones] = indices[which].map((index) => index.touching(boxAround(at, 0)));
        for (const { number } of ofPlaces.map((i) => patches[which].places[i]))
          places[number] = Math.max(places[number], peak.badness);
        if (patches[which].isClean && ofZones.length === 0) alarms.push(peak.badness);
      }
    });
  }
  const { width, space, pullback } = setup.limits;
  const rankings = found.map(({ places, alarms }, i) => [
    MEASURE_NAMES[i],
    { places, alarms: Float64Array.from(alarms) },
  ]);
  return {
    threshold,
    usual: { pinch_nm: width * pixelNm, bridge_nm: space * pixelNm, pullback_nm: pullback * pixelNm },
    measures: Object.fromEntries(rankings) as SheetReadings['measures'],
  };
}

export default function readSheets(task: SheetTask): SheetReply {
  try {
    return read(task);
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
