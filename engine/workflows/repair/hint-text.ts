// A fix, or the reason that there is none, in words.
import { shortList } from '../../base/text.js';
import { rounded } from '../../base/units.js';
import { counted, wordPlace, type Hint } from '../../report/index.js';
import type { FixViolation } from './change.js';

const VIOLATION_TEXTS: Record<Exclude<FixViolation['kind'], 'undescribed'>, string> = {
  gate: 'change a gate or what extends past it, or make a new one',
  via: 'change what covers a via, or its enclosure',
  pin: 'take a pin off its shape, or reach another',
  text: 'take a label off its shape, or reach another',
  well: 'come too near the outline of a well or an implant',
  'keep-away': 'come too near a device, a memory core, fill or another layer with rules of its own',
  'width-space': 'break the minimum width or space',
  'wide-space': 'break the space beside a wide shape',
  'line-end': 'break the space at a line end',
  area: 'leave a shape or a hole below the minimum area',
  grid: 'leave a corner off the grid',
  connection: 'join or split shapes',
  'new-fault': 'add a fault nearby',
  weaker: 'take margin from a weak place nearby',
  locked: 'edit a cell that is excluded, magnified or at an odd angle',
  'other-placement': 'harm another placement of the cell',
  'unchecked-placements': 'edit a cell whose placements cannot all be checked',
};

const MEASURES: Record<string, string> = {
  pinch: 'printed width',
  bridge: 'printed space',
  pullback: 'printed pullback',
  epe: 'EPE',
  'pv-band': 'PV band',
  dof: 'depth of focus',
  'via-short': 'printed space to the via',
  'gate-length': 'printed gate length',
  'end-cap': 'printed end cap',
};

export const noFix = (reason: string): Hint => ({
  outcome: 'none',
  text: `No fix: ${reason}.`,
  moves: [],
  patches: [],
});

export const PASSES: Hint = { outcome: 'passes', text: 'This place passes as it is now.', moves: [], patches: [] };

function wordUndescribed(layers: readonly string[], hasMappedRules: boolean): string {
  const [lie, them] = layers.length > 1 ? ['lie', 'them'] : ['lies', 'it'];
  return (
    `${shortList(layers)} ${lie} at the edges that would move, and no rule says what a fix must keep of ${them}. ` +
    `${hasMappedRules ? 'List' : 'Name the technology (--technology, or Settings in KLayout), or list'} ${them} in this layer's entry of a deck, ` +
    'under vias, pins, gates, wells, keep_away or unrelated'
  );
}

export function blockedBy(violations: readonly FixViolation[], hasMappedRules: boolean, aim = 'clears it'): Hint {
  const layersOf = (kind: string): string[] =>
    [
      ...new Set(
        violations.flatMap((violation) => (violation.kind === kind && violation.layer ? [violation.layer] : [])),
      ),
    ].sort();
  const causes = Object.entries(VIOLATION_TEXTS)
    .filter(([kind]) => violations.some((violation) => violation.kind === kind))
    .map(([kind, text]) => (layersOf(kind).length > 0 ? `${text} (${shortList(layersOf(kind))})` : text));
  const undescribed = layersOf('undescribed');
  const others = `moves that were tried are too weak, or would ${causes.join('; or ')}`;
  if (undescribed.length > 0)
    return noFix(wordUndescribed(undescribed, hasMappedRules) + (causes.length > 0 ? `. Other ${others}` : ''));
  return noFix(causes.length > 0 ? `the ${others}` : `no short move of a level or upright edge nearby ${aim}`);
}

/** Such as "printed space 31 → 44 nm". Empty if nothing was measured both before and after. */
function wordEffect(kind: string, hint: Omit<Hint, 'text'>): string {
  const change = (
    name: string,
    before: number | undefined,
    after: number | undefined,
    decimals: number,
    unit = '',
  ): string[] =>
    before === undefined || after === undefined
      ? []
      : [`${name} ${rounded(before, decimals)} → ${rounded(after, decimals)}${unit}`];
  return [
    ...change(MEASURES[kind] ?? 'printed size', hint.before_nm, hint.after_nm, 0, ' nm'),
    ...change('printed coverage', hint.before_percent, hint.after_percent, 0, ' %'),
    ...change('widening', hint.before_widening, hint.after_widening, 2),
  ].join(', ');
}

/** Such as "Move the edge at (3.2, 7.9) 6 nm left: printed space 31 → 44 nm." */
export function wordFix(kind: string, hint: Omit<Hint, 'text'>): string {
  const { outcome, moves, patches } = hint;
  const steps = moves.map(({ edge_um: [left, bottom, right, top], distance_nm, direction }) => {
    return `the edge at ${wordPlace({ x_um: (left + right) / 2, y_um: (bottom + top) / 2 })} ${distance_nm} nm ${direction}`;
  });
  const effect = wordEffect(kind, hint);
  const action = steps.length > 0 ? `Move ${new Intl.ListFormat('en').format(steps)}` : 'Improved by another fix';
  const shared = new Map(
    patches.filter(({ placements }) => placements > 1).map(({ cell, placements }) => [cell, placements]),
  );
  return [
    effect ? `${action}: ${effect}.` : `${action}.`,
    ...(outcome === 'improved' && hint.after_widening === undefined
      ? [`Its widening was ${hint.before_widening}, and it now has too much margin to measure.`]
      : []),
    ...(outcome === 'eased' ? ['A warning is left.'] : []),
    ...[...shared].map(([cell, placements]) => `This edits ${cell}, which is placed ${counted(placements, 'time')}.`),
  ].join(' ');
}
