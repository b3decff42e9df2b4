import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Report } from '../../engine/index.js';
import { drawExample, RULES } from '../../examples/make-example.js';
import { distanceTo } from '../reference/wires.js';
import { klayoutJson } from '../support/layout-checks.js';
import { needs, projectRoot } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';

const path = join(projectRoot, 'examples/example.gds');
const { bytes, faults } = drawExample();

test('the committed example is what its script draws', () => {
  assert.ok(readFileSync(path).equals(bytes), 'run npx tsx examples/make-example.ts');
});

needs(test, 'klayout')('the example keeps its width and space rules, with nothing to spare', () => {
  const check = (moreNm: number) =>
    klayoutJson('width_and_space.py', { path, width: `${RULES.widthNm + moreNm}`, space: `${RULES.spaceNm + moreNm}` });
  const [atRules, stricter] = [check(0), check(1)];
  assert.equal([atRules.width, atRules.space], [0, 0]);
  assert.ok(stricter.width > 0 && stricter.space > 0);
});

test('a scan finds each fault of the example, no other error, and few warnings', () => {
  const reportPath = join(scratchFolder(), 'example.json');
  const run = engine('batch', path, '--layer', '1/0', '--jobs', '1', '-o', reportPath);
  assert.is(run.status, 1, run.stderr);
  const { markers, summary }: Report = JSON.parse(readFileSync(reportPath, 'utf8'));
  const errors = markers.filter(({ severity }) => severity === 'error');
  const errorsAt = faults.map(({ shape }) =>
    errors.filter(({ x_um, y_um }) => distanceTo(shape, [1000 * x_um, 1000 * y_um]) <= RULES.spaceNm),
  );
  faults.forEach(({ kind }, i) =>
    assert.ok(
      errorsAt[i].some((marker) => marker.kind === kind),
      `the ${kind} is found`,
    ),
  );
  assert.equal(
    errors.filter((marker) => !errorsAt.flat().includes(marker)),
    [],
  );
  assert.ok(summary.warnings <= faults.length, `${summary.warnings} warnings`);
});

test('npm start finds three errors, writes the markers, says how to open them, and exits 0', () => {
  const written = join(projectRoot, 'out/example.lyrdb');
  rmSync(written, { force: true });
  const run = spawnSync('npm', ['start'], { cwd: projectRoot, encoding: 'utf8' });
  assert.is(run.status, 0, run.stderr);
  assert.match(run.stdout, '3 errors and 0 warnings');
  assert.match(run.stdout, 'klayout examples/example.gds -m out/example.lyrdb');
  assert.ok(existsSync(written));
});

test.run();
