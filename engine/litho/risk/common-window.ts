// The process window that all the places of an area have in common.
import type { Point } from '../../base/geometry/box.js';
import { rounded } from '../../base/units.js';
import type { CommonWindow } from '../../report/index.js';
import type { GaugeTable } from '../measurement/gauge-table.js';
import { MAX_WIDENING, type DoseMargins } from './dose-margin.js';

/** The room that a place leaves: the widening, the shares of less and of more dose, and the defocus in nm. */
const BOUNDS = ['widening', 'less dose', 'more dose', 'defocus'] as const;

/** The place that leaves the least room one way. */
export interface WindowBound extends Point {
  readonly bound: (typeof BOUNDS)[number];
  readonly room: number;
}

/** As a multiple of the process's own defocus. Two focus settings say little about one further out. */
const MAX_DEFOCUS = 4;

export class WindowBounds {
  private readonly least = BOUNDS.map((bound): WindowBound => ({ bound, room: Infinity, x: 0, y: 0 }));

  /** `defocusNm` is that of the process's second focus setting, if it states one. */
  constructor(private readonly defocusNm: number | undefined) {}

  get all(): WindowBound[] {
    return this.least.filter(({ room }) => room < Infinity);
  }

  /** `counts` is asked only of a row that would narrow the window. */
  add(gauges: GaugeTable, margins: DoseMargins, counts: (row: number) => boolean): void {
    const { least, defocusNm } = this;
    for (let i = 0; i < gauges.count; i++) {
      const widening = margins.widening[i];
      const sign = margins.sign[i];
      const focused = margins.focused[i];
      const dose = sign * (1 - focused);
      let defocus = Infinity;
      if (defocusNm !== undefined && !Number.isNaN(margins.defocused[i])) {
        // The intensity, which is the inverse of the failing dose, changes with the square of the defocus.
        const room = sign * (1 / focused - 1);
        const loss = sign * (1 / focused - 1 / margins.defocused[i]);
        defocus = defocusNm * (room <= 0 ? 0 : room >= loss * MAX_DEFOCUS ** 2 ? MAX_DEFOCUS : Math.sqrt(room / loss));
      }
      const ofDose = sign > 0 ? 1 : 2;
      if (!(widening < least[0].room || dose < least[ofDose].room || defocus < least[3].room) || !counts(i)) continue;
      const at = gauges.at(i);
      this.lower(0, at, widening);
      this.lower(ofDose, at, dose);
      this.lower(3, at, defocus);
    }
  }

  addWidening(at: Point, widening: number): void {
    this.lower(0, at, widening);
  }

  private lower(i: number, { x, y }: Point, room: number): void {
    if (room < this.least[i].room) this.least[i] = { bound: BOUNDS[i], room, x, y };
  }
}

export function tightestOf(bounds: readonly WindowBound[]): WindowBound[] {
  return BOUNDS.flatMap((name) =>
    bounds
      .filter(({ bound }) => bound === name)
      .sort((a, b) => a.room - b.room)
      .slice(0, 1),
  );
}

/** Nothing if no place was measured. */
export function commonWindowOf(bounds: readonly WindowBound[]): CommonWindow | undefined {
  if (bounds.length === 0) return undefined;
  const [widening = MAX_WIDENING, less = 1, more = 1, defocus] = BOUNDS.map(
    (name) => tightestOf(bounds).find(({ bound }) => bound === name)?.room,
  );
  const percent = (share: number): number => rounded(100 * Math.max(-1, Math.min(1, share)), 1) + 0;
  return {
    widening: Math.floor(100 * Math.max(0, widening)) / 100,
    dose_percent: [percent(-less), percent(more)],
    defocus_nm: defocus === undefined ? null : Math.floor(defocus),
  };
}
