// Most benchmarks take too long to run here. They must still fit the code that they call.
import { spawnSync } from 'node:child_process';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { PAGES, textOf } from '../support/doc-commands.js';
import { needs, projectRoot } from '../support/needs.js';

const scripts = Object.entries<string>(JSON.parse(textOf('package.json')).scripts);
const benchmarks = new Map(
  scripts.filter(([name]) => name.startsWith('bench')).map(([name, line]) => [name, /tsx (\S+)/.exec(line)[1]]),
);

/** TypeScript's codes for an unknown name, export or module. Tests have no types, so its other complaints do not count. */
const UNRESOLVED = [2304, 2305, 2307, 2459, 2552, 2724];

test('the manual names every benchmark, and no other', () => {
  const named = PAGES.flatMap((page) => [...textOf(page).matchAll(/npm run (bench[\w:-]*)/g)].map(([, name]) => name));
  assert.equal([...new Set(named)].sort(), [...benchmarks.keys()].sort());
});

test('every name that a benchmark uses exists', () => {
  const files = [...benchmarks.values()].map((file) => join(projectRoot, file));
  const program = ts.createProgram(files, {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
    skipLibCheck: true,
  });
  assert.equal(
    files.filter((file) => !program.getSourceFile(file)),
    [],
  );
  const unresolved = program
    .getSourceFiles()
    .filter(({ fileName }) => relative(projectRoot, fileName).startsWith('test'))
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .filter(({ code }) => UNRESOLVED.includes(code))
    .map(({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
  assert.equal(unresolved, []);
});

function runToEnd(name: string, ...args: string[]) {
  const run = spawnSync(process.execPath, ['--import', 'tsx', benchmarks.get(name), ...args], {
    cwd: projectRoot,
    encoding: 'utf8',
  });
  assert.is(run.status, 0, run.stderr);
  return run.stdout;
}

needs(test, 'time')(
  'bench:large, at a hundredth of its size, reads its files and counts one error for each neck',
  () => {
    assert.match(runToEnd('bench:large', '0.01'), /info large\.gds\.gz.*'20,000 errors'/s);
  },
);

test.run();
