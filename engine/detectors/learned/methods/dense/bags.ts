// A label says only that a hotspot is near. Its bag holds the views from every anchor that could be the one.
import { boxMiddle, growBox, type Point } from '../../../../base/geometry/box.js';
import { MaskView } from '../../../../layout/index.js';
import { Fisheye, framesOf, surveyBox } from '../../../../ml/index.js';
import { hotspotZone } from '../../ground-truth.js';
import type { Example, StepTools, TrainingSet } from '../../learner.js';
import { gridOf, lensOf, type Eye } from './design.js';

/** Lengths are nanometres. */
export interface Bag {
  readonly source: number;
  readonly group: number;
  readonly middle: Point;
  /** Half the sides of the label's box. */
  readonly half: Point;
  /** Where each view is taken. */
  readonly places: readonly Point[];
}

export interface BagTask {
  readonly set: TrainingSet;
  readonly eye: Eye;
  readonly source: number;
  readonly hotspots: readonly Example[];
  readonly mostAnchors: number;
}

/** In pitches. Every point of an outline is this near to an anchor. */
const ANCHOR_REACH = 4;

/** A hotspot with no outline near it gets an empty bag. */
export function gatherBags(task: BagTask, tools: StepTools): (Bag & { bytes: Uint8Array })[] {
  const { set, source, hotspots } = task;
  const view = new MaskView(set.sources[source].geometry);
  const dbuNm = 1000 * view.geometry.dbuUm;
  const pitch = set.pitchNm / dbuNm;
  const grid = gridOf(task.eye, set.pitchNm, dbuNm);
  const eye = new Fisheye(lensOf(task.eye, dbuNm));

  return hotspots.map(({ box, group }, done) => {
    tools.progress(done / hotspots.length);
    const middle = boxMiddle(box);
    const zone = hotspotZone(box, 2 * pitch, set.errorNm / dbuNm);
    const inZone = surveyBox(view, zone, grid);
    const { window, outlines, anchors } =
      inZone.anchors.length > 0 ? inZone : surveyBox(view, growBox(zone, ANCHOR_REACH * pitch), grid);
    const distance = ({ x, y }: Point): number => Math.hypot(x + window.left - middle.x, y + window.bottom - middle.y);
    const frames = anchors
      .toSorted((a, b) => distance(a) - distance(b))
      .slice(0, task.mostAnchors)
      .flatMap(framesOf);
    const bytes = new Uint8Array(frames.length * eye.viewLength);
    eye.show(outlines);
    frames.forEach((frame, i) => eye.draw(frame, bytes, i * eye.viewLength));
    return {
      source,
      group,
      middle: { x: middle.x * dbuNm, y: middle.y * dbuNm },
      half: { x: (box.right - middle.x) * dbuNm, y: (box.top - middle.y) * dbuNm },
      places: frames.map(({ x, y }) => ({ x: (x + window.left) * dbuNm, y: (y + window.bottom) * dbuNm })),
      bytes,
    };
  });
}

/** The views that may show a hotspot, each with the logarithm of how likely it is. The likeliest has 0. */
export interface Suspects {
  readonly views: readonly number[];
  readonly logPriors: readonly number[];
}

/** In pitches: how fast the prior falls off outside the place where the hotspot is taken to be. */
const SPREAD = 0.5;
const MIN_LOG_PRIOR = -6;

/** For a hotspot within `leeway` of `middle`. The bag's views are numbered from `first`. */
export function suspectsOf(bag: Bag, first: number, middle: Point, leeway: Point, pitchNm: number): Suspects {
  const logs = bag.places.map(({ x, y }) => {
    const outside = Math.hypot(
      Math.max(0, Math.abs(x - middle.x) - leeway.x),
      Math.max(0, Math.abs(y - middle.y) - leeway.y),
    );
    return -((outside / (SPREAD * pitchNm)) ** 2) / 2;
  });
  const likeliest = Math.max(...logs);
  const kept = [...logs.keys()].filter((i) => logs[i] - likeliest > MIN_LOG_PRIOR);
  return { views: kept.map((i) => first + i), logPriors: kept.map((i) => logs[i] - likeliest) };
}
