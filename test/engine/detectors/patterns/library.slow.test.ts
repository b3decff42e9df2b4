import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { addPatterns } from '../../../../engine/detectors/patterns/library.js';
import { loadPatterns, loadWaivers } from '../../../../engine/index.js';
import { libraryOf } from '../../../support/cell-grid.js';
import { projectRoot } from '../../../support/needs.js';
import { refusal } from '../../../support/refusal.js';
import { AWKWARD_NAMES } from '../../../support/reports.js';
import { scratchFolder } from '../../../support/scratch.js';
import { fileOf } from '../../../support/wiring.js';

const bar = (name: string, length = 0.1) => ({
  name,
  layer: '1/0',
  window: [-1, -1, 1, 1],
  shapes: [[0, 0, length, 0.05]],
});
const namesIn = async (path: string) => (await loadPatterns(path)).patterns.map(({ entry }) => entry.name);
const SQUARE = [
  { length: 'a.width', min: 0.1, max: 0.2 },
  { length: 'a.height', min: 0.1, max: 0.2 },
];
const ranged = (...ranges: object[]) => ({ name: 'my-pattern', layer: '1/0', rectangles: ['a'], ranges });

for (const [pattern, cause] of [
  [ranged({ length: 'a.width', min: 0.2, max: 0.1 }), 'its min of 0.2 is above its max of 0.1'],
  [
    ranged(...SQUARE, { length: 'a.left - a.right', max: -0.3 }),
    'impossible: the ranges before it allow only from -0.2 to -0.1',
  ],
  [ranged(...SQUARE, { length: 'a.width + a.height', min: 0.41 }), 'impossible'],
  [
    ranged(...SQUARE, { length: 'a.width + a.height', min: 0.39 }, { length: 'a.width - a.height', min: 0.05 }),
    'impossible',
  ],
  [ranged({ length: 'a.width', is: 0 }), 'impossible'],
  [ranged(SQUARE[0]), 'nothing keeps a.top - a.bottom below'],
  [ranged({ length: 'a.left', is: 0 }), 'is a place'],
  [ranged({ length: 'b.width', is: 1 }), 'b, which is no rectangle'],
  [ranged({ length: 'a.width / 2', is: 1 }), 'is not a length'],
  [ranged({ length: 'a.width', min: 1, max: 2, optimal: 3 }), 'does not hold its optimal value'],
  [{ ...ranged(...SQUARE), open: ['left', 'right', 'top', 'bottom'] }, 'no edge to match'],
  [{ ...ranged(...SQUARE), tolerance: 0.1 }, 'Keep one kind'],
  [{ ...bar('my-pattern'), tolerance: 0.03 }, 'leave no edge to match'],
  [{ ...bar('my-pattern'), shapes: [[-2, -2, 2, 2]] }, 'no corner'],
  [{ ...bar('my-pattern'), shapes: [[5, 5, 6, 6]] }, 'no shape in its window'],
  [{ ...bar('my-pattern'), window: [-500, -500, 500, 500] }, 'limit of 100 µm'],
  [{ ...bar('my-pattern'), window: [1, 1, 0, 0] }, 'left < right'],
  [{ ...bar('my-pattern'), tolerence: 0.01 }, 'tolerance'],
] as const) {
  test(`a pattern is refused by its name: ${cause}`, async () => {
    const message = await refusal(() => libraryOf(bar('sound'), pattern));
    assert.match(message, /patterns\.yaml: line 1: patterns\[1\].* \(my-pattern\): /);
    assert.match(message, cause);
  });
}

test('a newer format and a repeated name are refused', async () => {
  assert.match(await refusal(() => loadPatterns(fileOf('format: 2\npatterns: []', 'a.yaml'))), 'Update the engine');
  assert.match(await refusal(() => libraryOf(bar('a'), bar('a', 0.2))), 'an earlier pattern has that name');
});

