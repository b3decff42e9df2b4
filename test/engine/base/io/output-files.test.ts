import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkWritable, writeWhole } from '../../../../engine/base/io/output-files.js';
import { projectRoot } from '../../../support/needs.js';
import { refusal } from '../../../support/refusal.js';
import { scratchFolder } from '../../../support/scratch.js';

/** A folder that holds the file `old`. */
function folderWithOld() {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, 'old'), 'before');
  return {
    at: (name: string) => `${folder}/${name}`,
    names: () => fs.readdirSync(folder).sort(),
    read: (name: string) => fs.readFileSync(join(folder, name), 'utf8'),
  };
}

test('checking leaves nothing behind and changes nothing', () => {
  const { at, names, read } = folderWithOld();
  checkWritable([at('old'), at('new'), at('n'.repeat(255))], [at('absent')]);
  assert.equal([names(), read('old')], [['old'], 'before']);
});

test('an output that cannot be a file is refused with the cause', async () => {
  const { at } = folderWithOld();
  execFileSync('mkfifo', [at('pipe')]);
  fs.symlinkSync('loop', at('loop'));
  for (const [path, cause] of [
    [at('absent/out'), 'there is no folder'],
    [at('old/out'), /not a folder|no folder/],
    [at('.'), 'it is a folder'],
    [at('new/'), 'it is a folder'],
    [at('pipe'), 'pipe'],
    [at('loop'), 'loop'],
    [at('n'.repeat(300)), 'too long'],
    ['', 'empty'],
  ] as const) {
    assert.match(await refusal(() => checkWritable([path], [])), cause);
  }
});

test('an input or another output is recognised under any name', async () => {
  const { at } = folderWithOld();
  fs.symlinkSync('old', at('soft'));
  fs.linkSync(at('old'), at('hard'));
  fs.symlinkSync('.', at('here'));
  fs.symlinkSync('new', at('dangling'));
  for (const name of ['old', 'soft', 'hard', 'here/old']) {
    assert.match(await refusal(() => checkWritable([at(name)], [at('old')])), 'overwrite the input');
  }
  for (const name of ['new', 'here/new', 'dangling']) {
    assert.match(await refusal(() => checkWritable([at('new'), at(name)], [])), 'same file');
  }
});

test('text and bytes are written in order', async () => {
  const { at, names, read } = folderWithOld();
  const long = 'é'.repeat(300_000);
  await writeWhole([
    { path: at('old'), content: ['a', Uint8Array.of(66), long, 'c'] },
    { path: at('empty'), content: [] },
  ]);
  assert.ok(read('old') === `aB${long}c`);
  assert.equal([names(), read('empty')], [['empty', 'old'], '']);
});

test('links are written through, and a file keeps its mode', async () => {
  const { at, read } = folderWithOld();
  fs.chmodSync(at('old'), 0o662);
  fs.symlinkSync('old', at('link'));
  fs.symlinkSync('new', at('dangling'));
  await writeWhole(['link', 'dangling'].map((name) => ({ path: at(name), content: [name] })));
  assert.equal([read('old'), read('new'), fs.readlinkSync(at('link'))], ['link', 'dangling', 'old']);
  assert.is(fs.statSync(at('old')).mode & 0o777, 0o662);
});

/** Writes `old`, `new` and `last`, calls `midway` inside the last, and returns what was thrown. */
function writeInterrupted(at: (name: string) => string, midway: () => void, signal?: AbortSignal) {
  function* last() {
    yield 'x'.repeat(1 << 20);
    midway();
    yield 'y';
  }
  const files = ['old', 'new'].map((name) => ({ path: at(name), content: ['after'] }));
  return writeWhole([...files, { path: at('last'), content: last() }], signal).catch((error) => error);
}

test('a failure in the last file leaves everything as it was', async () => {
  const { at, names, read } = folderWithOld();
  const bug = new Error('bug');
  const thrown = await writeInterrupted(at, () => {
    throw bug;
  });
  assert.is(thrown, bug);
  assert.equal([names(), read('old')], [['old'], 'before']);
});

test('an abort leaves everything as it was', async () => {
  const { at, names, read } = folderWithOld();
  const stop = new AbortController();
  assert.is((await writeInterrupted(at, () => stop.abort(), stop.signal)).name, 'AbortError');
  assert.equal([names(), read('old')], [['old'], 'before']);
});

test('a failed rename undoes the renames before it', async () => {
  const { at, names, read } = folderWithOld();
  assert.match((await writeInterrupted(at, () => fs.mkdirSync(at('last')))).message, 'last: cannot write it');
  assert.equal([names(), read('old')], [['last', 'old'], 'before']);
});

test('a write that runs out of room leaves everything as it was', () => {
  const { at, names, read } = folderWithOld();
  const script = `import { writeWhole } from './engine/base/io/output-files.ts';
    await writeWhole([{ path: process.argv[1], content: [new Uint8Array(1 << 23)] }]).catch((e) => console.log(e.name));`;
  const node = [process.execPath, '--import', 'tsx', '--input-type=module', '-e', script, at('old')];
  const run = spawnSync('sh', ['-c', 'ulimit -f 2048; exec "$@"', 'sh', ...node], { cwd: projectRoot });
  assert.equal([String(run.stdout), names(), read('old')], ['InputError\n', ['old'], 'before']);
});

test.run();
