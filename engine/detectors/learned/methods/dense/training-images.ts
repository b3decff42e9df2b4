// All the images that training uses, in shared memory: the hotspots' bags, then each distinct clean image once.
import { sharedBytes } from '../../../../base/shared-memory.js';
import { imageAt, type ImageStack } from '../../../../ml/index.js';
import { groupOfArea, UNLABELLED } from '../../ground-truth.js';
import type { TrainingSet } from '../../learner.js';
import type { Bag } from './bags.js';
import type { NegativeSample, Occurrence } from './negatives.js';

export interface TrainingImages extends ImageStack {
  /** Each bag has the index of its first image. */
  readonly bags: readonly (Bag & { readonly first: number })[];
  readonly firstClean: number;
  /** The cross-validation group of each clean image. */
  readonly cleanGroups: Int32Array;
  /** The occurrences of each sample of negatives, with this set's indices for the images. */
  readonly occurrences: readonly (readonly Occurrence[])[];
}

/** In pitches. Unlabelled area is held out in squares of this side, since neighbouring images are much alike. */
const BLOCK = 24;

export function trainingImagesOf(
  set: TrainingSet,
  imageLength: number,
  bags: readonly (Bag & { bytes: Uint8Array })[],
  samples: readonly NegativeSample[],
): TrainingImages {
  const firstClean = bags.reduce((sum, { places }) => sum + places.length, 0);
  const cleanCount = new Set(samples.flatMap(({ keys }) => keys)).size;
  const bytes = sharedBytes((firstClean + cleanCount) * imageLength);
  let next = 0;
  const placed = bags.map(({ bytes: own, ...bag }) => {
    const first = next;
    bytes.set(own, first * imageLength);
    next += bag.places.length;
    return { ...bag, first };
  });

  const numbers = new Map<number, number>();
  const cleanGroups = new Int32Array(cleanCount);
  const block = (at: number): number => Math.floor(at / (BLOCK * set.pitchNm));
  const occurrences = samples.map((sample) =>
    sample.occurrences.map((occurrence) => {
      const key = sample.keys[occurrence.image];
      let image = numbers.get(key);
      if (image === undefined) {
        numbers.set(key, (image = next++));
        bytes.set(imageAt({ bytes: sample.bytes, imageLength }, occurrence.image), image * imageLength);
        cleanGroups[image - firstClean] =
          occurrence.example === UNLABELLED
            ? groupOfArea(sample.source, { column: block(occurrence.x), row: block(occurrence.y) })
            : set.sources[sample.source].examples[occurrence.example].group;
      }
      return { ...occurrence, image };
    }),
  );
  return { bytes, imageLength, bags: placed, firstClean, cleanGroups, occurrences };
}
