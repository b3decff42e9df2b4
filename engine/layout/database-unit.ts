import { FormatError } from './format-error.js';

/** Checks a unit from a file, and drops the noise of its binary form: 0.001 µm, not 0.0009999999999999998. */
export function databaseUnit(um: number): number {
  if (!(um >= 1e-12 && um <= 1e12)) throw new FormatError(`the database unit is ${um} µm, which cannot be right`);
  const short = Number(um.toPrecision(9));
  return Math.abs(short - um) < 1e-13 * um ? short : um;
}
