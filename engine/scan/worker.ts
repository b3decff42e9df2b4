// The worker threads' entry point: fetch a window, and inspect it unless an equal one is already taken.
import { createHash } from 'node:crypto';
import { Piscina } from 'piscina';
import { detectorNamed } from '../detectors/registry.js';
import { mergeWithin } from '../geometry/booleans.js';
import { moveBox, type Box } from '../geometry/box.js';
import type { LayerGeometry } from '../layout/layer-geometry.js';
import { LayerView } from '../layout/layer-view.js';
import { claim } from './claims.js';
import { answerWindow, type Question, type WindowAnswer } from './window-answer.js';
import { windowExtent, windowOf, type Tile } from './window-grid.js';

export interface WorkerSetup {
  readonly geometry: LayerGeometry;
  readonly detector: string;
  readonly setup: unknown;
  readonly question: Question;
  readonly claims: BigInt64Array;
}

export interface WindowTask extends Tile {
  /** Boxes whose worst spots are wanted, in the checked cell's coordinates. */
  readonly probes: readonly Box[];
}

export interface WindowReply {
  /** Equal for windows with equal answers. */
  readonly key: string;
  /** Absent if another window with this key brings it. */
  readonly answer?: WindowAnswer;
}

const { geometry, detector, setup, question, claims } = Piscina.workerData as WorkerSetup;
const view = new LayerView(geometry);
const inspect = detectorNamed(detector).open(setup, question.plan);

function runWindow(task: WindowTask): WindowReply {
  const window = windowOf(task, question.plan);
  const outlines = mergeWithin(view.shapesIn(window), windowExtent(question.plan));
  const probes = task.probes.map((probe) => moveBox(probe, -window.left, -window.bottom));
  const digest = createHash('sha256')
    .update(JSON.stringify(probes))
    .update(outlines.starts)
    .update(outlines.xy)
    .digest();
  const key = digest.toString('base64');
  if (!claim(claims, digest)) return { key };
  return { key, answer: answerWindow(outlines, inspect, probes, question) };
}

export default function runWindows(tasks: readonly WindowTask[]): WindowReply[] {
  return tasks.map(runWindow);
}
