import { InputError } from '../base/io/input-error.js';
import { countText } from '../base/text.js';

/** The cause of a refusal, thrown by code that does not know the file or the place. `locate` adds those. */
export class FormatError extends Error {}

export function pastLimit(things: string, limit: number): FormatError {
  return new FormatError(`there are more ${things} than the limit of ${countText(limit)}`);
}

/** Rewords a FormatError for the user. Other errors pass through. */
export function locate(error: unknown, source: string, place?: string): unknown {
  if (!(error instanceof FormatError)) return error;
  return new InputError(`${source}: ${place === undefined ? '' : `${place}: `}${error.message}.`);
}
