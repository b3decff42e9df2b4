import * as assert from 'uvu/assert';
import { InputError } from '../../engine/base/io/input-error.js';

/** The message of the InputError that `action` must throw or reject with. */
export async function refusal(action: () => unknown): Promise<string> {
  try {
    await action();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  assert.unreachable('expected an InputError');
  return '';
}
