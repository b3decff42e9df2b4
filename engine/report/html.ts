// One page that works offline. The markers travel packed, and `page/` shows them as text, never as markup.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { printable } from '../base/text.js';
import { classKey, groupByClass, type MarkerClass } from './classes.js';
import type { Explanations } from './explanation.js';
import { MARKER_COLUMNS, type PageData } from './page/data.js';
import type { Finding, LayerSummary, Report } from './report.js';
import { recordLines } from './sign-off.js';
import {
  counted,
  GUESS,
  isGuessed,
  RISK_SCREEN,
  wordArea,
  wordCommonWindow,
  wordCounts,
  wordGuesses,
  wordLayer,
  wordLayerName,
  wordRegion,
  wordUnchecked,
} from './wording.js';

/** A browser would stall on more markers. */
const MAX_MARKERS = 300_000;

const escaped = (text: string): string => printable(text).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
const listItems = (lines: readonly string[]): string => lines.map((line) => `<li>${escaped(line)}</li>`).join('');

/** Cuts the list to MAX_MARKERS, by dropping the last markers of the largest classes. */
function trimmed(classes: readonly MarkerClass[]): MarkerClass[] {
  const kept = classes.slice(0, MAX_MARKERS);
  let each = MAX_MARKERS;
  while (kept.reduce((sum, { markers }) => sum + Math.min(each, markers.length), 0) > MAX_MARKERS)
    each = Math.floor(0.9 * each);
  return kept.map((group) => ({ ...group, markers: group.markers.slice(0, each) }));
}

function dataOf({ summary, weak_spots = [], ...report }: Report, explanations: Explanations | undefined): PageData {
  const all = groupByClass(report.markers);
  const kept = trimmed(all);
  const classes: (readonly Finding[])[] = [...kept.map((group) => group.markers), ...weak_spots.map((spot) => [spot])];
  const markers = classes.flat();
  const column = (key: (typeof MARKER_COLUMNS)[number]): unknown[] => markers.map((marker) => marker[key]);
  return {
    region_um: summary.region_um,
    chip: explanations?.chip,
    listed: classes.map(({ length }) => length),
    counts: [...kept.map((_, i) => all[i].markers.length), ...weak_spots.map(({ count }) => count)],
    marker_classes: kept.length,
    columns: Object.fromEntries(
      MARKER_COLUMNS.filter((key) => markers.some((marker) => marker[key] !== undefined)).map((key) => [
        key,
        column(key),
      ]),
    ),
    explanations: Object.fromEntries(
      classes.flatMap(([worst], i) =>
        explanations?.classes.has(classKey(worst)) ? [[i, explanations.classes.get(classKey(worst))]] : [],
      ),
    ),
  };
}

function wordChecked(layer: LayerSummary): string {
  const window = layer.process_window ? `. Common process window: ${wordCommonWindow(layer.process_window)}` : '';
  return `Layer ${wordLayerName(layer)}: ${wordLayer(layer)}${window}`;
}

function headerOf(report: Report, notes: readonly string[]): string {
  const { summary, sites } = report;
  const isGuess = summary.layers.some(isGuessed);
  const verdict = summary.errors > 0 ? 'error' : summary.warnings > 0 || report.shard || isGuess ? 'warning' : 'clean';
  const scope = `${summary.region_um ? `, ${wordRegion(summary.region_um)}` : ''}${sites ? `, at ${counted(sites.length, 'site')}` : ''}`;
  const unused =
    summary.unused_waivers?.map(
      ({ layer, kind, class: name, reason, why }) =>
        `Waiver not used${why ? `, as ${why}` : ''}: ${layer} ${kind} ${name}: ${reason}`,
    ) ?? [];
  return `<header>
<h1 class="${verdict}">${escaped(wordCounts(summary))}${isGuess ? `. <small>${escaped(GUESS)}</small>` : ''}</h1>
<p>${escaped(`Checked ${wordArea(summary.area_checked_um2)} of ${summary.layout}, cell ${summary.cell}${scope}.`)}</p>
</header>
<aside>
<figure><canvas id="map" role="img" aria-label="Map of marker density"></canvas><figcaption id="map-caption"></figcaption></figure>
<h2>What was checked</h2>
<ul id="checked">${listItems(summary.layers.map(wordChecked))}</ul>
${summary.layers.some(({ process }) => process?.generic) ? `<p class="caution">${escaped(RISK_SCREEN)}</p>` : ''}
<ul id="notes">${listItems([...wordGuesses(summary.layers), ...wordUnchecked(summary), ...summary.notes, ...unused, ...notes])}</ul>
<details><summary>Sign-off record</summary><ul>${listItems(recordLines(summary))}</ul></details>
</aside>`;
}

const BODY = `<nav aria-label="Classes">
<form id="filters">
<input id="search" type="search" placeholder="Search cell, class, pattern…" aria-label="Search" autocomplete="off">
<select id="layer" aria-label="Layer"></select><select id="kind" aria-label="Kind"></select>
<label><input id="error" type="checkbox" checked> errors</label><label><input id="warning" type="checkbox" checked> warnings</label><label><input id="waived" type="checkbox" checked> waived</label><label><input id="info" type="checkbox" checked> weak spots</label>
</form>
<p id="shown" role="status"></p>
<div id="list" role="listbox" tabindex="0" aria-label="Classes, worst first"></div>
<p class="keys"><kbd>↓</kbd> <kbd>↑</kbd> class · <kbd>→</kbd> <kbd>←</kbd> place · <kbd>/</kbd> search · <kbd>Esc</kbd> clear</p>
</nav>
<main id="detail"><noscript>The list of markers needs JavaScript.</noscript></main>`;

export function* reportAsHtml(report: Report, explanations?: Explanations): Iterable<string> {
  const { resolve } = createRequire(import.meta.url);
  const [script, style] = ['#report-page', '#report-style'].map((file) => readFileSync(resolve(file), 'utf8'));
  const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const data = dataOf(report, explanations);
  const listed = data.listed.slice(0, data.marker_classes).reduce((a, b) => a + b, 0);
  const notes = [
    ...(explanations?.notes ??
      (data.listed.length > 0
        ? ['There are no pictures. They are drawn by engine batch, and by engine merge with --layout.']
        : [])),
    ...(listed < report.markers.length
      ? [
          `This page lists and maps ${listed.toLocaleString('en-US')} of the ${counted(report.markers.length, 'marker')}. A JSON report has all.`,
        ]
      : []),
  ];
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(`Hotspots in ${report.summary.cell}`)}</title>
<style>${style}</style>
${headerOf(report, notes)}
${BODY}
<script id="data" type="application/gzip">`;
  yield gzipSync(JSON.stringify(data)).toString('base64');
  yield `</script>\n<script>${script}</script>\n</html>\n`;
}
