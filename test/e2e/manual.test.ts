// Runs the manual's commands as they are written, on the example. Only their training is made shorter, and of fewer detectors.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse } from 'yaml';
import { blocksOf, commandsOf, fillWithExample, PAGES, textOf } from '../support/doc-commands.js';
import { needs, projectRoot } from '../support/needs.js';
import { enginePath } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';

const folder = scratchFolder();
const bin = join(folder, 'bin');
const env = { ...process.env, PATH: `${bin}:${process.env.PATH}`, KLAYOUT_HOME: join(folder, 'home') };
const shell = (line: string) => spawnSync('sh', ['-c', line], { cwd: folder, env, encoding: 'utf8', timeout: 600_000 });
const script = (path: string, text: string) => writeFileSync(path, text, { mode: 0o755 });

test.before(async () => {
  await fillWithExample(folder);
  mkdirSync(bin);
  script(join(bin, 'engine'), `#!/bin/sh\nexec "${process.execPath}" "${enginePath}" "$@"\n`);
  script(join(bin, 'my-simulator'), '#!/bin/sh\ncase $3 in *[147]) exit 1;; esac\n');
  script(
    join(folder, 'label.sh'),
    blocksOf('docs/sampling.md', 'sh').find((block) => block.startsWith('#!')),
  );
  writeFileSync(join(folder, 'signoff.yaml'), blocksOf('docs/decks.md', 'yaml')[0]);
  shell('engine calibrate --measurements examples/measurements.csv -o our-fab.yaml; cp our-fab.yaml fab.yaml');
  shell('engine batch chip.oas -o chip.json');
  for (const name of ['yesterday.json', 'today.json']) copyFileSync(join(folder, 'chip.json'), join(folder, name));
});

const SHORTER: [RegExp, string][] = [
  [/engine compare (?!.*--detector)/, ' --effort 0.01 --detector fuzzy --detector dual-graph'],
  [/engine (train|compare) /, ' --effort 0.01'],
  [/engine generate like /, ' --steps 20 --count 20'],
];
/** slurm.test.ts runs this one, on a cluster. */
const needsFarm = (line: string) => line.includes('--scheduler');

const done = new Set<string>();
for (const page of PAGES) {
  const lines = commandsOf(page)
    .map((line) => line.replace(/^npx /, ''))
    .filter((line) => !needsFarm(line) && !done.has(line));
  for (const line of lines) done.add(line);
  if (lines.length === 0) continue;
  test(`the commands of ${page} run`, () => {
    for (const line of lines) {
      const run = shell(line + (SHORTER.find(([pattern]) => pattern.test(line))?.[1] ?? ''));
      assert.ok(
        run.status === 0 || (run.status === 1 && /engine (batch|merge|fix) /.test(line)),
        `${line}\n${run.stderr}`,
      );
    }
  });
}

test("the CI job's scan fails the example, and the sign-off script tells a failure from a run that checked nothing", () => {
  const { run: line } = parse(textOf('examples/ci-job.yml')).jobs.hotspots.steps.find(({ name }) => name === 'Scan');
  assert.is(shell(line.replace('npx --no klayout-hotspots', 'engine')).status, 1);
  const gate = (layout: string) => [
    shell(`examples/sign-off.sh ${layout} examples/deck.yaml gate`).status,
    existsSync(join(folder, 'gate/hotspots.json')),
  ];
  assert.equal(
    [gate('examples/example.gds'), gate('absent.gds')],
    [
      [1, true],
      [2, false],
    ],
  );
});

test('every link leads to a file and a heading', () => {
  const anchorsOf = (text: string) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const path = join(projectRoot, file ? join(dirname(page), file) : page);
        return !existsSync(path) || (anchor !== undefined && !anchorsOf(readFileSync(path, 'utf8')).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.equal(broken, []);
});

/** Whether a process has started a program: the engine, KLayout or a tool of the data. */
function hasStartedWork(pid: number) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return children.some((child) =>
    /cli\/main\.js|klayout/.test(spawnSync('cat', [`/proc/${child}/cmdline`], { encoding: 'utf8' }).stdout),
  );
}

needs(
  test,
  'klayout',
  'xvfb',
  'chromium',
  'data',
)('each benchmark that the manual names starts on its first case', async () => {
  const { scripts } = JSON.parse(textOf('package.json'));
  const named = new Set(
    PAGES.flatMap((page) => [...textOf(page).matchAll(/npm run (bench[\w:-]*)/g)].map(([, name]) => name)),
  );
  assert.equal(
    [...named].sort(),
    Object.keys(scripts)
      .filter((name) => name.startsWith('bench'))
      .sort(),
  );
  for (const name of named) {
    const file = /tsx (\S+)/.exec(scripts[name])[1];
    const options = { cwd: projectRoot, detached: true, env: { ...process.env, TMPDIR: scratchFolder() } };
    const bench = spawn(
      process.execPath,
      ['--import', 'tsx', file, ...(name === 'bench:large' ? ['0.01'] : [])],
      options,
    );
    let said = '';
    bench.stderr.on('data', (text) => (said += text));
    const ended = once(bench, 'exit');
    // Some work within their own process at first.
    for (let waits = 0; waits < 40 && bench.exitCode === null && !hasStartedWork(bench.pid); waits++) await sleep(100);
    // A wrong flag or a missing file would end it by now.
    await Promise.race([ended, sleep(1500)]);
    const { exitCode } = bench;
    if (exitCode === null) process.kill(-bench.pid, 'SIGKILL');
    await ended;
    assert.ok(!exitCode, `${name}: ${said}`);
  }
});

test.run();
