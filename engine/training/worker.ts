// The training threads' entry point.
import type { Step } from '../detectors/learner.js';
import { learnerNamed } from '../detectors/registry.js';
import { InputError } from '../io/input-error.js';
import { loadTensorFlow, type BackendName } from '../learning/tensorflow.js';
import { findCopies } from './copies.js';

export interface StepTask {
  readonly detector: string;
  readonly backend: BackendName;
  readonly step: string;
  readonly input: unknown;
  /** One number in shared memory: how much of the task is done. */
  readonly share: Float32Array;
}

/** An InputError would lose its class between threads. */
export type StepReply = { readonly output: unknown } | { readonly refusal: string };

export default async function runStep({ detector, backend, step: name, input, share }: StepTask): Promise<StepReply> {
  const steps = [findCopies, ...learnerNamed(detector).steps] as Step<unknown, unknown>[];
  const step = steps.find((candidate) => candidate.name === name);
  if (!step) throw new Error(`The learner ${detector} does not list its step ${name}.`);
  try {
    const output = await step(input, {
      tensorFlow: () => loadTensorFlow(backend),
      progress: (done) => (share[0] = done),
    });
    share[0] = 1;
    return { output };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
