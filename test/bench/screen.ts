// What the default scan and `--screen` find of what `--exhaustive` finds. Words choose the groups. Needs KLayout and the data.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { loadDeck, readLayout } from '../../engine/index.js';
import { Workers } from '../../engine/scan/run/workers.js';
import { scanWith } from '../../engine/scan/scan.js';
import { TRIALS } from '../reference/fault-trials.js';
import { drawSheet, sheetsOf } from '../reference/random-trial.js';
import { drawTrial } from '../reference/trial.js';
import { GCD, labelledCase, RAM32, ROUTER, SRAMBANK, TINYGPU } from '../support/benchmarks.js';
import { shared } from '../support/needs.js';
import { output } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';

const filesIn = (folder: string) => readdirSync(shared(folder)).map((file) => shared(folder, file));

const GROUPS = {
  async *real() {
    // A layer with checks between layers is never screened.
    const deck = await loadDeck(fileOf('stack: none\n', 'deck.yaml'));
    for (const path of [...filesIn('data/layouts'), ...filesIn('data/more-layouts')]) {
      // The photonics chip has no map, and is all curves.
      if (path.includes('photonics')) continue;
      const large = [TINYGPU, RAM32, SRAMBANK].find((real) => real.path === path);
      yield { name: basename(path), layout: await readLayout(path), deck, layers: large && [large.layer] };
    }
  },
  async *planted() {
    for (const { file, path, layer, rules } of [GCD, ROUTER, RAM32]) {
      const folder = scratchFolder();
      output(shared('tools/plant'), path, layer, ...rules, folder, '1');
      yield { name: file, layout: await readLayout(join(folder, 'layout.oas')), layers: [layer] };
    }
  },
  async *labelled() {
    for (const name of ['iccad2012-b1', 'iccad2012-b5', 'iccad2016-case2', 'iccad2016-case3']) {
      const { layer, test } = labelledCase(name);
      yield {
        name,
        layout: await readLayout(shared('data/benchmarks', name, test.layout)),
        layers: [layer],
        regionUm: test.region,
      };
    }
  },
  async *'drc-clean'() {
    for (const trial of TRIALS) {
      const { layoutPath, process } = await drawTrial(trial, 2, scratchFolder());
      const rules = { minWidthUm: trial.widthNm / 1000, minSpaceUm: trial.spaceNm / 1000 };
      yield {
        name: `${trial.seed} ${trial.preset}`,
        layout: await readLayout(layoutPath),
        layers: ['1/0'],
        process,
        ...rules,
      };
    }
  },
  async *random() {
    for (const sheet of sheetsOf(201, 60)) {
      const { layout, deck } = await drawSheet(sheet);
      yield { name: `${sheet.preset} ${sheet.tone}`, layout, deck };
    }
  },
};

const placesOf = ({ markers }, wanted: string) =>
  markers
    .filter(({ severity }) => severity === wanted)
    .map(({ layer, kind, x_um, y_um }) => `${layer} ${kind} ${x_um} ${y_um}`);
const FINDINGS = {
  errors: (report) => placesOf(report, 'error'),
  warnings: (report) => placesOf(report, 'warning'),
  'weak classes': ({ weak_spots }) => weak_spots.map((spot) => `${spot.layer} ${spot.class}`),
};

const workers = new Workers(2);
const words = process.argv.slice(2);
const totals = {};
for (const [group, cases] of Object.entries(GROUPS)) {
  if (words.length > 0 && !words.includes(group)) continue;
  for await (const { name, layout, ...options } of cases()) {
    const scan = (mode: object) => scanWith(layout, { ...options, ...mode, workers });
    const [exhaustive, plain, screened] = [
      await scan({ isExhaustive: true }),
      await scan({}),
      await scan({ screen: true }),
    ];
    const sum = (countOf) => screened.summary.layers.reduce((count, layer) => count + (countOf(layer) ?? 0), 0);
    const row = {
      windows: sum(({ windows }) => windows),
      cleared: sum(({ screen }) => screen?.cleared),
      'sample disagrees': sum(({ screen }) => screen?.disagreed),
    };
    for (const [what, findings] of Object.entries(FINDINGS)) {
      const among = (found: Set<string>) => findings(exhaustive).filter((one) => found.has(one)).length;
      row[what] = findings(exhaustive).length;
      row[`${what}, default`] = among(new Set(findings(plain)));
      row[`${what}, screen`] = among(new Set(findings(screened)));
    }
    console.log(`${group}, ${name}: ${Object.values(row).join(' ')}`);
    for (const [column, count] of Object.entries(row))
      (totals[column] ??= {})[group] = (totals[column][group] ?? 0) + count;
  }
}
await workers.close();
console.table(totals);
