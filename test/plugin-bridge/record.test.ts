// Going on from what a stored marker database records of its run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { projectRoot } from '../support/needs.js';
import { greeted, startEngine } from '../support/rpc-client.js';

const engine = await startEngine('--jobs', '1');
const client = await greeted(engine);
test.after(() => (client.socket.close(), engine.stop()));

const fixture = (name: string) => readFileSync(join(projectRoot, 'test/fixtures', name));
const record = /<name>hotspots-report<\/name><description>(.*?)<\/description>/.exec(
  fixture('report-record-1.lyrdb').toString(),
)[1];
const layout = await client.upload(fixture('neck-and-gap.gds'));
const NECK = { job: 'a', layout, cell: 'TOP', layer: '1/0', kind: 'pinch', box_um: [-1.1, -1.02, -0.9, -0.98] };

test("a fix has the recorded deck's rules and limit, and without the record it has neither", async () => {
  assert.is((await client.ask('fix', NECK)).error.code, 6);
  const { outcome, after_nm } = (await client.ask('fix', { ...NECK, record })).result;
  assert.ok(outcome === 'cleared' && after_nm > 1.15 * 50, `${outcome} at ${after_nm} nm`);
});

test('a record that names files opens none, and a damaged one is refused', async () => {
  const report = JSON.parse(record);
  Object.assign(report.summary.deck, { waivers: 'absent.yaml', model: 'absent.hsmodel', process: 'absent.yaml' });
  assert.is((await client.ask('fix', { ...NECK, record: JSON.stringify(report) })).result.outcome, 'cleared');
  for (const damaged of [
    record.slice(0, 200),
    '{}',
    'A DRC run',
    record.replace('"min_width":0.07', '"min_width":"x"'),
  ]) {
    const { error } = await client.ask('fix', { ...NECK, record: damaged });
    assert.equal([error.code, /database|deck/.test(error.message)], [1, true], error.message);
  }
});

test('the report is restored from the items, and a line that is none is named', async () => {
  const values = {
    severity: 'error',
    rank: 1,
    score: 1.7,
    x_um: -1,
    y_um: -1,
    detector: 'physics',
    instance_path: 'TOP/A',
  };
  const item = { category: "'1/0'.pinch.'8e46d72bd1'", tags: "red,waived,'cell-edge'", box_um: NECK.box_um, values };
  const read = async (text: string) =>
    client.ask('lyrdb/read', { job: 'a', record, cell: 'TOP', items: await client.upload(Buffer.from(text), 'items') });
  const { markers, summary } = JSON.parse(
    (await client.download((await read(JSON.stringify(item))).result.report)).toString(),
  );
  const { rank: _, ...kept } = values;
  assert.equal(markers, [
    {
      ...kept,
      layer: '1/0',
      kind: 'pinch',
      class: '8e46d72bd1',
      tags: ['cell-edge'],
      box_um: NECK.box_um,
      waived: false,
      instance_path: ['TOP', 'A'],
    },
  ]);
  assert.equal([summary.errors, summary.layers[0].name], [1, 'métal']);
  assert.match((await read(`${JSON.stringify(item)}\n{"category": 1}`)).error.message, 'items: line 2: category');
});

test.run();
