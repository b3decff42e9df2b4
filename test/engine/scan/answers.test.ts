import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Answers } from '../../../engine/scan/run/answers.js';
import { scratchFolder } from '../../support/scratch.js';

const answerOf = (i: number) => ({ faults: [], probed: Array.from({ length: i }, () => []), weakest: [] });

test('answers past the limit come back from a file that has no name, or stay in memory if none can be made', () => {
  const folder = scratchFolder();
  for (const temporary of [folder, join(folder, 'absent')]) {
    process.env.TMPDIR = temporary;
    const answers = new Answers(200);
    for (let i = 0; i < 50; i++) answers.add(`key ${i}`, answerOf(i));
    for (let i = 49; i >= 0; i--) assert.equal(answers.get(`key ${i}`), answerOf(i));
  }
  assert.equal(readdirSync(folder), []);
});

test.run();