test('adding keeps the text that was there, stores equals once, and renames on a clash', async () => {
  const held =
    '# Ours.\r\nformat: 1\r\npatterns:\r\n  - name: a # since May\r\n    layer: 1/0\r\n    window: [-1, -1, 1, 1]\r\n    shapes:\r\n      - [0, 0, 0.10, 0.05]\r\n';
  const path = fileOf(held, 'known.yaml');
  const turnedAndCut = {
    ...bar('b'),
    shapes: [
      [-0.05, 0, 0, 0.04],
      [-0.05, 0.03, 0, 0.1],
    ],
  };
  const { known, notes } = await addPatterns(path, [
    turnedAndCut,
    bar('a', 0.2),
    ...AWKWARD_NAMES.map((name, i) => bar(name.slice(0, 200), 0.3 + i / 100)),
  ]);
  assert.equal([known, notes.length], [1, 1]);
  assert.ok(readFileSync(path, 'utf8').startsWith(held));
  assert.equal(await namesIn(path), ['a', 'a-2', ...AWKWARD_NAMES.map((name) => name.slice(0, 200))]);
});

test('a file that is not a sound library is left as it is', async () => {
  for (const content of [
    'patterns: [{name: a',
    'format: 1\nwaivers: []\n',
    Buffer.from('# caf\xe9\npatterns: []\n', 'latin1'),
  ]) {
    const path = fileOf(content, 'known.yaml');
    assert.match(await refusal(() => addPatterns(path, [bar('a')])), 'known.yaml');
    assert.equal([readFileSync(path), readdirSync(dirname(path))], [Buffer.from(content), ['known.yaml']]);
  }
});

test('what could not be read again is not added', async () => {
  const path = fileOf('patterns: []', 'known.yaml');
  assert.match(await refusal(() => addPatterns(path, [bar('caf\ufffd')])), 'nothing was added');
  assert.equal(await namesIn(path), []);
});

test('the examples in the docs load', async () => {
  for (const [page, load] of [
    ['patterns', loadPatterns],
    ['waivers', loadWaivers],
  ] as const) {
    const examples = [...readFileSync(join(projectRoot, `docs/${page}.md`), 'utf8').matchAll(/```yaml\n(.*?)```/gs)];
    assert.ok(examples.length > 0);
    for (const [, text] of examples) assert.is((await load(fileOf(text, 'example.yaml')))[page].length, 1);
  }
});

const KINDS = {
  patterns: {
    add: `addPatterns(path, [{ name, layer: '1/0', window: [-1, -1, 1, 1], shapes: [[0, 0, 0.1 + i / 1000, 0.01 + writer / 100]] }])`,
    read: namesIn,
  },
  waivers: {
    add: `addWaivers(path, [{ reason: 'why', layer: '1/0', kind: 'pinch', class: name, severity: 'error' }])`,
    read: async (path: string) => (await loadWaivers(path)).waivers.map((waiver) => waiver.class),
  },
};

/** A process that adds one item after another, and prints each name once it is stored. */
function startWriter(add: string, path: string, writer: number, count: number) {
  const built = (area: string) => JSON.stringify(join(projectRoot, 'dist/engine', area, 'index.js'));
  const program = `const { addPatterns } = await import(${built('detectors')});
    const { addWaivers } = await import(${built('report')});
    const [path, writer] = [process.argv[1], ${writer}];
    for (let i = 0; i < ${count}; i++) { const name = writer + '-' + i; await ${add}; console.log(name); }`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program, path], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  return { child, stored: once(child, 'close').then(() => printed.split('\n').slice(0, -1)) };
}

for (const [kind, { add, read }] of Object.entries(KINDS)) {
  test(`writers that meet lose no ${kind}`, async () => {
    const path = join(scratchFolder(), 'shared.yaml');
    const stored = (await Promise.all([1, 2, 3].map((writer) => startWriter(add, path, writer, 25).stored))).flat();
    assert.is(stored.length, 75);
    assert.equal((await read(path)).sort(), stored.sort());
    assert.equal(readdirSync(dirname(path)), ['shared.yaml']);
  });

  test(`a writer that is killed loses no ${kind}, and its lock does not stop the next`, async () => {
    const path = join(scratchFolder(), 'shared.yaml');
    const stored = [];
    for (const writer of [1, 2, 3]) {
      const { child, stored: own } = startWriter(add, path, writer, 800);
      await once(child.stdout, 'data');
      await sleep(17 * writer);
      child.kill('SIGKILL');
      stored.push(...(await own));
      const held = await read(path);
      assert.ok(stored.length >= writer);
      assert.equal(
        stored.filter((name) => !held.includes(name)),
        [],
      );
      // As if it had died with the lock, a minute ago.
      mkdirSync(`${path}.lock`, { recursive: true });
      utimesSync(`${path}.lock`, Date.now() / 1000 - 60, Date.now() / 1000 - 60);
    }
  });
}

test.run();
