// The pattern-matching detector.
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

interface CompiledPattern {
  readonly name: string;
  readonly note?: string;
  readonly severity: Severity;
  readonly form: Pattern['form'];
  /** For each of the pattern's layers, its index among the window's layers. */
  readonly layers: readonly number[];
}

interface Setup {
  /** `CompiledPattern[]`, as JSON in shared memory. */
  readonly compiled: Uint8Array;
  readonly dbuPm: number;
  /** A pattern that slides along straight lines gives one marker for each segment of this length. */
  readonly segmentDbu: number;
  /** How far beyond the core placements are needed, to tell which belong together. */
  readonly searchMarginDbu: number;
}

/** In pitches. CLASS_REACH is part of the class hash: stored classes no longer match if it changes. */
const [CLASS_REACH, MIN_CORE] = [3, 96];
const MIN_SEGMENTS = 8;

/** In picometres, how far from its marker's middle a pattern reaches. */
function reachOf(form: Pattern['form']): number {
  if (form.type === 'range') return 1.5 * form.longestSide;
  const { left, bottom, right, top } = (form.exact ?? form).window;
  return Math.max(-left, -bottom, right, top) + 3 * form.maxTolerance;
}

/** Placements of one match differ by this much at most. */
const linkOf = (form: Pattern['form']): number =>
  form.type === 'fixed' ? 2 * Math.max(form.maxTolerance, form.origin.maxShift.x) : 0;

/** An exact match fixes all shapes in the window. If that covers a class's reach, all exact matches are one class. */
function classOfExact({ name, form }: CompiledPattern, reachPm: number): string | undefined {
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

  prepare({ patterns: library = [], dbuNm, scale }) {
    const dbuPm = 1000 * dbuNm;
    const otherMasks = [...new Set(library.flatMap(({ layers }) => layers.slice(1)))];
    const compiled = library.map(({ entry: { name, note, severity = 'error' }, layers, form }): CompiledPattern => ({
      name,
      note: note ?? undefined,
      severity,
      form,
      layers: layers.map((layer, i) => (i === 0 ? 0 : 1 + otherMasks.indexOf(layer))),
    }));
    const maxDbu = (lengthOf: (form: Pattern['form']) => number): number =>
      Math.ceil(library.reduce((max, { form }) => Math.max(max, lengthOf(form)), 0) / dbuPm);
    const reachDbu = maxDbu(reachOf);
    const segmentDbu = 2 * reachDbu;
    const canSlide = library.some(({ form }) => form.type === 'range' || form.exact || form.origin.feature === 'edge');
    const searchMarginDbu = 1 + (canSlide ? segmentDbu + maxDbu(linkOf) : 0);
    const pitchDbu = scale.pitchNm / dbuNm;
    const classReachDbu = CLASS_REACH * pitchDbu;
    const coreDbu = segmentDbu * Math.max(MIN_SEGMENTS, Math.ceil((MIN_CORE * pitchDbu) / segmentDbu));
    const haloDbu = Math.ceil(Math.max(searchMarginDbu + reachDbu, 2 * classReachDbu + reachDbu / 2)) + 1;
    return {
      setup: { compiled: sharedJson(compiled), dbuPm, segmentDbu, searchMarginDbu },
      plan: { coreDbu, haloDbu, linkDbu: 1, classReachDbu, isFinal: true, shapesWithinDbu: reachDbu },
      otherMasks,
    };
  },

  open({ compiled: bytes, dbuPm, segmentDbu, searchMarginDbu }, { coreDbu, haloDbu, classReachDbu }) {
    const compiled = readSharedJson(bytes) as CompiledPattern[];
    const ranges = compiled.flatMap(({ form }, pattern) => (form.type === 'range' ? [{ pattern, form }] : []));
    const fixed = compiled.flatMap(({ form, layers }, pattern) =>
      form.type === 'fixed' ? [{ pattern, form, layers }] : [],
    );
    const search = new FixedSearch(fixed, dbuPm);
    const toPm = (dbu: number): number => Math.round(dbu * dbuPm);
    const classes = compiled.map((one) => classOfExact(one, toPm(classReachDbu)));
    const [from, to] = [toPm(haloDbu), toPm(haloDbu + coreDbu)];
    const core: Box = { left: from, bottom: from, right: to, top: to };
    const searchArea = growBox(core, toPm(searchMarginDbu));

    return {
      inspect(outlines, _, others) {
        const layers = [outlines, ...others].map((layer) => scaleToWhole(layer, dbuPm));
        const fits = [
          ...(fixed.length > 0 ? search.fitsIn(layers, searchArea) : []),
          ...(ranges.length > 0 ? rangeFitsIn(ranges, layers[0], searchArea) : []),
        ];
        const matches = matchesIn(core, fits, toPm(segmentDbu), (pattern) => linkOf(compiled[pattern].form));
        return matches.map(({ x, y, box, score, pattern, isExact }) => {
          const { name, note, severity, layers } = compiled[pattern];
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
