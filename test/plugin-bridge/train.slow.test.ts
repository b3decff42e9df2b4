import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { reportAsLyrdb } from '../../lyrdb-export/write.js';
import { batch } from '../support/benchmarks.js';
import { csvOf, labelledWiring } from '../support/labelled-wiring.js';
import { greeted, startEngine } from '../support/rpc-client.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';

const { bytes, places } = labelledWiring(1, 12);
const labels = fileOf(csvOf(places), 'known.csv');
const engine = await startEngine();
test.after(() => engine.stop());

async function clientOf(server) {
  const client = await greeted(server);
  const job = { job: 'a', layout: await client.upload(bytes) };
  const train = (params) => client.ask('train', { ...job, layer: '1/0', labels, effort: 0.02, ...params });
  async function scan(params, earlier = undefined) {
    const previous = earlier && (await client.upload(Buffer.from(JSON.stringify(earlier))));
    const { report, lyrdb } = await client.call('scan', { ...job, previous, ...params });
    for (const file of previous ? [lyrdb.file, previous] : [lyrdb.file]) await client.call('file/release', { file });
    return JSON.parse((await client.download(report)).toString());
  }
  return { ...client, job, train, scan };
}

const { ask, call, job, notifications, scan, socket, train, upload } = await clientOf(engine);
const model = join(scratchFolder(), 'necks.hsmodel');
const around = ({ x, y }) => [x / 1000 - 1, y / 1000 - 1, x / 1000 + 1, y / 1000 + 1];
const found = ({ markers }) => markers.map(({ detector, x_um, y_um }) => `${detector} ${x_um} ${y_um}`).sort();

test('a training tells of its progress, writes the model, and says what to expect', async () => {
  const { result } = await train({ output: model, seed: 7, label_error_um: 0.01 });
  assert.match(result.text, /4 hotspots.*8 clean labels.*recall.*false alarms/s);
  assert.equal([result.layer, result.notes[0]], ['1/0', `${labels}: Took 4 hotspots and 8 clean examples.`]);
  const { seed, effort, label_error_um } = JSON.parse(readFileSync(model, 'utf8')).trained_on;
  assert.equal([seed, effort, label_error_um], [7, 0.02, 0.01]);
  assert.ok(new Set(notifications.map(({ params }) => params.stage)).size > 1);
  for (const { method, params } of notifications)
    assert.ok(method === 'train/progress' && params.job === 'a' && params.share >= 0 && params.share <= 1);
});

test("a scan with a model and a recall gives the batch's report, on the model's layer", async () => {
  const report = await scan({ model, recall: 0.8, fallback_layers: ['2/0'] });
  assert.ok(report.markers.length > 0);
  assert.equal(report, batch(fileOf(bytes), '--model', model, '--recall', '0.8').report);
});

test("a re-check cannot clear another detector's markers, however many re-checks lie between", async () => {
  const region_um = around(places.find(({ kind }) => kind === 'gap'));
  const simulated = await scan({ layers: ['1/0'], region_um });
  assert.ok(simulated.markers.length > 0);
  const first = await scan({ model, region_um: around(places[0]) }, simulated);
  const second = await scan({ model, region_um }, first);
  assert.equal(
    found(second).filter((marker) => marker.startsWith('physics')),
    found(simulated),
  );
  assert.equal(
    second.summary.coded_notes.slice(-2).map(({ code }) => code),
    ['kept-markers', 'uncleared-markers'],
  );
  assert.match(second.summary.notes.at(-1), /cannot clear \d+ earlier markers? \(physics\)/);
});

test("a model's marker is cleared only by that model at that threshold", async () => {
  const whole = await scan({ model });
  const mended = { ...whole.markers[0], x_um: 0, y_um: 1.2, box_um: [0, 1.2, 0.01, 1.21] };
  const region_um = [-0.1, 0.4, 0.1, 1.3];
  const isKept = ({ markers }) => markers.some(({ y_um }) => y_um === mended.y_um);
  const other = await scan({ model, recall: 0.3, region_um }, { ...whole, markers: [mended] });
  const again = await scan({ model, recall: 0.3, region_um }, other);
  assert.equal([other, again, await scan({ model, region_um }, again)].map(isKept), [true, true, false]);
});

