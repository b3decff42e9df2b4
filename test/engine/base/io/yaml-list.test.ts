import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse } from 'yaml';
import { addToList } from '../../../../engine/base/io/yaml-list.js';
import { scratchFolder } from '../../../support/scratch.js';

test('a list that another writer creates just after it was found missing is added to', async () => {
  const path = join(scratchFolder(), 'shared.yaml');
  const adding = addToList(path, { key: 'names', format: 1 }, () => ({ items: [{ name: 'second' }] }));
  // The read fails on another thread meanwhile, and this one hears of it only after the write.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  writeFileSync(path, 'format: 1\nnames:\n  - { name: first }\n');
  await adding;
  assert.equal(parse(readFileSync(path, 'utf8')).names, [{ name: 'first' }, { name: 'second' }]);
});

test.run();
