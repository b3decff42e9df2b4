// A fault's score over a focus-exposure matrix that is wider than the scan's process window.
import { boxAround } from '../../base/geometry/box.js';
import { rounded } from '../../base/units.js';
import type { ProcessWindow, Spot } from '../../report/index.js';
import { Exposure } from '../exposure.js';
import { Imager } from '../optics/imager.js';
import { buildImagingModel } from '../optics/imaging-model.js';
import { maxDefocusNm } from '../process/process-schema.js';
import { isEvenInFocus, type Process } from '../process/process.js';
import type { Simulator } from '../simulator.js';
import type { PrintedWindow } from '../window-printer.js';
import type { Gauge } from './gauge.js';
import { forEachGauge } from './gauges.js';
import { PrintChecker } from './print-checker.js';
import type { Print, Reading } from './reading.js';
import { readSideLobes } from './side-lobes.js';

/** As multiples of the process's own range. */
const FOCUS_STEPS = [0, 0.5, 1, 1.5, 2];
const DOSE_STEPS = [2.5, 2, 1.5, 1, 0.5, 0, -0.5, -1, -1.5, -2, -2.5];
const MIN_DOSE_RANGE = 0.02;

interface Column {
  readonly name: string;
  readonly focus: number;
  readonly defocusNm?: number;
  readonly isInside: boolean;
}

/** The process with focus settings up to twice its own range, or twice `minRangeNm`. */
export function throughFocus(process: Process, minRangeNm = 0): { process: Process; columns: Column[] } {
  const { optics, corners } = process;
  if (optics.kind === 'tables') {
    const nameOf = (focus: number): string => corners.find((corner) => corner.focus === focus)?.name ?? '';
    return { process, columns: optics.kernels.map((_, focus) => ({ name: nameOf(focus), focus, isInside: true })) };
  }
  const range = Math.max(...optics.defocusNm);
  const steps = [...new Set(FOCUS_STEPS.map((step) => step * Math.max(range, minRangeNm)))].filter(
    (nm) => nm <= maxDefocusNm(optics.projector),
  );
  const before = steps.slice(1).map((nm) => -nm);
  const isEven = isEvenInFocus(optics.projector);
  const defocusNm = isEven ? steps : [...steps, ...before];
  const columns = [...before.toReversed(), ...steps].map((nm) => ({
    name: `${nm > 0 ? '+' : nm < 0 ? '−' : ''}${rounded(Math.abs(nm), 0)} nm`,
    focus: defocusNm.indexOf(isEven ? Math.abs(nm) : nm),
    defocusNm: nm,
    isInside: Math.abs(nm) <= range,
  }));
  return { process: { ...process, optics: { ...optics, defocusNm } }, columns };
}

export class ProcessWindowSweep {
  private readonly imager: Imager;
  private readonly columns: readonly Column[];
  private readonly doseRange: number;

  constructor(
    private readonly simulator: Simulator,
    own: Process,
  ) {
    const { process, columns } = throughFocus(own);
    this.imager = new Imager(buildImagingModel(process, simulator.setup.lithography.keptEnergy));
    this.columns = columns;
    this.doseRange = Math.max(...own.corners.map(({ dose }) => Math.abs(dose / own.corners[0].dose - 1)));
  }

  /** Only the checks of size are swept. */
  static covers({ kind }: Spot): boolean {
    return ['pinch', 'bridge', 'pullback', 'missing', 'extra'].includes(kind);
  }

  /** The spot is in the window's database units. */
  around(spot: Spot, linkDbu: number, { shapes, mask }: PrintedWindow, print: Print): ProcessWindow {
    const { imager, columns, doseRange } = this;
    const { printer, rules, setup } = this.simulator;
    imager.setDrawn(shapes);
    imager.setMask(mask);
    imager.exposeAll();
    const area = printer.boxToPixels(boxAround(spot, linkDbu));
    const gauges: Gauge[] = [];
    // A shape that is missing altogether is found by the gauges of its width and its ends.
    const kinds = spot.kind === 'missing' ? ['missing', 'pinch', 'pullback'] : [spot.kind];
    forEachGauge(print, area, rules, (gauge) => void (kinds.includes(gauge.kind) && gauges.push(gauge)));
    const isSideLobe = spot.measurement?.limit_nm === 0;

    const scoreAt = (focus: number, dose: number): number => {
      const exposure = new Exposure(imager, { ...setup.lithography, corners: [{ name: '', focus, dose }] });
      let worst = 0;
      const take = ({ gauge, score }: Reading): void => {
        if (kinds.includes(gauge.kind)) worst = Math.max(worst, score);
      };
      if (isSideLobe) {
        readSideLobes({ ...print, exposure }, area).forEach(take);
      } else {
        const checker = new PrintChecker({ ...print, exposure }, take);
        for (const gauge of gauges) checker.read(gauge, 0);
        checker.readPrint(area, 0);
      }
      return Math.floor(100 * worst) / 100;
    };
    const offsets = DOSE_STEPS.map((step) => step * Math.max(doseRange, MIN_DOSE_RANGE)).filter(
      (offset) => offset > -1,
    );
    return {
      focus: columns.map(({ name }) => name),
      focus_nm: columns[0].defocusNm === undefined ? undefined : columns.map(({ defocusNm = 0 }) => defocusNm),
      dose_percent: offsets.map((offset) => rounded(100 * offset, 1)),
      scores: offsets.map((offset) => {
        const scores = imager.model.kernelSets.map((_, focus) =>
          scoreAt(focus, setup.lithography.corners[0].dose * (1 + offset)),
        );
        return columns.map(({ focus }) => scores[focus]);
      }),
      inside: offsets.map((offset) => columns.map(({ isInside }) => isInside && Math.abs(offset) <= doseRange + 1e-9)),
      warning_score: setup.limits.warningScore,
    };
  }
}
