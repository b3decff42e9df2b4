// Coherent images of one small spectrum at a few points. Defocus gives one phase to all the frequencies on a ring of the
// pupil, so each ring is summed once, and any defocus then costs little.
import type { Point } from '../geometry/box.js';
import { instantiateKernels } from './instance.js';
import type { Address } from './window-kernels.js';

interface AbbeKernels {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): Address;
  turnSpectrum(spectrum: Address, side: number, ofColumns: Address, ofRows: Address, turned: Address): void;
  sumRings(entries: Address, pupil: Address, ringEnds: Address, rings: number, factors: Address, sums: Address): void;
  sumWaves(
    sums: Address,
    weights: Address,
    waves: number,
    defocus: Address,
    rings: number,
    cross: number,
    total: Address,
  ): void;
}

/** One coherent image: a point of the source, and one component of the field of one of its beams. */
export interface Wave {
  /** The point of the source, as an offset into the spectrum. */
  readonly offset: number;
  readonly weight: number;
  /** What the lens does to each frequency of the pupil, as complex factors. Absent if it is plain. */
  readonly factors?: Float64Array;
}

const LANES = 4;
const ENTRY_BYTES = 8 * LANES;

export class RingSums {
  private readonly kernels = instantiateKernels() as AbbeKernels;
  private readonly at: Record<
    'pupil' | 'ringEnds' | 'weights' | 'spectrum' | 'columns' | 'rows' | 'turned' | 'defocus' | 'total',
    Address
  >;
  private readonly factors: readonly Address[];
  private readonly rings: number;
  /** One for every four points. */
  private readonly sums: Address[] = [];
  private count = 0;

  /** The spectrum has `side` frequencies each way. `pupil` lists offsets into it, ring by ring. */
  constructor(
    private readonly side: number,
    pupil: Int32Array,
    ringEnds: Int32Array,
    private readonly waves: readonly Wave[],
  ) {
    const { kernels } = this;
    const stored = (values: Int32Array | Float32Array): Address =>
      this.write(kernels.allocate(values.byteLength), values);
    this.rings = ringEnds.length;
    this.factors = waves.map(({ factors }) => (factors ? stored(Float32Array.from(factors)) : 0));
    this.at = {
      pupil: stored(pupil),
      ringEnds: stored(ringEnds),
      weights: stored(Float32Array.from(waves, ({ weight }) => weight)),
      spectrum: kernels.allocate(8 * side ** 2),
      columns: kernels.allocate(ENTRY_BYTES * side),
      rows: kernels.allocate(ENTRY_BYTES * side),
      turned: kernels.allocate(ENTRY_BYTES * side ** 2),
      defocus: kernels.allocate(8 * this.rings),
      total: kernels.allocate(4 * LANES),
    };
  }

  /** The spectrum is complex pairs, row by row, with frequency 0 in the middle. The points are in periods of it. */
  aim(spectrum: Float32Array, points: readonly Point[]): void {
    const { kernels, at, side, waves, rings, sums } = this;
    this.write(at.spectrum, spectrum);
    this.count = points.length;
    for (let group = 0; group * LANES < points.length; group++) {
      const own = points.slice(group * LANES, (group + 1) * LANES);
      this.write(at.columns, this.turns(own.map(({ x }) => x)));
      this.write(at.rows, this.turns(own.map(({ y }) => y)));
      kernels.turnSpectrum(at.spectrum, side, at.columns, at.rows, at.turned);
      sums[group] ??= kernels.allocate(ENTRY_BYTES * rings * waves.length);
      waves.forEach(({ offset }, i) =>
        kernels.sumRings(
          at.turned - ENTRY_BYTES * offset,
          at.pupil,
          at.ringEnds,
          rings,
          this.factors[i],
          sums[group] + ENTRY_BYTES * rings * i,
        ),
      );
    }
  }

  /** At the points aimed at last. `defocus` has a complex factor for each ring. */
  intensities(defocus: Float32Array): number[] {
    const { kernels, at, waves } = this;
    // A plain source's other half sees a real mask as this half does at the opposite defocus, so its cross terms cancel.
    const cross = waves[0].factors ? 2 : 0;
    this.write(at.defocus, defocus);
    return this.sums
      .slice(0, Math.ceil(this.count / LANES))
      .flatMap((sums) => {
        kernels.sumWaves(sums, at.weights, waves.length, at.defocus, this.rings, cross, at.total);
        return [...new Float32Array(kernels.memory.buffer, at.total, LANES)];
      })
      .slice(0, this.count);
  }

  private turns(places: readonly number[]): Float32Array {
    const { side } = this;
    const entries = new Float32Array(2 * LANES * side);
    places.forEach((place, lane) => {
      for (let i = 0; i < side; i++) {
        const angle = 2 * Math.PI * (i - (side - 1) / 2) * place;
        entries[2 * LANES * i + lane] = Math.cos(angle);
        entries[2 * LANES * i + LANES + lane] = Math.sin(angle);
      }
    });
    return entries;
  }

  private write(address: Address, values: Int32Array | Float32Array): Address {
    new Uint8Array(this.kernels.memory.buffer).set(
      new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
      address,
    );
    return address;
  }
}
