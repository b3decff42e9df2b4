// The ICCAD 2013 contest's clips and kernels, against the areas that OpenILT gives.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs, shared } from '../../support/needs.js';
import { engine } from '../../support/programs.js';

const COLUMNS = ['drawn_area_nm2', 'printed_area_nm2', 'l2_nm2', 'pv_band_nm2'];

for (let clip = 1; clip <= 10; clip++) {
  const cell = `M1_test${clip}`;
  needs(test, 'data')(`${cell} has the published printed area, L2 and PV band, within 1 %`, () => {
    const table = readFileSync(shared('data/README.md'), 'utf8').split('\n');
    const row = table.find((line) => line.startsWith(`| ${cell} |`))?.split('|') ?? [];
    const expected = row.slice(2, -1).map(Number);
    assert.is(expected.length, COLUMNS.length, `the table has a row for ${cell}`);

    const run = engine(
      ...['simulate', shared('data/optics/clips.oas'), '--cell', cell, '--layer', '1/0'],
      ...['--region', '0,0,2.048,2.048', '--process', shared('data/optics/iccad2013.json'), '--json'],
    );
    assert.is(run.status, 0, run.stderr);
    const areas = JSON.parse(run.stdout);
    const got = COLUMNS.map((name) => areas[name]);
    const figures = `${COLUMNS.join(', ')}: ${got.join(', ')} against ${expected.join(', ')}`;
    assert.ok(
      got.every((area, column) => Math.abs(area - expected[column]) <= 0.01 * expected[column]),
      figures,
    );
  });
}

test.run();
