// Real blocks in which KLayout has moved vias and gate ends. `npm run bench:accuracy` moves 100 of each in whole blocks.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BLOCKS, scanMisaligned } from '../support/misaligned.js';
import { needs } from '../support/needs.js';

const REGIONS = { nangate45: '10,10,18,18', 'ihp-sg13g2': '80,60,105,85' };

for (const [technology, region] of Object.entries(REGIONS)) {
  needs(
    test,
    'klayout',
    'data',
  )(`every moved via and gate end of a ${technology} block is an error, and nothing else`, () => {
    const block = BLOCKS.find((one) => one.technology === technology);
    const { vias, endCaps, missed, elsewhere } = scanMisaligned({ ...block, region }, 15);
    assert.equal({ vias, endCaps, missed, elsewhere }, { vias: 15, endCaps: 15, missed: [], elsewhere: [] });
  });
}

test.run();
