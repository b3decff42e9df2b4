import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../engine/base/random.js';
import { loadProcess, scan } from '../../../../engine/index.js';
import { calibrateOnLabels } from '../../../../engine/workflows/index.js';
import { defaultRecall } from '../../../../engine/workflows/calibrate/labels/from-labels.js';
import { isClearlyLower } from '../../../../engine/workflows/calibrate/labels/limit-fit.js';
import { peaksOf } from '../../../../engine/workflows/calibrate/labels/peaks.js';
import { labelAt } from '../../../support/labelled-wiring.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { scratchFolder } from '../../../support/scratch.js';
import { box, distanceTo, fileOf, flat, LAYER, layoutOf, neck } from '../../../support/wiring.js';

/** In this fab, necks of 54 to 57 nm fail, which the preset passes. Those of 64 nm and more print. */
function necks(seed: number) {
  const random = new Random(seed);
  const places = Array.from({ length: 36 }, (_, i) => ({ x: 2200 * (i % 4), y: 900 * (i >> 2), isHot: i % 3 === 0 }));
  const shapes = places.flatMap(({ x, y, isHot }) =>
    neck(x, y, 260 + 2 * random.below(40), (isHot ? 54 : 64) + 2 * random.below(3)),
  );
  return { places, shapes, hot: places.filter(({ isHot }) => isHot), bytes: flat(shapes) };
}

const [known, fresh] = [necks(1), necks(2)];
const fit = async (labels, more = {}) =>
  calibrateOnLabels({
    mask: { layout: await layoutOf(known.bytes), layer: LAYER },
    labels,
    processes: [],
    jobs: 1,
    ...more,
  });

test('hotspots alone give a file under which new ones fail, and nothing else does', async () => {
  const output = join(scratchFolder(), 'fab.yaml');
  const labels = fileOf(
    ['x_um,y_um,label', ...known.hot.map(({ x, y }) => `${x / 1000},${y / 1000},hotspot`)].join('\n'),
    'known.csv',
  );
  const run = engine(
    'calibrate',
    fileOf(known.bytes),
    '--layer',
    LAYER,
    '--labels',
    labels,
    '--region',
    '-1,-1,8,8',
    '--jobs',
    '1',
    '-o',
    output,
  );
  assert.is(run.status, 0, run.stderr);
  assert.match(run.stdout, /Expect to find \d+ % of new hotspots/);
  assert.match(run.stderr, 'Simulating');

  const scanned = async (name: string) =>
    scan(await layoutOf(fresh.bytes), {
      layers: [LAYER],
      process: await loadProcess(name),
      regionUm: [-1, -1, 8, 8],
      jobs: 1,
    });
  assert.equal(
    (await scanned('arf-immersion')).markers.filter(({ severity }) => severity === 'error'),
    [],
  );
  const { markers, summary } = await scanned(output);
  const isAt = (marker, { x, y }) => distanceTo(marker, x, y) < 300;
  assert.equal(
    fresh.hot.filter((place) => !markers.some((marker) => marker.severity === 'error' && isAt(marker, place))),
    [],
  );
  assert.equal(
    markers.filter((marker) => !fresh.hot.some((place) => isAt(marker, place))),
    [],
  );
  assert.is(summary.layers[0].process.calibration.labels, 12);
});

test('labels that no process separates fit no limits, and every scan with the file says so', async () => {
  const labels = new Random(3).shuffled(known.places).map((place, i) => labelAt(place, i % 2 === 0));
  const processes = [await loadProcess('arf-immersion'), await loadProcess('krf')];
  const { process, warnings } = await fit(labels, { processes, keepsProcess: true });
  assert.match(warnings.join(), 'krf, dark-field cannot print a pitch of 140 nm');
  assert.match(warnings.join(), 'No process ranks these labels well, so nothing was fitted');
  assert.is(process.limits, undefined);
  const { summary } = await scan(await layoutOf(flat()), { layers: [LAYER], process, jobs: 1 });
  assert.match(summary.notes.join(), 'its verdicts are in doubt');
});

test('too few hotspots, or too few clean places, are refused', async () => {
  const hot = known.hot.map((place) => labelAt(place));
  assert.match(await refusal(() => fit(hot.slice(0, 3))), 'has 3 labelled hotspots, and a fit needs 5');
  assert.match(await refusal(() => fit([...hot, labelAt(known.places[1], false)])), 'has 1 clean place');
});

test('a limit that an unlabelled fault eases is told', async () => {
  const bytes = flat([...known.shapes, box(0, 8100, 1000, 8200), box(0, 8236, 1000, 8336)]);
  const { warnings } = await fit(
    known.hot.map((place) => labelAt(place)),
    {
      mask: { layout: await layoutOf(bytes), layer: LAYER },
      processes: [await loadProcess('arf-immersion')],
      tone: 'clear-field',
      keepsProcess: true,
    },
  );
  assert.match(warnings.join(), /which were eased: bridge_nm [\d.]+, from 44.8/);
});

test('the default recall rises with few hotspots, but not into a flood of false alarms', () => {
  // 0.9 + 1.645 · √(0.9 · 0.1 / 100)
  assert.is(
    defaultRecall(100, () => 0),
    0.949,
  );
  assert.is(
    defaultRecall(100, (recall) => (recall > 0.92 ? 1000 : 300)),
    0.919,
  );
  assert.is(
    defaultRecall(10, (recall) => (recall > 0.9 ? 1000 : 300)),
    0.9,
  );
});

test('a small gain that ten hotspots show is not trusted among many rivals, and one that a hundred show is', () => {
  const isTrusted = (count: number) => isClearlyLower(Array(count).fill(1), Array(count).fill(1.1), 7);
  assert.equal([10, 100].map(isTrusted), [false, true]);
});

test('along a line, the peaks are the readings that are worse than both their neighbours', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: -500, max: 500 }), { maxLength: 60 }), (values) => {
      const readings = values.map((value, i) => ({ x: 10 + 2 * i, y: 50, badness: value / 8 }));
      const expected = readings.filter((_, i) => !(values[i - 1] > values[i] || values[i + 1] > values[i]));
      assert.equal(
        peaksOf(readings, 2.5, 0).sort((a, b) => a.x - b.x),
        expected,
      );
    }),
    { seed: 1 },
  );
});

test.run();
