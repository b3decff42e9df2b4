// What a compact resist model is fitted to: each candidate term, sampled across measured edges and in open areas.
import type { Point } from '../../../base/geometry/box.js';
import type { Polygons } from '../../../base/geometry/polygons.js';
import { rounded } from '../../../base/units.js';
import {
  buildImagingModel,
  Imager,
  KEPT_ENERGY,
  resistFiltersOf,
  type Process,
  type Ray,
  type ResistTerm,
} from '../../../litho/index.js';

/** A term's samples across an edge: how many, and how far apart in λ/NA. The middle one lies on the edge. */
export const [OFFSETS, OFFSET_STEP] = [11, 0.05];

/** One point of a contour, or the two edges of a measured CD. */
export interface Observation {
  /** For each edge: every term at the innermost offset, then every term at the next, and so on. */
  readonly profiles: readonly Float32Array[];
  /** As a multiple of the nominal one. */
  readonly dose: number;
  /** Those of one fold are held out together. */
  readonly fold: number;
}

/** A place away from any edge, with every term's value there. */
export interface AreaSample {
  readonly terms: Float32Array;
  readonly isMaterial: boolean;
  /** By what share of the threshold the signal should stay on its side. */
  readonly margin: number;
  /** -1 if it is never held out. */
  readonly fold: number;
}

/** In λ/NA. */
const BLURS = [0.14, 0.32, 0.7];
/** Where the image is clipped, as multiples of its intensity at the edges. */
const CLIPS = [
  ['below', 0.6],
  ['above', 1],
  ['above', 1.5],
] as const;

export type Candidate = Omit<ResistTerm, 'weight'>;

/** The image itself comes first, and the constant second. */
export function candidateTerms(edgeIntensity: number, resolutionNm: number): Candidate[] {
  const blurs = BLURS.map((blur) => +(blur * resolutionNm).toPrecision(2));
  const kinds = [
    ...(['image', 'mask', 'slope'] as const).map((of) => ({ of })),
    ...CLIPS.map(([of, times]) => ({ of, level: Math.min(2, rounded(times * edgeIntensity, 3)) })),
  ];
  return [
    { of: 'image', blurNm: 0 },
    { of: 'constant', blurNm: 0 },
    ...kinds.flatMap((kind) => blurs.map((blurNm) => ({ ...kind, blurNm }))),
  ];
}

/** Wide open and wide dark mask, which few test patterns have. Neither may come near to switching the resist. */
export function wideAreas(
  terms: readonly Candidate[],
  { tone, absorberTransmission, flare = 0 }: Process,
): AreaSample[] {
  return [1, -Math.sqrt(absorberTransmission)].map((amplitude) => {
    const image = flare + (1 - flare) * amplitude ** 2;
    const valueOf = ({ of, level = 0 }: Candidate): number =>
      ({
        image,
        mask: amplitude,
        slope: 0,
        constant: 1,
        above: Math.max(0, image - level),
        below: Math.max(0, level - image),
      })[of];
    const isMaterial = (amplitude === 1) === (tone === 'dark-field');
    return { terms: Float32Array.from(terms, valueOf), isMaterial, margin: 0.5, fold: -1 };
  });
}

/** Images masks at a process's first focus setting, without its resist terms. Lengths are pixels. */
export class TermSampler {
  readonly imager: Imager;
  private readonly filters = new Map<Candidate, ReturnType<typeof resistFiltersOf>>();

  constructor(process: Process) {
    this.imager = new Imager(buildImagingModel({ ...process, resistTerms: undefined }, KEPT_ENERGY.reference));
  }

  expose(mask: Polygons): void {
    this.imager.setMask(mask);
    this.imager.expose(0);
  }

  /** The edges' normals point out of the material. */
  sample(
    terms: readonly Candidate[],
    edges: readonly Ray[],
    places: readonly Point[],
  ): { profiles: Float32Array[]; values: Float32Array[] } {
    const { imager } = this;
    const step = (OFFSET_STEP * imager.model.resolutionNm) / imager.model.pixelNm;
    const across = edges.flatMap(({ x, y, dx, dy }) =>
      Array.from({ length: OFFSETS }, (_, i) => (i - (OFFSETS >> 1)) * step).flatMap((by) => [
        x + by * dx,
        y + by * dy,
      ]),
    );
    const points = Float64Array.from([...across, ...places.flatMap(({ x, y }) => [x, y])]);
    const count = terms.length;
    const table = new Float32Array((points.length / 2) * count);
    terms.forEach((term, column) => {
      const filters = this.filters.get(term) ?? resistFiltersOf([{ ...term, weight: 1 }], imager.model);
      this.filters.set(term, filters);
      imager.signals(filters, 0, points).forEach((value, row) => (table[row * count + column] = value));
    });
    const rows = (first: number, length: number): Float32Array =>
      table.subarray(first * count, (first + length) * count);
    return {
      profiles: edges.map((_, i) => rows(i * OFFSETS, OFFSETS)),
      values: places.map((_, i) => rows(edges.length * OFFSETS + i, 1)),
    };
  }
}
