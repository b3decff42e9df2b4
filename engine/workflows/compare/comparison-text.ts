import { counted, percent, wordRegion } from '../../report/index.js';
import { costOf, type Comparison, type Entry, type Outcome, type Rule } from './compare.js';

/** With fewer hotspots to test on, one or two misses decide the order. */
const MIN_RELIABLE_HOTSPOTS = 30;
const TITLES: Record<Rule, string> = { scan: 'Scan', sites: 'Sites' };

const number = (value: number): string => value.toLocaleString('en-US');
const found = ({ hits, hotspots }: Outcome): string => `${number(hits)} (${percent(hits / hotspots, 1)})`;

/** One detector's figures, as a sentence. */
export function wordEntry(entry: Entry): string {
  const parts = (['scan', 'sites'] as const).flatMap((rule) => {
    const outcome = entry[rule];
    return outcome
      ? `${rule} ${outcome.hits} of ${outcome.hotspots}, ${counted(outcome.false_alarms, 'false alarm')}`
      : [];
  });
  return `${entry.detector}: ${entry.refusal ?? `${parts.join('; ')}.`}`;
}

/** The heading, then a row for each detector that ran. */
function tableOf({ rules, entries, miss_cost }: Comparison): string[][] {
  const heading = rules.flatMap((rule) => [`${TITLES[rule]} hits`, 'False alarms', 'Seconds']);
  const rows = entries.flatMap((entry) => {
    const outcomes = rules.flatMap((rule) => entry[rule] ?? []);
    if (outcomes.length === 0) return [];
    const figures = outcomes.flatMap((one) => [found(one), number(one.false_alarms), one.seconds.toFixed(0)]);
    return [
      [entry.detector, number(costOf(outcomes[0], miss_cost)), ...figures, entry.train_seconds?.toFixed(0) ?? '-'],
    ];
  });
  const table = [['Detector', 'Cost', ...heading, 'Training, s'], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  return table.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))),
  );
}

export function comparisonAsMarkdown(comparison: Comparison): string[] {
  const [heading, ...rows] = tableOf(comparison);
  const rule = heading.map(({ length }, column) => '-'.repeat(length - 1) + (column === 0 ? '-' : ':'));
  return [heading, rule, ...rows].map((row) => `| ${row.join(' | ')} |\n`);
}

function wordParts(parts: Comparison['tested_on']): string {
  const wordPart = ({ layout, region_um, hotspots, clean }: (typeof parts)[number]): string =>
    `${layout}${region_um ? `, ${wordRegion(region_um)}` : ''}: ${counted(hotspots, 'hotspot')}, ${counted(clean, 'clean label')}`;
  return parts.map(wordPart).join('; ');
}

export function comparisonLines(comparison: Comparison): string[] {
  const { trained_on, tested_on, rules, entries, miss_cost, recommended } = comparison;
  const tested = tested_on.reduce((sum, { hotspots }) => sum + hotspots, 0);
  const [detector, method] = recommended.split(':');
  const advice = [
    entries[0][rules[0]]?.hits === 0 && 'Warning: it found no hotspot. None of these detectors suits the labels.',
    tested < MIN_RELIABLE_HOTSPOTS &&
      `Warning: with ${counted(tested, 'hotspot')} to test on, one miss can change the order.`,
    rules[0] === 'sites' && 'Warning: no scan was scored. A detector that judges sites well can still scan badly.',
    entries[0].train_seconds !== undefined &&
      `Train it on all your labels with engine train --detector ${detector}${method ? ` --method ${method}` : ''}.`,
  ];
  return [
    `Trained on ${wordParts(trained_on)}.`,
    `Tested on ${wordParts(tested_on)}.`,
    '',
    ...tableOf(comparison).map((row) => row.join('  ')),
    ...entries.filter(({ refusal }) => refusal !== undefined).map((entry) => `Did not run: ${wordEntry(entry)}`),
    '',
    `The cost is the false alarms ${rules[0] === 'scan' ? 'of the scan' : 'at the sites'}, and ${number(miss_cost)} for each miss.`,
    `Recommended: ${recommended}.`,
    ...advice.filter((line) => line !== false),
  ];
}
