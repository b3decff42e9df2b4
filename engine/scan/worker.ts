// The worker threads' entry point: fetch a window, and inspect it unless an equal one is already taken.
import { createHash } from 'node:crypto';
import type { Inspector } from '../detectors/detector.js';
import { detectorNamed } from '../detectors/registry.js';
import { moveBox, type Box } from '../geometry/box.js';
import { InputError } from '../io/input-error.js';
import { MaskView, type MaskGeometry } from '../layout/mask.js';
import { claim } from './claims.js';
import { answerWindow, type Question, type WindowAnswer } from './window-answer.js';
import { windowOf, type Tile } from './window-grid.js';

export interface WorkerSetup {
  /** Equal for the batches of one layer's run. */
  readonly id: string;
  readonly geometry: MaskGeometry;
  readonly detector: string;
  readonly setup: unknown;
  readonly question: Question;
  readonly claims: BigInt64Array;
  /** The GPU back end cannot be loaded in a worker. */
  readonly needsMainThread: boolean;
}

export interface WindowTask extends Tile {
  /** Boxes whose worst spots are wanted, in the checked cell's coordinates. */
  readonly probes: readonly Box[];
}

/** The setup comes with every batch. Its large arrays are shared, so that costs little. */
export interface WindowBatch extends WorkerSetup {
  readonly tasks: readonly WindowTask[];
}

/** An InputError, which would lose its class between threads. */
export interface Refusal {
  readonly refusal: string;
}

export interface WindowReply {
  /** Equal for windows with equal answers. */
  readonly key: string;
  /** Absent if another window with this key brings it. */
  readonly answer?: WindowAnswer;
}

interface Opened extends WorkerSetup {
  readonly view: MaskView;
  readonly inspector: Inspector;
}

let current: { readonly id: string; readonly opened: Promise<Opened> } | undefined;

async function open(setup: WorkerSetup, before: Promise<Opened> | undefined): Promise<Opened> {
  (await before?.catch(() => undefined))?.inspector.close?.();
  const inspector = await detectorNamed(setup.detector).open(setup.setup, setup.question.plan);
  return { ...setup, view: new MaskView(setup.geometry), inspector };
}

function runWindow({ view, inspector, question, claims }: Opened, task: WindowTask): WindowReply {
  const window = windowOf(task, question.plan);
  const outlines = view.outlinesIn(window);
  const probes = task.probes.map((probe) => moveBox(probe, -window.left, -window.bottom));
  const digest = createHash('sha256')
    .update(JSON.stringify(probes))
    .update(outlines.starts)
    .update(outlines.xy)
    .digest();
  const key = digest.toString('base64');
  if (!claim(claims, digest)) return { key };
  return { key, answer: answerWindow(outlines, inspector, probes, question) };
}

export default async function runWindows({ tasks, ...setup }: WindowBatch): Promise<WindowReply[] | Refusal> {
  try {
    if (current?.id !== setup.id) current = { id: setup.id, opened: open(setup, current?.opened) };
    const layer = await current.opened;
    return tasks.map((task) => runWindow(layer, task));
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
