// Multiple-instance bags. A label says only that a hotspot is near, so its bag holds the images at every nearby anchor.
import { boxMiddle, growBox, type Point } from '../../../../base/geometry/box.js';
import { MaskView } from '../../../../layout/index.js';
import { boxWithAnchors, ClipRasteriser, posesOf } from '../../../../ml/index.js';
import { hotspotZone } from '../../ground-truth.js';
import type { Example, StepTools, TrainingSet } from '../../learner.js';
import { gridOf, rasterSpecOf, type ImageSettings } from './settings.js';

/** Lengths are nanometres. */
export interface Bag {
  readonly source: number;
  readonly group: number;
  readonly middle: Point;
  /** Half the sides of the label's box. */
  readonly half: Point;
  /** The anchor of each image. */
  readonly places: readonly Point[];
}

export interface BagTask {
  readonly set: TrainingSet;
  readonly imageSettings: ImageSettings;
  readonly source: number;
  readonly hotspots: readonly Example[];
  readonly maxAnchors: number;
}

/** In pitches. Every point of an outline is this near to an anchor. */
const ANCHOR_REACH = 4;

/** A hotspot with no outline near it gets an empty bag. */
export function gatherBags(task: BagTask, tools: StepTools): (Bag & { bytes: Uint8Array })[] {
  const { set, source, hotspots } = task;
  const mask = new MaskView(set.sources[source].geometry);
  const dbuNm = 1000 * mask.geometry.dbuUm;
  const pitch = set.pitchNm / dbuNm;
  const grid = gridOf(task.imageSettings, set.pitchNm, dbuNm);
  const rasteriser = new ClipRasteriser(rasterSpecOf(task.imageSettings, dbuNm));

  return hotspots.map(({ box, group }, done) => {
    tools.progress(done / hotspots.length);
    const middle = boxMiddle(box);
    const zone = hotspotZone(box, 2 * pitch, set.errorNm / dbuNm);
    const inZone = boxWithAnchors(mask, zone, grid);
    const { window, outlines, anchors } =
      inZone.anchors.length > 0 ? inZone : boxWithAnchors(mask, growBox(zone, ANCHOR_REACH * pitch), grid);
    const distance = ({ x, y }: Point): number => Math.hypot(x + window.left - middle.x, y + window.bottom - middle.y);
    const poses = anchors
      .toSorted((a, b) => distance(a) - distance(b))
      .slice(0, task.maxAnchors)
      .flatMap(posesOf);
    const bytes = new Uint8Array(poses.length * rasteriser.imageLength);
    rasteriser.setOutlines(outlines);
    poses.forEach((pose, i) => rasteriser.draw(pose, bytes, i * rasteriser.imageLength));
    return {
      source,
      group,
      middle: { x: middle.x * dbuNm, y: middle.y * dbuNm },
      half: { x: (box.right - middle.x) * dbuNm, y: (box.top - middle.y) * dbuNm },
      places: poses.map(({ x, y }) => ({ x: (x + window.left) * dbuNm, y: (y + window.bottom) * dbuNm })),
      bytes,
    };
  });
}

/** The images that may show a hotspot, each with its log prior. The likeliest has 0. */
export interface Instances {
  readonly images: readonly number[];
  readonly logPriors: readonly number[];
}

/** The prior's standard deviation outside the place where the hotspot is taken to be, in pitches. */
const SPREAD = 0.5;
const MIN_LOG_PRIOR = -6;

/** The instances of a hotspot within `tolerance` of `middle`. The bag's images are numbered from `first`. */
export function instancesOf(bag: Bag, first: number, middle: Point, tolerance: Point, pitchNm: number): Instances {
  const logs = bag.places.map(({ x, y }) => {
    const outside = Math.hypot(
      Math.max(0, Math.abs(x - middle.x) - tolerance.x),
      Math.max(0, Math.abs(y - middle.y) - tolerance.y),
    );
    return -((outside / (SPREAD * pitchNm)) ** 2) / 2;
  });
  const likeliest = Math.max(...logs);
  const kept = [...logs.keys()].filter((i) => logs[i] - likeliest > MIN_LOG_PRIOR);
  return { images: kept.map((i) => first + i), logPriors: kept.map((i) => logs[i] - likeliest) };
}
