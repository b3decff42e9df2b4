// The shape that docs/architecture.md draws.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { projectRoot } from './support/needs.js';

type Imports = Map<string, string[]>;

/** Those of types count too. */
function importsOfSource(): Imports {
  const files = ['cli', 'engine', 'lyrdb-export', 'plugin-bridge'].flatMap((folder) =>
    readdirSync(join(projectRoot, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => join(folder, file)),
  );
  const importsOf = (file: string) =>
    ts
      .preProcessFile(readFileSync(join(projectRoot, file), 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => join(dirname(file), fileName.replace(/(\.js)?$/, '.ts')));
  return new Map(files.map((file) => [file, importsOf(file)]));
}

function cyclesIn(imports: Imports): string[] {
  const [visited, cycles] = [new Set<string>(), [] as string[]];
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const next of imports.get(file)) visit(next, [...path, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

test('no file imports itself, by way of others', () => {
  const imports = importsOfSource();
  assert.equal(cyclesIn(imports), []);
  imports.get(join('engine/base/geometry/box.ts')).push(join('engine/litho/index.ts'));
  assert.ok(cyclesIn(imports).length > 0, 'a cycle that is put in is found');
});

test('the lint rule refuses an import from above, or past an entry point', async () => {
  const eslint = new ESLint({
    cwd: projectRoot,
    overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
    ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
  });
  for (const [filePath, from, isAllowed] of [
    ['engine/scan/run/a.ts', '../../litho/index.js', true],
    ['engine/scan/run/a.ts', '../../base/geometry/box.js', true],
    ['engine/scan/run/a.ts', '../../litho/exposure.js', false],
    ['engine/scan/run/a.ts', '../../detectors/physics/physics.js', false],
    ['engine/litho/a.ts', '../detectors/index.js', false],
    ['engine/base/a.ts', '../layout/index.js', false],
    ['engine/report/a.ts', '../../lyrdb-export/write.js', false],
    ['engine/detectors/rules/a.ts', '../physics/physics.js', false],
    ['engine/detectors/learned/methods/fuzzy/a.ts', '../dense/dense.js', false],
    ['engine/detectors/learned/methods/fuzzy/a.ts', '../../frameworks/classical/method.js', true],
    ['engine/detectors/learned/frameworks/clips/a.ts', '../../methods/dct-cnn/network.js', false],
    ['cli/a.ts', '../engine/scan/index.js', true],
    ['cli/a.ts', '../engine/scan/scan.js', false],
  ] as const) {
    const [{ messages }] = await eslint.lintText(`import '${from}';\n`, { filePath });
    assert.equal(
      messages.map(({ ruleId }) => ruleId),
      isAllowed ? [] : ['no-restricted-imports'],
      `${filePath} from ${from}`,
    );
  }
});

test.run();
