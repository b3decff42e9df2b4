import { z } from 'zod';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxAround } from '../../../../base/geometry/box.js';
import { rowCount, type Rows } from '../../../../base/kernels/rows.js';
import { annOutputs, annSchema, fitAnn, fitScaling, pointOf, scaled, scalingSchema } from '../../../../ml/index.js';
import { classicalDetector } from '../../frameworks/classical/detector.js';
import { clipExtractor, featureWindowSize, pitchOf } from '../../frameworks/classical/extractors.js';
import { boundedRectangles, RECORD_LENGTH, recordsIn } from './critical-features.js';

/** In pitches: half a window's side, and the widest gap that counts as bounded. */
const [REACH, MAX_GAP] = [3, 3];
const RECORDS = 6;
const INPUTS = RECORDS * RECORD_LENGTH;
/** The shifts, in pitches along the wires, of the three windows that vote on a place. */
const SHIFTS = [-0.2, 0, 0.2];
const SCHEDULE = { units: 5, epochs: 100, goal: 0.01, step: { first: 0.05, up: 1.2, down: 0.5, max: 50 } };

/** Splits each row into one row for each of its three windows. */
const windowsOf = ({ values }: Rows): Rows => ({ width: INPUTS, values });

/** The median, which at any threshold decides as the majority of the three votes does. */
export const majority = (a: number, b: number, c: number): number =>
  Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

/** A small network on the gaps between wires, and the wires' T and L shapes (Ding et al., ICICDT 2009). */
export const criticalAnn = classicalDetector({
  name: 'critical-ann',
  summary: 'A network of five units on the gaps between wires, and their T and L shapes (Ding et al.).',
  limits: { hotspots: 2000, clean: 3000, windows: 200 },
  width: () => SHIFTS.length * INPUTS,
  schema: z.strictObject({ scaling: scalingSchema, ann: annSchema }),

  extractor(scale) {
    const pitch = pitchOf(scale);
    return clipExtractor(scale, featureWindowSize(scale, REACH + MAX_GAP), {
      step: 1,
      learnsMirrors: false,
      describer(_, tiling) {
        const rectangles = boundedRectangles(tiling, MAX_GAP * pitch);
        const index = new BoxIndex(rectangles);
        return (clip, row) => {
          const near = index.touching(boxAround(clip, (REACH + Math.max(...SHIFTS)) * pitch)).map((i) => rectangles[i]);
          SHIFTS.forEach((shift, window) => {
            const { x, y } = pointOf(clip, 0, shift * pitch);
            const records = recordsIn(near, { x, y, ux: clip.ux, uy: clip.uy, hand: clip.hand }, REACH * pitch);
            records.slice(0, RECORDS).forEach((record, i) => {
              const at = window * INPUTS + i * RECORD_LENGTH;
              for (let k = 0; k < RECORD_LENGTH; k++) row[at + k] = k < 4 ? record[k] / pitch : Math.min(3, record[k]);
            });
          });
        };
      },
    });
  },

  fit({ rows, isHotspot }, random) {
    const scaling = fitScaling(windowsOf(rows));
    const windows = {
      rows: scaled(scaling, windowsOf(rows)),
      isHotspot: isHotspot.flatMap((is) => SHIFTS.map(() => is)),
    };
    return { scaling, ann: fitAnn(windows, SCHEDULE, random) };
  },

  margins({ scaling, ann }, rows) {
    const outputs = annOutputs(ann, scaled(scaling, windowsOf(rows)));
    return Float32Array.from({ length: rowCount(rows) }, (_, row) =>
      majority(outputs[3 * row], outputs[3 * row + 1], outputs[3 * row + 2]),
    );
  },
});
