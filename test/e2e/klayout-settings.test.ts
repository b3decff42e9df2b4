import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertSameAsBatch, faultyFile, itemsOf } from '../support/editor-layouts.js';
import { startEditor, until, type Editor } from '../support/editor.js';
import { needs } from '../support/needs.js';
import { fileOf } from '../support/wiring.js';

/** Fills in the dialog, clicks OK, and returns its complaint if it stays open. */
const enter = (editor: Editor, layers: string, process: string, deck = '') =>
  editor.run(`click('settings')`, `submit('settings', **${JSON.stringify({ layers, process, deck })})`);

needs(
  test,
  'klayout',
  'xvfb',
)('settings are checked, used, and remembered after a restart', async () => {
  const path = faultyFile();
  const first = await startEditor();
  assert.match(await enter(first, 'metal', 'Automatic'), '"metal" is not a layer');
  assert.match(await enter(first, '', 'arf-dry'), 'neither a preset nor a file');
  assert.match(await enter(first, '', 'Automatic', 'absent.yaml'), 'is not a file');
  assert.is(await enter(first, ' 1 / 0; 1/0', 'arf-immersion-80'), null);
  await first.quit();

  const editor = await startEditor({ home: first.home });
  await editor.open(path);
  await editor.scan();
  assertSameAsBatch(await itemsOf(editor), path, '--layer', '1/0', '--process', 'arf-immersion-80');
  assert.equal(
    await editor.run(
      `click('settings')`,
      `widget('settings', 'layers').text, widget('settings', 'process').currentText`,
    ),
    ['1/0', 'arf-immersion-80'],
  );

  const deck = fileOf('format: 1\nlayers:\n  - layer: 1/0\n    process: arf-immersion\n', 'my déck.yaml');
  assert.is(await editor.run(`browse('settings', 'deck', ${JSON.stringify(deck)})`), deck);
  assert.is(await enter(editor, '', 'Automatic', deck), null);
  await editor.scan();
  assertSameAsBatch(await itemsOf(editor), path, '--deck', deck);
  await editor.run(`click('show_why')`);
  await until(() => editor.run('overlay_centre()'));

  await enter(editor, '', 'Automatic', fileOf('format: 1\nlayres: []\n', 'typo.yaml'));
  assert.match((await editor.scan()).message, /not checked.*typo.yaml/s);
  await editor.kill();
});

test.run();
