// The calibration figures of docs/results.md. Needs KLayout, SciPy and the data. Arguments choose among the parts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../engine/base/random.js';
import { presetRecipe } from '../../engine/litho/process/presets.js';
import { areaUnderRoc } from '../../engine/report/index.js';
import { writeProcessFile } from '../reference/trial.js';
import { batch, labelledCase, trainOn, type LabelledCase } from '../support/benchmarks.js';
import {
  calibrated,
  calibratedOnContours,
  clipVerdicts,
  contourError,
  contourFolders,
  OWN_OPC,
  scoreWith,
} from '../support/calibrations.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';

function contours() {
  const rows = contourFolders().map((name) => {
    const { path, figures, seconds } = calibratedOnContours(name);
    const [given, own] = [['--mask-layer', '2/0'], OWN_OPC].map((flags) => clipVerdicts(name, path, ...flags));
    return { name, ...contourError(name, path), expected_mean_nm: figures.held_out.mean_nm, seconds, given, own };
  });
  const mean = (key: string) => +(rows.reduce((sum, row) => sum + row[key], 0) / rows.length).toFixed(2);
  const columns = ['median_nm', 'mean_nm', 'expected_mean_nm', 'seconds'];
  console.table(
    [...rows, { name: 'mean', ...Object.fromEntries(columns.map((key) => [key, mean(key)])) }],
    ['name', ...columns],
  );
  const [given, own] = ['given', 'own'].map((mask) => rows.flatMap((row) => row[mask]));
  console.table(
    Object.entries({ 'finished mask': given, 'own OPC': own }).flatMap(([mask, all]) =>
      [true, false].map((isBroken) => {
        const clips = all.filter((clip) => clip.isBroken === isBroken);
        const count = (key: string) => clips.filter((clip) => clip[key]).length;
        return {
          mask,
          isBroken,
          clips: clips.length,
          'with an error': count('hasError'),
          'with a break': count('hasBreak'),
        };
      }),
    ),
  );
  const agreeing = given.filter(({ hasError }, i) => hasError === own[i].hasError);
  console.log(`The two masks get the same verdict on ${agreeing.length} of ${given.length} clips.`);
  console.log(
    'Broken, with no error:',
    given.filter((one) => one.isBroken && !one.hasError).map(({ clip }) => clip),
  );
}

const labelsOf = (name: string, rule: string) => () => {
  const labelled = labelledCase(name);
  const { path, figures, seconds } = calibrated(...labelled.trainFlags);
  const { hotspots, hits, false_alarms, markers_per_hit } = scoreWith(labelled, ['--process', path], rule);
  const { recall, held_out_recall, measures, candidates } = figures;
  console.log({
    name,
    chosen: candidates[0].optics,
    measures,
    recall,
    held_out_recall,
    expected_false_alarms: figures.false_alarms,
  });
  console.table([{ name, rule, hotspots, hits, false_alarms, markers_per_hit, seconds }]);
};

/** The rows of a case's training labels, and a way to write some of them. */
function trainingRows({ trainFlags }: LabelledCase) {
  const [header, ...rows] = readFileSync(trainFlags.at(-1), 'utf8').trim().split(/\r?\n/);
  const [hot, clean] = [true, false].map((isHot) => rows.filter((row) => row.endsWith(',hotspot') === isHot));
  return { hot, clean, fileWith: (some: string[]) => fileOf([header, ...some, ''].join('\n'), 'labels.csv') };
}

/** On the training halves: every hotspot, and 300 clean sites. */
function immersionPresets() {
  const rows = ['iccad2012-b1', 'iccad2012-b5'].flatMap((name) => {
    const labelled = labelledCase(name);
    const { hot, clean, fileWith } = trainingRows(labelled);
    const sites = fileWith([...hot, ...new Random(1).shuffled(clean).slice(0, 300)]);
    const bare = writeProcessFile(
      { ...presetRecipe('arf-immersion'), defocusNm: 40 },
      join(scratchFolder(), 'bare.json'),
    );
    return Object.entries({
      'arf-immersion': 'arf-immersion',
      'at ±40 nm': bare,
      'arf-immersion-sraf': 'arf-immersion-sraf',
    }).map(([preset, file]) => {
      const { report } = batch(
        ...labelled.trainFlags.slice(0, -2),
        '--sites',
        sites,
        '--process',
        file,
        '--weak-spots',
        '0',
      );
      const scores = report.sites.map(({ score }) => score);
      return { name, preset, auc: +areaUnderRoc(scores.slice(0, hot.length), scores.slice(hot.length)).toFixed(3) };
    });
  });
  console.table(rows);
}

/** Both get the same ten hotspots, and all the clean labels. */
function tenHotspots() {
  const whole = labelledCase('iccad2012-b1');
  const { hot, clean, fileWith } = trainingRows(whole);
  for (const draw of [1, 2, 3, 4, 5]) {
    const path = fileWith([...new Random(draw).shuffled(hot).slice(0, 10), ...clean]);
    const few = { ...whole, trainFlags: whole.trainFlags.with(-1, path) };
    const hitsWith = (...flags: string[]) => scoreWith(few, [...flags, '--weakest', '3000'], 'ranked', '500').hits;
    const { path: fitted, figures } = calibrated(...few.trainFlags);
    console.log({
      draw,
      calibrated: hitsWith('--process', fitted),
      dense: hitsWith('--model', trainOn(few)),
      chosen: figures.candidates[0].optics,
    });
  }
}

const PARTS = {
  contours,
  case2: labelsOf('iccad2016-case2', 'points'),
  case3: labelsOf('iccad2016-case3', 'points'),
  b1: labelsOf('iccad2012-b1', 'inner'),
  b5: labelsOf('iccad2012-b5', 'inner'),
  ten: tenHotspots,
  presets: immersionPresets,
};
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) PARTS[part]();
