import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs, projectRoot } from '../support/needs.js';
import { klayout } from '../support/programs.js';

needs(test, 'klayout')("a clip has its area's shapes in their own cells, every layer, and little else", () => {
  const clips = JSON.parse(klayout('cut_clips.py', { plugin: join(projectRoot, 'macros/python') }));
  assert.equal(
    clips.filter(({ is_same, layers, share }) => !is_same || layers !== 3 || share > 0.02),
    [],
  );
  assert.ok(clips.some(({ cells }) => cells.join() === 'BLOCK,LEAF,TOP'));
});

test.run();
