// The side file of KLayout 0.29.1 and later. It is a whole database, so 0.28.5 can save one under that name.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadWaivers } from '../../engine/index.js';
import { readLyrdbLabels } from '../../lyrdb-export/read.js';
import { reportAsLyrdb } from '../../lyrdb-export/write.js';
import { needs } from '../support/needs.js';
import { engine, klayout } from '../support/programs.js';
import { refusal } from '../support/refusal.js';
import { sampleMarker, sampleReport } from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, flat, LAYER, narrowGap, neck } from '../support/wiring.js';

const withKlayout = needs(test, 'klayout');
const hotspotsIn = async (path: string) => (await readLyrdbLabels(path)).labels.map(({ isHotspot }) => isHotspot);

function saveSideFile(path: string, reviewed: string) {
  klayout('resave_lyrdb.py', { path: fileOf(reviewed, 'reviewed.lyrdb'), out: `${path}.w` });
}

const drc = (...items: [category: string, cell: string, tags: string, ...values: string[]][]) =>
  '<report-database><top-cell>TOP</top-cell><categories><category><name>a</name></category><category><name>b</name></category></categories>' +
  '<cells><cell><name>TOP</name></cell><cell><name>SUB</name><references><ref><parent>TOP</parent><trans>r0 *1 0,0</trans></ref></references></cell></cells><items>' +
  items
    .map(
      ([category, cell, tags, ...values]) =>
        `<item><tags>${tags}</tags><category>${category}</category><cell>${cell}</cell><values>${values.map((one) => `<value>${one}</value>`).join('')}</values></item>`,
    )
    .join('') +
  '</items></report-database>';
const square = (x: number) => `polygon: (${x + 1},1;${x + 1},0;${x},0;${x},1)`;

withKlayout('an item takes the tags of the one with its cell, category and values, and only of that one', async () => {
  const cases = [
    [['a', 'TOP', '', square(0), '[#cd] float: 0.10'], ['a', 'TOP', 'waived', square(0), '[#cd] float: 1e-1'], false],
    [['a', 'TOP', '', square(2), '[#new] text: x'], ['a', 'TOP', 'waived', '[#old] text: y', square(2)], false],
    [['a', 'TOP', 'waived', square(4)], ['a', 'TOP', '', square(4)], true],
    [['a', 'TOP', 'waived', square(6)], ['a', 'TOP', '', square(6.001)], false],
    [['a', 'TOP', '', square(8), '[#cd] float: 0.1'], ['a', 'TOP', 'waived', square(8), '[#cd] float: 0.2'], true],
    [['a', 'TOP', '', square(10)], ['b', 'TOP', 'waived', square(10)], true],
    [['a', 'TOP', '', square(12)], ['a', 'SUB', 'waived', square(12)], true],
    [['a', 'TOP', '', square(14), "text: 'one'"], ['a', 'TOP', 'waived', square(14), 'text: other'], true],
  ] as const;
  const path = fileOf(drc(...cases.map(([own]) => own as never)), 'drc.lyrdb');
  saveSideFile(path, drc(...cases.map(([, side]) => side as never)));
  assert.equal(
    await hotspotsIn(path),
    cases.map(([, , isHotspot]) => isHotspot),
  );
  assert.match((await readLyrdbLabels(path)).notes.join(), '3 of its 8 items from');
});

withKlayout('a waiver of ours outlasts a change of rank, but not a change of the fault', async () => {
  const at = (x_um: number, changes = {}) =>
    sampleMarker({ x_um, box_um: [x_um, 0, x_um + 0.1, 0.1], class: `c${x_um}`, ...changes });
  const textOf = (...markers) => [...reportAsLyrdb(sampleReport(markers))].join('');
  const path = fileOf(textOf(at(1), at(2), at(3, { score: 1.2 })), 'x.lyrdb');
  saveSideFile(path, textOf(at(2), at(3)).replaceAll('<tags>red', '<tags>waived,red'));
  assert.equal(await hotspotsIn(path), [true, false, true]);
  writeFileSync(`${path}.w`, '<report-database>');
  assert.match(await refusal(() => hotspotsIn(path)), /x\.lyrdb\.w.*cut short/);
});

withKlayout("the side file's comments reach the waivers and the next run's database, and no exit code", async () => {
  const [layout, folder] = [fileOf(flat(neck(0, 0), narrowGap(3000, 0))), scratchFolder()];
  const [path, waivers] = ['x.lyrdb', 'w.yaml'].map((name) => join(folder, name));
  const scan = () => engine('batch', layout, '--layer', LAYER, '--jobs', '1', '--pictures', '0', '-o', path);
  scan();
  saveSideFile(path, readFileSync(path, 'utf8').replace('<tags>red', '<tags>waived,red'));
  // 0.28.5 drops comments, so one is put in where later versions write it.
  writeFileSync(
    `${path}.w`,
    readFileSync(`${path}.w`, 'utf8').replace('</multiplicity>', '$&<comment>Fill &amp; no net</comment>'),
  );
  assert.is(engine('waive', path, '--tagged', '--reason', 'Reviewed', '-o', waivers).status, 0);
  assert.equal(
    (await loadWaivers(waivers)).waivers.map(({ reason }) => reason),
    ['Reviewed\nFill & no net'],
  );

  const { status, stderr } = scan();
  assert.equal([status, stderr.includes('x.lyrdb.w')], [1, true]);
  assert.match(readFileSync(path, 'utf8'), /<item><tags>waived,red.*<comment>Fill &amp; no net.*\n<item><tags>red/);
});

test.run();
