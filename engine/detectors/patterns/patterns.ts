import { createHash } from 'node:crypto';
import { boxAround, growBox, holdsBox, scaleBox, type Box } from '../../base/geometry/box.js';
import { scaleToWhole } from '../../base/geometry/polygons.js';
import { readSharedJson, sharedJson } from '../../base/shared-memory.js';
import type { Severity } from '../../report/index.js';
import type { Detector } from '../detector.js';
import { matchesIn } from './fits.js';
import { FixedSearch } from './fixed/search.js';
import type { Pattern } from './pattern.js';
import { rangeFitsIn } from './range/search.js';

interface Sought {
  readonly name: string;
  readonly note?: string;
  readonly severity: Severity;
  readonly form: Pattern['form'];
  /** For each of its layers, the place among the window's. */
  readonly layers: readonly number[];
}

interface Setup {
  /** A list of Sought. */
  readonly sought: Uint8Array;
  readonly dbuPm: number;
  /** A pattern that slides gives a marker for each stretch of this length. */
  readonly stretchDbu: number;
  /** How far beyond the core placements are needed, to tell which belong together. */
  readonly sightDbu: number;
}

/** In pitches. The first is part of what a class means: stored classes no longer match if it changes. */
const [CLASS_REACH, MIN_CORE] = [3, 96];
const MIN_STRETCHES = 8;

/** In picometres, how far from its marker's middle a pattern reaches. */
function reachOf(form: Pattern['form']): number {
  if (form.type === 'range') return 1.5 * form.longestSide;
  const { left, bottom, right, top } = (form.exact ?? form).window;
  return Math.max(-left, -bottom, right, top) + 3 * form.mostTolerance;
}

/** Placements of one match differ by this much at most. */
const linkOf = (form: Pattern['form']): number =>
  form.type === 'fixed' ? 2 * Math.max(form.mostTolerance, form.origin.leeway.x) : 0;

/** An exact match shows the whole window, so if that holds a class's reach, all of them are one class. */
function classOfExact({ name, form }: Sought, reachPm: number): string | undefined {
  if (form.type === 'range' || form.isPartial || form.dontCare.length > 0) return undefined;
  const { window, outlines } = form.exact ?? form;
  if (!holdsBox(window, boxAround({ x: 0, y: 0 }, reachPm))) return undefined;
  const shapes = outlines.map(({ rings }) => rings);
  return createHash('sha256')
    .update(JSON.stringify([name, window, shapes]))
    .digest('hex')
    .slice(0, 10);
}

/** Known bad shapes, from a library. docs/patterns.md explains the search. */
export const patterns: Detector<Setup> = {
  name: 'patterns',
  summary: 'The patterns of a library: exact, within a tolerance, or within ranges. Needs --patterns.',
  usesLibrary: true,
  isEverCertain: true,

  prepare({ patterns: wanted = [], dbuNm, scale }) {
    const dbuPm = 1000 * dbuNm;
    const otherMasks = [...new Set(wanted.flatMap(({ layers }) => layers.slice(1)))];
    const sought = wanted.map(({ entry: { name, note, severity = 'error' }, layers, form }): Sought => ({
      name,
      note: note ?? undefined,
      severity,
      form,
      layers: layers.map((layer, i) => (i === 0 ? 0 : 1 + otherMasks.indexOf(layer))),
    }));
    const greatest = (lengthOf: (form: Pattern['form']) => number): number =>
      Math.ceil(wanted.reduce((most, { form }) => Math.max(most, lengthOf(form)), 0) / dbuPm);
    const reachDbu = greatest(reachOf);
    const stretchDbu = 2 * reachDbu;
    const spreads = wanted.some(({ form }) => form.type === 'range' || form.exact || form.origin.feature === 'edge');
    const sightDbu = 1 + (spreads ? stretchDbu + greatest(linkOf) : 0);
    const pitchDbu = scale.pitchNm / dbuNm;
    const classReachDbu = CLASS_REACH * pitchDbu;
    const coreDbu = stretchDbu * Math.max(MIN_STRETCHES, Math.ceil((MIN_CORE * pitchDbu) / stretchDbu));
    const haloDbu = Math.ceil(Math.max(sightDbu + reachDbu, 2 * classReachDbu + reachDbu / 2)) + 1;
    return {
      setup: { sought: sharedJson(sought), dbuPm, stretchDbu, sightDbu },
      plan: { coreDbu, haloDbu, linkDbu: 1, classReachDbu, isFinal: true, shapesWithinDbu: reachDbu },
      otherMasks,
    };
  },

  open({ sought: bytes, dbuPm, stretchDbu, sightDbu }, { coreDbu, haloDbu, classReachDbu }) {
    const sought = readSharedJson(bytes) as Sought[];
    const ranges = sought.flatMap(({ form }, pattern) => (form.type === 'range' ? [{ pattern, form }] : []));
    const fixed = sought.flatMap(({ form, layers }, pattern) =>
      form.type === 'fixed' ? [{ pattern, form, layers }] : [],
    );
    const search = new FixedSearch(fixed, dbuPm);
    const toPm = (dbu: number): number => Math.round(dbu * dbuPm);
    const classes = sought.map((one) => classOfExact(one, toPm(classReachDbu)));
    const [from, to] = [toPm(haloDbu), toPm(haloDbu + coreDbu)];
    const core: Box = { left: from, bottom: from, right: to, top: to };
    const sight = growBox(core, toPm(sightDbu));

    return {
      inspect(outlines, _, others) {
        const layers = [outlines, ...others].map((layer) => scaleToWhole(layer, dbuPm));
        const fits = [
          ...(fixed.length > 0 ? search.fitsIn(layers, sight) : []),
          ...(ranges.length > 0 ? rangeFitsIn(ranges, layers[0], sight) : []),
        ];
        const matches = matchesIn(core, fits, toPm(stretchDbu), (pattern) => linkOf(sought[pattern].form));
        return matches.map(({ x, y, box, score, pattern, isExact }) => {
          const { name, note, severity, layers } = sought[pattern];
          const place = { x: x / dbuPm, y: y / dbuPm, box: scaleBox(box, 1 / dbuPm) };
          return {
            ...place,
            kind: 'pattern',
            score,
            severity,
            otherMasks: layers.slice(1).map((layer) => layer - 1),
            isCertain: isExact,
            class: isExact ? classes[pattern] : undefined,
            detail: { pattern: name, note },
          };
        });
      },
    };
  },
};
