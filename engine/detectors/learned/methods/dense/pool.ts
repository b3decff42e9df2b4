// All the views that training works on, in shared memory: the hotspots' bags, then each different clean view once.
import { sharedBytes } from '../../../../base/shared-memory.js';
import { viewAt, type Views } from '../../../../ml/index.js';
import { groupOfArea, UNLABELLED } from '../../ground-truth.js';
import type { TrainingSet } from '../../learner.js';
import type { Bag } from './bags.js';
import type { Sighting, Survey } from './survey.js';

export interface Pool extends Views {
  /** Each with the number of its first view. */
  readonly bags: readonly (Bag & { readonly first: number })[];
  readonly firstClean: number;
  /** For each clean view, a number that it shares with those it must be held out with. */
  readonly lots: Int32Array;
  /** For each survey, with the pool's numbers for the views. */
  readonly sightings: readonly (readonly Sighting[])[];
}

/** In pitches. Unlabelled area is held out in squares of this side, since neighbouring views are much alike. */
const BLOCK = 24;

export function poolOf(
  set: TrainingSet,
  viewLength: number,
  bags: readonly (Bag & { bytes: Uint8Array })[],
  surveys: readonly Survey[],
): Pool {
  const firstClean = bags.reduce((sum, { places }) => sum + places.length, 0);
  const cleanCount = new Set(surveys.flatMap(({ keys }) => keys)).size;
  const bytes = sharedBytes((firstClean + cleanCount) * viewLength);
  let next = 0;
  const placed = bags.map(({ bytes: own, ...bag }) => {
    const first = next;
    bytes.set(own, first * viewLength);
    next += bag.places.length;
    return { ...bag, first };
  });

  const numbers = new Map<number, number>();
  const lots = new Int32Array(cleanCount);
  const block = (at: number): number => Math.floor(at / (BLOCK * set.pitchNm));
  const sightings = surveys.map((survey) =>
    survey.sightings.map((sighting) => {
      const key = survey.keys[sighting.view];
      let view = numbers.get(key);
      if (view === undefined) {
        numbers.set(key, (view = next++));
        bytes.set(viewAt({ bytes: survey.bytes, viewLength }, sighting.view), view * viewLength);
        lots[view - firstClean] =
          sighting.example === UNLABELLED
            ? groupOfArea(survey.source, { column: block(sighting.x), row: block(sighting.y) })
            : set.sources[survey.source].examples[sighting.example].group;
      }
      return { ...sighting, view };
    }),
  );
  return { bytes, viewLength, bags: placed, firstClean, lots, sightings };
}
