// The figures of the geometric detectors in docs/results.md. Needs the data and KLayout.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../engine/base/random.js';
import { capture } from '../../engine/detectors/patterns/capture.js';
import { addPatterns } from '../../engine/detectors/patterns/library.js';
import { readLayout } from '../../engine/index.js';
import { maskGeometry, MaskView, parseMask } from '../../engine/layout/mask.js';
import { selectCell } from '../../engine/layout/select.js';
import { tileBox } from '../../engine/layout/tile-set.js';
import {
  batch,
  capturedFrom,
  GCD,
  labelledCase,
  RAM32,
  ROUTER,
  score,
  TINYGPU,
  trainOn,
} from '../support/benchmarks.js';
import { projectRoot, shared } from '../support/needs.js';
import { output } from '../support/programs.js';
import { compareRules } from '../support/rule-agreement.js';
import { scratchFolder } from '../support/scratch.js';
import { median } from './median.js';

const CASES = ['iccad2012-b1', 'iccad2012-b5'];

function seconds(work: () => unknown) {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

function recall() {
  return CASES.flatMap((name) =>
    ['0', '0.002', '0.005', '0.01', '0.02'].map((tolerance) => {
      const labelled = labelledCase(name);
      const { path } = batch(
        ...labelled.testFlags('scan'),
        '--patterns',
        capturedFrom(labelled, '--tolerance', tolerance),
      );
      const { hits, false_alarms, seen_recall } = score(labelled.folder, path, 'scan');
      return { name, tolerance, hits, false_alarms, seen_recall };
    }),
  );
}

/** Different patterns of 2 µm, each around a random corner of the layer. */
async function librariesOf({ path, layer }: typeof TINYGPU, counts: number[]) {
  const layout = await readLayout(path);
  const view = new MaskView(maskGeometry(layout, selectCell(layout), parseMask(layer)));
  const random = new Random(1);
  const side = Math.round(8 / layout.dbuUm);
  const labels = random
    .shuffled(view.occupiedTiles(side))
    .slice(0, 2 * Math.max(...counts))
    .flatMap((tile) => {
      const box = tileBox(tile, side);
      const { xy } = view.outlinesIn(box);
      const isDrawn = (at: number) => at % 2 === 0 && [xy[at], xy[at + 1]].every((dbu) => dbu > 0 && dbu < side);
      return random
        .shuffled([...xy.keys()].filter(isDrawn))
        .slice(0, 1)
        .map((at) => {
          const [x_um, y_um] = [xy[at] + box.left, xy[at + 1] + box.bottom].map((dbu) => dbu * layout.dbuUm);
          return { x_um, y_um, w_um: 0, h_um: 0, isHotspot: true };
        });
    });
  const { entries } = capture(layout, labels, { layers: [layer], sizeUm: 2 });
  const paths = counts.map(() => join(scratchFolder(), 'sample.yaml'));
  for (const [i, count] of counts.entries()) await addPatterns(paths[i], entries.slice(0, count));
  return paths;
}

async function speed() {
  const { path, layer, rules } = TINYGPU;
  const [hundred, thousand] = await librariesOf(TINYGPU, [100, 1000]);
  const runs = {
    '100 patterns': ['--patterns', hundred],
    '1,000 patterns': ['--patterns', thousand],
    '3 range patterns': ['--patterns', join(projectRoot, 'examples/range-patterns.yaml')],
    rules: ['--detector', 'rules'],
    'dual-graph': ['--detector', 'dual-graph'],
  };
  return Object.entries(runs).map(([name, flags]) => {
    let markers = 0;
    const pairs = [1, 2, 3].map(() => [
      JSON.parse(output(shared('tools/yardstick'), path, layer, ...rules)).seconds,
      seconds(() => (markers = batch(path, '--layer', layer, '--jobs', '2', ...flags).report.markers.length)),
    ]);
    const [klayout_s, scan_s] = [0, 1].map((i) => +median(pairs.map((pair) => pair[i])).toFixed(2));
    return {
      name,
      markers,
      klayout_s,
      scan_s,
      ratio: +median(pairs.map(([theirs, ours]) => ours / theirs)).toFixed(2),
    };
  });
}

function planted() {
  return [GCD, ROUTER, RAM32].map(({ file, path, layer, rules }) => {
    const folder = scratchFolder();
    output(shared('tools/plant'), path, layer, ...rules, folder);
    const layout = join(folder, 'layout.oas');
    const { pairs, markers, missed, invented } = compareRules(layout, layer, rules);
    const warnings = batch(layout, '--layer', layer, '--detector', 'dual-graph').report.markers;
    // The scorer counts only errors.
    const asErrors = join(folder, 'graph.json');
    writeFileSync(asErrors, JSON.stringify({ markers: warnings.map((marker) => ({ ...marker, severity: 'error' })) }));
    const { hits, false_alarms } = score(folder, asErrors, 'planted');
    return {
      file,
      pairs,
      markers,
      missed: missed.length,
      invented: invented.length,
      graph: `${hits} / ${false_alarms}`,
    };
  });
}

function graph() {
  return CASES.flatMap((name) => {
    const labelled = labelledCase(name);
    const runs = {
      default: ['--detector', 'dual-graph'],
      trained: ['--model', trainOn(labelled, '--detector', 'dual-graph')],
    };
    return Object.entries(runs).map(([limits, flags]) => {
      const { hits, false_alarms } = score(
        labelled.folder,
        batch(...labelled.testFlags('scan'), ...flags).path,
        'scan',
      );
      return { name, limits, hits, false_alarms };
    });
  });
}

for (const part of [recall, speed, planted, graph]) {
  if (process.argv.length === 2 || process.argv.includes(part.name)) console.table(await part());
}
