// Which windows of the training layouts are visited, and what for.
import { groupBy } from '../../../../base/collections.js';
import {
  boxAround,
  boxMiddle,
  growBox,
  moveBox,
  overlap,
  type Box,
  type Point,
} from '../../../../base/geometry/box.js';
import { Random } from '../../../../base/random.js';
import { tileBox, type Tile } from '../../../../layout/index.js';
import { GroundTruth, hotspotZone } from '../../ground-truth.js';
import type { StepTools, TrainingSet } from '../../learner.js';
import type { Eye, Method, View } from './method.js';

/** A label, by its place in its source's list. */
export interface LabelRef {
  readonly source: number;
  readonly example: number;
}

interface Visit {
  readonly source: number;
  readonly tile: Tile;
  /** The labels that it is visited for. With none, it is a sample of the clean area. */
  readonly examples: readonly number[];
}

/** The work of one task. */
export interface Trip {
  readonly set: TrainingSet;
  readonly visits: readonly Visit[];
}

/** A visit as it happens. Boxes and points that go in and out are in the window's coordinates. */
export interface Stop extends Visit {
  readonly view: View<Point>;
  readonly core: Box;
  readonly dbuNm: number;
  readonly areaUm2: number;
  /** The part of a box of the layout that this window answers for. */
  partOf(box: Box): Box | undefined;
  middleOf(example: number): Point;
  isClean(place: Point): boolean;
}

const dbuNmOf = (set: TrainingSet, source: number): number => 1000 * set.sources[source].geometry.dbuUm;

const eyeFor = (method: Method, set: TrainingSet, source: number): Eye<Point> =>
  method.eye({ pitchNm: set.pitchNm, dbuNm: dbuNmOf(set, source), variant: set.method });

/** In pitches, to each side of a label's middle: where its fault is sought, and where a marker counts as finding it. */
const [SOUGHT, FOUND] = [0.5, 2];

const labelBox = (set: TrainingSet, { source, example }: LabelRef): Box => set.sources[source].examples[example].box;

export const middleOfLabel = (set: TrainingSet, label: LabelRef): Box => boxAround(boxMiddle(labelBox(set, label)), 0);

/** Where the fault of a label that may be off is sought. */
export function soughtZone(set: TrainingSet, label: LabelRef): Box {
  const dbuNm = dbuNmOf(set, label.source);
  return hotspotZone(middleOfLabel(set, label), (SOUGHT * set.pitchNm) / dbuNm, set.errorNm / dbuNm);
}

/** Where a marker counts as finding a label. */
export function foundZone(set: TrainingSet, label: LabelRef): Box {
  const dbuNm = dbuNmOf(set, label.source);
  return hotspotZone(labelBox(set, label), (FOUND * set.pitchNm) / dbuNm, set.errorNm / dbuNm);
}

export class Itinerary {
  private readonly sides: readonly number[];
  /** The windows that may hold something clean, shuffled. */
  private readonly clean: readonly Visit[];
  private sampled = 0;

  constructor(
    method: Method,
    private readonly set: TrainingSet,
  ) {
    this.sides = set.sources.map((_, source) => eyeFor(method, set, source).coreDbu);
    this.clean = new Random(set.seed).shuffled(
      set.sources.flatMap((one, source) =>
        new GroundTruth(one, set).tiles(this.sides[source]).map((tile) => ({ source, tile, examples: [] })),
      ),
    );
  }

  /** Windows that were not sampled before, for as long as there are any. */
  sample(count: number): Visit[] {
    const length = Math.min(Math.ceil(count), this.clean.length);
    return Array.from({ length }, () => this.clean[this.sampled++ % this.clean.length]);
  }

  visitsTo(labels: readonly LabelRef[], boxFor: (label: LabelRef) => Box): Visit[] {
    const calls = labels.flatMap((label) => {
      const { left, bottom, right, top } = boxFor(label);
      const under = (low: number, high: number): number[] => {
        const [first, last] = [low, high].map((at) => Math.floor(at / this.sides[label.source]));
        return Array.from({ length: last - first + 1 }, (_, i) => first + i);
      };
      return under(bottom, top).flatMap((row) =>
        under(left, right).map((column) => ({ ...label, tile: { column, row } })),
      );
    });
    return [...groupBy(calls, ({ source, tile }) => `${source} ${tile.column} ${tile.row}`).values()].map((same) => ({
      source: same[0].source,
      tile: same[0].tile,
      examples: same.map(({ example }) => example),
    }));
  }

  /** A few tasks of equal size. They do not depend on the number of threads, so neither does the model. */
  trips(visits: readonly Visit[], most = 8): Trip[] {
    const count = Math.min(most, Math.ceil(visits.length / 20));
    return Array.from({ length: count }, (_, i) => ({
      set: this.set,
      visits: visits.filter((_, k) => k % count === i),
    }));
  }
}

export function* stopsOf(method: Method, { set, visits }: Trip, tools: StepTools): Generator<Stop> {
  let done = 0;
  for (const [source, own] of groupBy(visits, (visit) => visit.source)) {
    const truth = new GroundTruth(set.sources[source], set);
    const eye = eyeFor(method, set, source);
    for (const visit of own) {
      tools.progress(done++ / visits.length);
      const answered = tileBox(visit.tile, eye.coreDbu);
      const window = growBox(answered, eye.haloDbu);
      const local = (box: Box): Box => moveBox(box, -window.left, -window.bottom);
      const core = local(answered);
      yield {
        ...visit,
        view: eye.look(truth.view.outlinesIn(window)),
        core,
        dbuNm: truth.dbuNm,
        areaUm2: truth.areaUm2Of([answered]),
        partOf: (box) => overlap(local(box), core),
        middleOf: (example) => boxMiddle(local(labelBox(set, { source, example }))),
        isClean: ({ x, y }) => truth.cleanAt(boxAround({ x: x + window.left, y: y + window.bottom }, 0)) !== undefined,
      };
    }
  }
}