test('a scan tells when it replaces the markers of another detector, model or threshold', async () => {
  async function scanAfter({ detectors }, params) {
    const answer = await call('scan', {
      ...job,
      layers: ['1/0'],
      pictures: 0,
      earlier_detectors: detectors,
      ...params,
    });
    for (const { file } of [answer.report, answer.lyrdb]) await call('file/release', { file });
    return answer;
  }
  const simulated = await scanAfter({ detectors: undefined }, {});
  assert.equal([simulated.detectors, simulated.detector_change], [[{ detector: 'physics' }], undefined]);
  assert.is((await scanAfter(simulated, { model, also_simulate: true })).detector_change, undefined);

  const mixed = await scanAfter(simulated, { model, region_um: around(places[0]) });
  assert.equal(
    [mixed.detectors.map(({ detector }) => detector), mixed.detector_change],
    [['dense', 'physics'], undefined],
  );
  const learned = await scanAfter(mixed, { model });
  assert.equal(learned.detector_change, { text: 'The detector physics did not run this time.', keep_earlier: true });
  assert.is((await scanAfter(learned, { model })).detector_change, undefined);

  const { text, keep_earlier } = (await scanAfter(learned, { model, recall: 0.3 })).detector_change;
  assert.equal([text.startsWith('The model or its recall has changed'), keep_earlier], [true, false]);
});

test('labels may be an uploaded marker database, which messages call by the name of the upload', async () => {
  const output = join(scratchFolder(), 'a.hsmodel');
  const trainOn = async (xml: string) =>
    train({ output, detector: 'fragment-cascade', labels: await upload(Buffer.from(xml), 'My DRC') });
  const { result } = await trainOn([...reportAsLyrdb(await scan({ layers: ['1/0'], pictures: 0 }))].join(''));
  assert.match(result.notes[0], /^My DRC: Took \d+ hotspots/);
  assert.match((await trainOn('x_um,y_um,label')).error.message, /^My DRC: it is not a KLayout marker database/);
});

test('a damaged model fails a scan with its cause, and does not stop the contours', async () => {
  const damaged = fileOf(readFileSync(model).subarray(0, 500), 'cut.hsmodel');
  const { error } = await ask('scan', { ...job, model: damaged });
  assert.match(`${error.code} ${error.message}`, /^1 .*cut.hsmodel: the model is damaged/);
  assert.ok((await call('contours', { ...job, model: damaged, layer: '1/0', x_um: 0, y_um: 0 })).printed.length > 0);
});

test('a training that cannot work is refused before it starts, and writes nothing', async () => {
  const folder = scratchFolder();
  notifications.length = 0;
  for (const [params, cause] of [
    [{ output: join(folder, 'notes.txt') }, 'must end in .hsmodel'],
    [{ output: join(folder, 'absent', 'a.hsmodel') }, 'there is no folder'],
    [{ labels: join(folder, 'absent.lyrdb') }, 'absent.lyrdb'],
    [{ layer: '5/0' }, '5/0'],
    [{ recall: 98 }, 'recall'],
  ] as const) {
    const { error } = await train({ output: join(folder, 'a.hsmodel'), ...params });
    assert.is(error.code, 1);
    assert.match(error.message, cause);
  }
  assert.equal([readdirSync(folder), notifications], [[], []]);
});

test('a training that is cancelled, or whose editor ends, leaves the older model as it was', async () => {
  const folder = scratchFolder();
  const output = join(folder, 'a.hsmodel');
  writeFileSync(output, 'older');
  const cancelled = train({ output });
  await once(socket, 'message');
  await call('cancel', { job: 'a' });
  assert.is((await cancelled).error.code, 2);

  const doomed = await startEngine();
  const client = await clientOf(doomed);
  void client.train({ output });
  await once(client.socket, 'message');
  assert.is(await doomed.stop(), 0);
  assert.equal([readdirSync(folder), readFileSync(output, 'utf8')], [['a.hsmodel'], 'older']);
});

test.run();
