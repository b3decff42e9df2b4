import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs, projectRoot } from '../support/needs.js';
import { output } from '../support/programs.js';

const withPython = needs(test, 'python');
const folder = join(projectRoot, 'macros/python');
const modules = readdirSync(join(folder, 'klayout_hotspots')).filter((name) => name.endsWith('.py'));
const python = (lines: string[], ...args: string[]) =>
  JSON.parse(output('python3', '-B', '-c', lines.join('\n'), ...args));

/** The modules that the grammar of Python 3.`minor` refuses. */
const refusedBy = (minor: number) =>
  python(
    [
      'import ast, json, pathlib, sys',
      'refused = []',
      'for name in sys.argv[2:]:',
      '    try:',
      `        ast.parse(pathlib.Path(sys.argv[1], name).read_bytes(), feature_version=(3, ${minor}))`,
      '    except SyntaxError:',
      '        refused.append(name)',
      'print(json.dumps(refused))',
    ],
    join(folder, 'klayout_hotspots'),
    ...modules,
  );

/** Starts the plugin as KLayout does, with a stand-in for `pya`. Gives its messages and the modules that it loaded. */
const startedUnder = (version: string, setUp = '') =>
  python(
    [
      'import json, sys',
      'from unittest.mock import MagicMock',
      'pya = sys.modules["pya"] = MagicMock()',
      'sys.path.insert(0, sys.argv[1])',
      `sys.version_info = (${version.replace('.', ', ')}, 0, "final", 0)`,
      setUp,
      'import klayout_hotspots',
      'klayout_hotspots.start()',
      'texts = [call[0][0] for call in pya.QMessageBox().setText.call_args_list]',
      'loaded = [name.split(".")[1] + ".py" for name in sys.modules if name.startswith("klayout_hotspots.")]',
      'print(json.dumps({"texts": texts, "loaded": sorted(loaded)}))',
    ],
    folder,
  );

withPython('the entry module parses under the oldest grammar that Python can check, and is ASCII as 2.7 needs', () => {
  const refused = refusedBy(4);
  assert.ok(refused.includes('tasks.py') && !refused.includes('__init__.py'));
  assert.match(readFileSync(join(folder, 'klayout_hotspots/__init__.py'), 'latin1'), /^[\n -~]+$/);
});

withPython('every module parses under the stated minimum, 3.8, which mypy checks too', () => {
  assert.equal(refusedBy(8), []);
  assert.match(readFileSync(join(projectRoot, 'mypy.ini'), 'utf8'), 'python_version = 3.8\n');
});

withPython('an older Python gets one message, and no other module is imported', () => {
  for (const version of ['2.7', '3.6', '3.7']) {
    const { texts, loaded } = startedUnder(version);
    assert.equal([texts.length, loaded], [1, []]);
    assert.match(texts[0], `needs Python 3.8 or later, and this KLayout has Python ${version}.`);
  }
});

withPython('an older Python is silent in batch mode, and Python 3.8 loads every module', () => {
  const batchMode = 'pya.Application.instance().main_window.return_value = None';
  assert.equal(startedUnder('3.6', batchMode), { texts: [], loaded: [] });
  assert.equal(startedUnder('3.8'), { texts: [], loaded: modules.filter((name) => name !== '__init__.py').sort() });
});

test.run();
