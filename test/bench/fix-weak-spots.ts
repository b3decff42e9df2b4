// engine fix --weak-spots on whole blocks. Each copy is scanned again, and KLayout extracts and checks it.
// usage: fix-weak-spots.ts [--twins N] [--keep FOLDER] [TECHNOLOGY]...
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { compareBlocks } from '../support/fixed-blocks.js';
import { compareMargins } from '../support/margins.js';
import { shared } from '../support/needs.js';
import { enginePath } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';

/** The routed layers are the metals above the first, which the cells draw. */
const BLOCKS = [
  { file: 'layouts/nangate45_gcd.gds', technology: 'nangate45', routed: ['13/0', '15/0', '17/0', '19/0', '21/0'] },
  { file: 'more-layouts/ihp130_rings.oas', technology: 'ihp-sg13g2', routed: ['10/0', '30/0', '50/0', '67/0'] },
];

function run(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [enginePath, ...args], {
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  if (status !== 0 && status !== 1) throw new Error(stderr);
  return stdout;
}

function scanned(layout: string, report: string) {
  run('batch', layout, '-o', report);
  return JSON.parse(readFileSync(report, 'utf8'));
}

const { values, positionals } = parseArgs({
  options: { twins: { type: 'string' }, keep: { type: 'string' } },
  allowPositionals: true,
});
const rows = {};
for (const { file, technology, routed } of BLOCKS) {
  if (positionals.length > 0 && !positionals.includes(technology)) continue;
  const folder = values.keep ?? scratchFolder();
  const named = (name: string) => join(folder, `${technology}-${name}`);
  const [path, copy] = [shared('data', file), named(`fixed${extname(file)}`)];
  const report = scanned(path, named('before.json'));
  const started = performance.now();
  const twins = values.twins ? ['--twins', values.twins] : [];
  const fixes = run('fix', path, '--report', named('before.json'), '--weak-spots', ...twins, '--json', '-o', copy);
  const seconds = Math.round((performance.now() - started) / 1000);
  writeFileSync(named('fixes.json'), fixes);
  const rescan = scanned(copy, named('after.json'));

  const { improved, worsened, lost } = await compareMargins(path, report, copy, rescan);
  const { otherNets, otherTransistors, newViolations } = compareBlocks(technology, path, copy);
  const isOld = (marker) =>
    report.markers.some(
      (old) =>
        old.layer === marker.layer &&
        old.kind === marker.kind &&
        Math.hypot(old.x_um - marker.x_um, old.y_um - marker.y_um) < 0.1,
    );
  const newMarkers = rescan.markers.filter((marker) => !isOld(marker));
  const harms = [
    ...worsened.map(({ layer, kind, x_um, y_um, before, after }) => ({ layer, kind, x_um, y_um, before, after })),
    ...newMarkers,
    ...newViolations,
  ];
  for (const harm of harms) console.error(JSON.stringify(harm));

  const countOn = (layers: string[], spots) => spots.filter(({ layer }) => layers.includes(layer)).length;
  const windowOf = ({ summary }, name: string) =>
    summary.layers.find(({ layer }) => layer === name)?.process_window?.widening;
  console.table(
    report.summary.layers.map(({ layer, name }) => ({
      layer: `${layer} ${name}`,
      'weak spots': countOn([layer], report.weak_spots),
      improved: countOn([layer], improved),
      'widening before': windowOf(report, layer),
      after: windowOf(rescan, layer),
    })),
  );
  const { gain } = JSON.parse(fixes);
  const [ofRouted, improvedOfRouted] = [report.weak_spots, improved].map((spots) => countOn(routed, spots));
  rows[file] = {
    routed: `${improvedOfRouted} of ${ofRouted}`,
    all: `${improved.length} of ${report.weak_spots.length}`,
    claimed: gain.improved,
    'with twins': `${gain.improved_places} of ${gain.places}`,
    'median widening': `${gain.median_before_widening} → ${gain.median_after_widening}`,
    worsened: worsened.length,
    'newly listed, with less margin': lost.length,
    newMarkers: newMarkers.length,
    otherNets: otherNets + otherTransistors,
    newViolations: newViolations.length,
    seconds,
  };
  if (2 * improvedOfRouted < ofRouted || harms.length + otherNets + otherTransistors > 0) process.exitCode = 1;
}
console.table(rows);
