// The worker threads' entry point: fetch a window, and inspect it unless an equal one is already taken.
import { createHash } from 'node:crypto';
import { holdsBox, moveBox, type Box } from '../../base/geometry/box.js';
import { packRings } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { detectorNamed, type Inspector } from '../../detectors/index.js';
import { coreOf, MaskView, windowExtent, windowOf, type MaskGeometry, type Tile } from '../../layout/index.js';
import { clears, type Screen, type ScreenRules, type ShapeForm } from '../../litho/index.js';
import { claim } from './claims.js';
import { findRepresentative, repeatedShapes, type Representative } from './representative.js';
import { isInSample } from './screening.js';
import { answerWindow, NO_FINDINGS, type WindowAnswer, type WindowRequest } from './window-answer.js';
import type { WantedPlace } from './window-survey.js';

export interface WorkerSetup {
  /** Equal for the batches of one layer's run. */
  readonly id: string;
  /** The checked mask, and the others that the detector asked for. One with no shapes is absent. */
  readonly masks: readonly (MaskGeometry | undefined)[];
  readonly detector: string;
  readonly setup: unknown;
  readonly request: WindowRequest;
  readonly claims: BigInt64Array;
  /** The GPU back end cannot be loaded in a worker. */
  readonly needsMainThread: boolean;
}

export interface WindowTask extends Tile {
  /** Boxes whose worst spots are wanted, in the checked cell's coordinates. */
  readonly probes: readonly Box[];
  /** Places to describe in full, in the same coordinates. Nothing else is answered then. */
  readonly wanted?: readonly WantedPlace[];
  /** The printed shapes of each layer that this one is checked against, measured from the window's corner. */
  readonly prints?: readonly { readonly form: ShapeForm; readonly rows: Float32Array }[];
  /** Asks for one of the screen's lessons, and for no window of the layout. */
  readonly lesson?: { readonly number: number; readonly rules: ScreenRules };
}

/** The setup comes with every batch. Its large arrays are shared, so that costs little. */
export interface WindowBatch extends WorkerSetup {
  readonly tasks: readonly WindowTask[];
  readonly allowsRepresentatives: boolean;
  readonly screen?: Screen;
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
  /** Present if the key and the answer are those of another window. */
  readonly representative?: Representative;
  /** It has a representative, used or not. Known only for a layer whose printed shapes are needed. */
  readonly isPeriodic: boolean;
}

interface Opened extends WorkerSetup {
  readonly views: readonly (MaskView | undefined)[];
  readonly inspector: Inspector;
}

const NOTHING = packRings([]);

let current: { readonly id: string; readonly opened: Promise<Opened> } | undefined;

async function open(setup: WorkerSetup, before: Promise<Opened> | undefined): Promise<Opened> {
  (await before?.catch(() => undefined))?.inspector.close?.();
  const inspector = await detectorNamed(setup.detector).open(setup.setup, setup.request.plan);
  return { ...setup, views: setup.masks.map((mask) => mask && new MaskView(mask)), inspector };
}

async function runWindow(
  { views, inspector, request, claims }: Opened,
  task: WindowTask,
  { allowsRepresentatives, screen }: Pick<WindowBatch, 'allowsRepresentatives' | 'screen'>,
): Promise<WindowReply> {
  const window = windowOf(task, request.plan);
  const own = views.map((view) => view?.outlinesIn(window) ?? NOTHING);
  const isWanted = allowsRepresentatives && task.probes.some((probe) => holdsBox(probe, coreOf(task, request.plan)));
  const periodic = isWanted || request.forms.length > 0 ? findRepresentative(own, request.plan) : undefined;
  const { layers = own, representative } = (isWanted && periodic) || {};
  const probes = task.probes.map((probe) => moveBox(probe, -window.left, -window.bottom));
  const prints = (task.prints ?? []).map(({ rows, form }) =>
    representative ? repeatedShapes(rows, form, request.plan, representative, -1) : rows,
  );
  const wanted = task.wanted?.map((place) => ({ ...place, x: place.x - window.left, y: place.y - window.bottom }));
  const lengths = [...layers.map(({ xy }) => xy), ...prints].map(({ length }) => length);
  const isSampled = screen && isInSample(task);
  const hash = createHash('sha256').update(JSON.stringify([probes, wanted, lengths, isSampled]));
  for (const { starts, xy } of layers) hash.update(starts).update(xy);
  for (const rows of prints) hash.update(rows);
  const digest = hash.digest();
  const key = digest.toString('base64');
  const reply = { key, representative, isPeriodic: periodic !== undefined };
  if (!request.isExhaustive && !claim(claims, digest)) return reply;
  // Under the marker of a memory core, other limits hold than the screen was taught.
  const isClear =
    screen &&
    layers.slice(1).every(({ xy }) => xy.length === 0) &&
    clears(screen, layers[0], windowExtent(request.plan));
  if (isClear && !isSampled) return { ...reply, answer: { ...NO_FINDINGS, screening: 'cleared' } };
  const answer = await answerWindow({ layers, prints, probes, wanted }, inspector, request);
  return {
    ...reply,
    answer: isClear ? { ...answer, screening: answer.faults.length > 0 ? 'disagreed' : 'agreed' } : answer,
  };
}

function runLesson({ inspector, claims }: Opened, lesson: Required<WindowTask>['lesson']): WindowReply {
  const digest = createHash('sha256').update(JSON.stringify(lesson)).digest();
  const reply = { key: digest.toString('base64'), isPeriodic: false };
  return claim(claims, digest)
    ? { ...reply, answer: { ...NO_FINDINGS, study: inspector.study?.(lesson.number, lesson.rules) } }
    : reply;
}

export default async function runWindows({
  tasks,
  allowsRepresentatives,
  screen,
  ...setup
}: WindowBatch): Promise<WindowReply[] | Refusal> {
  try {
    if (current?.id !== setup.id) current = { id: setup.id, opened: open(setup, current?.opened) };
    const layer = await current.opened;
    const replies: WindowReply[] = [];
    for (const task of tasks)
      replies.push(
        task.lesson ? runLesson(layer, task.lesson) : await runWindow(layer, task, { allowsRepresentatives, screen }),
      );
    return replies;
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
