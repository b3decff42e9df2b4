// The design rules of a synthetic layout, from µm with defaults to database units, refusing what cannot be drawn.
import { InputError } from '../../base/io/input-error.js';
import { rounded } from '../../base/units.js';
import { counted } from '../../report/index.js';
import type { TrackRules } from './tracks.js';

export type RulesUm = Pick<TrackRules, 'width' | 'space'> & Partial<TrackRules> & { readonly enclosure?: number };

const DATABASE_UNITS_UM = [0.001, 0.0005, 0.00025, 0.0001];
const [MIN_PITCHES, DEFAULT_PITCHES, MAX_PITCHES] = [12, 200, 2000];
const MAX_WIRES = 1_000_000;

const flagOf = (name: string): string => `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;

function databaseUnitFor(given: RulesUm): number {
  const lengths = Object.entries(given).filter(([, um]) => um !== undefined);
  const offGrid = (dbuUm: number): typeof lengths =>
    lengths.filter(([, um]) => !Number.isInteger(rounded(um / dbuUm, 5)));
  const dbuUm = DATABASE_UNITS_UM.find((unit) => offGrid(unit).length === 0);
  if (dbuUm) return dbuUm;
  const [[name, um]] = offGrid(0.0001);
  throw new InputError(
    `${flagOf(name)} ${um} is off the grid. All lengths must be multiples of 0.0001 µm, or all of 0.00025.`,
  );
}

export function trackRules(given: RulesUm): { dbuUm: number; rules: TrackRules; enclosure: number } {
  const dbuUm = databaseUnitFor(given);
  const dbu = (um: number | undefined, otherwise = 0): number =>
    um === undefined ? otherwise : Math.round(um / dbuUm);
  const [width, space, enclosure] = [dbu(given.width), dbu(given.space), dbu(given.enclosure)];
  const pitch = width + space;
  const minLength = dbu(given.minLength, Math.min(2 * (width + enclosure), dbu(given.maxLength, Infinity)));
  const minGap = dbu(given.minGap, Math.min(space, dbu(given.maxGap, Infinity)));
  const rules: TrackRules = {
    ...{ width, space, minLength, minGap },
    maxLength: dbu(given.maxLength, minLength + 10 * pitch),
    maxGap: dbu(given.maxGap, minGap + 3 * pitch),
    grid: dbu(given.grid, 1),
    size: dbu(given.size, DEFAULT_PITCHES * pitch),
  };

  const um = (length: number): string => `${rounded(length * dbuUm, 5)} µm`;
  const refuseBelow = (name: keyof TrackRules, min: number, what: string): void => {
    if (rules[name] < min)
      throw new InputError(`${flagOf(name)} is ${um(rules[name])}, which is less than ${what}, ${um(min)}.`);
  };
  refuseBelow('maxLength', width + 2 * enclosure, enclosure > 0 ? 'a via with its enclosure' : '--width');
  refuseBelow('minLength', width, '--width');
  refuseBelow('maxLength', minLength, '--min-length');
  refuseBelow('maxGap', minGap, '--min-gap');
  refuseBelow('size', MIN_PITCHES * pitch, `${MIN_PITCHES} pitches`);
  refuseBelow('size', minLength, '--min-length');
  if (rules.size > MAX_PITCHES * pitch) {
    throw new InputError(
      `--size is ${um(rules.size)}, and the limit is ${counted(MAX_PITCHES, 'pitch', 'pitches')}, ${um(MAX_PITCHES * pitch)}. Make several layouts, each with its own --seed.`,
    );
  }
  const meanStep =
    (minLength + Math.min(rules.maxLength, rules.size) + minGap + Math.min(rules.maxGap, rules.size)) / 2;
  const wires = Math.round(rules.size ** 2 / pitch / meanStep);
  if (wires > MAX_WIRES) {
    throw new InputError(
      `These rules give about ${counted(wires, 'wire')}, and the limit is ${counted(MAX_WIRES, 'wire')}. Lower --size.`,
    );
  }
  return { dbuUm, rules, enclosure };
}
