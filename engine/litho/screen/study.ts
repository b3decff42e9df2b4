// One lesson, simulated: how often each motif occurs, and which lie at the places that come near to a warning.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, growBox, type Box } from '../../base/geometry/box.js';
import { windowExtent } from '../../layout/index.js';
import type { Spot } from '../../report/index.js';
import { MATERIAL, SPACE } from '../measurement/gauge.js';
import { ERROR_SCORE } from '../measurement/limits.js';
import type { Simulator } from '../simulator.js';
import { windowSizeOf } from '../window-printer.js';
import { lessonOf } from './lessons.js';
import { forEachMotif, liesIn, MOTIF_COUNT, type Rules } from './motifs.js';

export interface Risk {
  /** The motifs nearest to it. */
  readonly motifs: readonly number[];
  readonly isWarning: boolean;
  /** An error, or a warning that is well on its way to one. */
  readonly isGrave: boolean;
}

export interface Study {
  /** By motif. */
  readonly seen: Uint32Array;
  readonly risks: readonly Risk[];
}

/** A place that scores within this of a warning is a risk. */
const MARGIN = 0.02;
/** The share of the way from a warning to an error from which a risk is grave. */
const GRAVE = 1 / 3;
/** In λ/NA: how far from a risk its motifs are looked for, until one is found. */
const REACHES = [0.1, 0.5, 1];
/** Where the cause of each kind of fault lies. That of the others may lie in either. */
const SIDES: Partial<Record<string, number>> = {
  bridge: SPACE,
  extra: SPACE,
  pinch: MATERIAL,
  missing: MATERIAL,
  pullback: MATERIAL,
};

export function studyLesson(simulator: Simulator, lesson: number, rules: Rules): Study {
  const { setup, printer } = simulator;
  const { warningScore } = setup.limits;
  const size = windowSizeOf(setup.lithography.model, setup.dbuNm);
  const window = windowExtent(size);
  const core = growBox(window, -size.haloDbu);
  const outlines = lessonOf(lesson, window, rules);
  const seen = new Uint32Array(MOTIF_COUNT);
  const [motifs, boxes]: [number[], Box[]] = [[], []];
  forEachMotif(outlines, window, rules, (motif, left, bottom, right, top) => {
    motifs.push(motif);
    boxes.push({ left, bottom, right, top });
    if (right >= core.left && left <= core.right && top >= core.bottom && bottom <= core.top) seen[motif]++;
  });
  const spots = simulator.spotsIn(outlines, core, warningScore - MARGIN);
  const index = new BoxIndex(spots.length > 0 ? boxes : []);
  const nearest = (spot: Spot): number[] => {
    const side = SIDES[spot.kind];
    for (const reach of REACHES) {
      const near = index.touching(boxAround(spot, reach * printer.unit * printer.pixelDbu)).map((i) => motifs[i]);
      const found = near.filter((motif) => side === undefined || liesIn(motif, side));
      if (found.length > 0) return found;
    }
    return [];
  };
  const grave = warningScore + GRAVE * (ERROR_SCORE - warningScore);
  const risks = spots.map((spot) => ({
    motifs: nearest(spot),
    isWarning: spot.severity !== undefined,
    isGrave: spot.score >= grave,
  }));
  return { seen, risks };
}
