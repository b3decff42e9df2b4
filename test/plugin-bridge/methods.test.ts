import { once } from 'node:events';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { listDetectors } from '../../engine/index.js';
import { batch } from '../support/benchmarks.js';
import { aref, cell, library, rectangle } from '../support/gds-bytes.js';
import { greeted, startEngine } from '../support/rpc-client.js';
import { box, fileOf, flat, narrowGap, neck, pitchSetter } from '../support/wiring.js';

const engine = await startEngine();
test.after(() => engine.stop());

const FAULTY = flat(neck(0, 0), narrowGap(0, 2000), neck(9000, 9000));
const LARGE = library(
  cell('WIRE', ...neck(0, 0, 400, 70)),
  cell('TOP', ...pitchSetter(), aref('WIRE', 300, 300, [0, 0, 300 * 2003, 0, 0, 300 * 1009])),
);
const places = ({ markers }) => markers.map(({ kind, y_um }) => `${kind} ${Math.round(y_um)}`).sort();

/** Scans on a connection of its own, as after a restart. */
async function scan(bytes: Buffer, params = {}, earlier = undefined) {
  const client = await greeted(engine);
  const previous = earlier && (await client.upload(Buffer.from(JSON.stringify(earlier)), 'earlier.json'));
  const { result, error } = await client.ask('scan', {
    job: 'a',
    layout: await client.upload(bytes),
    layers: ['1/0'],
    previous,
    ...params,
  });
  const [json, lyrdb] = result ? [await client.download(result.report), await client.download(result.lyrdb)] : [];
  client.socket.close();
  return {
    ...result,
    error,
    report: json && JSON.parse(json.toString()),
    lyrdb: lyrdb?.toString(),
    notifications: client.notifications,
  };
}

const whole = scan(FAULTY, { stream_markers: true });

test("a scan gives the batch's report, and tells of its progress and each marker on the way", async () => {
  const { report, summary, text, lyrdb, notifications } = await whole;
  assert.equal(report, batch(fileOf(FAULTY), '--layer', '1/0').report);
  assert.equal(summary, report.summary);
  assert.match(text, '3 errors');
  assert.equal((await whole).fixable_kinds.toSorted(), ['bridge', 'pinch']);
  assert.is(lyrdb.match(/<item>/g).length, 3);
  const sent = (name: string) => notifications.filter(({ method }) => method === name).map(({ params }) => params);
  assert.equal(places({ markers: sent('scan/markers').flatMap(({ markers }) => markers) }), places(report));
  assert.ok(
    sent('scan/progress').length > 0 &&
      sent('scan/progress').every(({ job, done, total }) => job === 'a' && done <= total),
  );
});

test('a client can limit how many markers are streamed', async () => {
  const { notifications, summary } = await scan(FAULTY, { stream_markers: 2, pictures: 0 });
  const streamed = notifications.flatMap(({ method, params }) => (method === 'scan/markers' ? params.markers : []));
  assert.equal([streamed.length, summary.errors], [2, 3]);
});

test('hello lists every detector that can be trained, with the default first', async () => {
  const { call, socket } = await greeted(engine);
  const { learners } = await call('hello', { protocol: 1 });
  socket.close();
  const trainable = listDetectors().flatMap(({ name, trainable }) => (trainable ? [name] : []));
  assert.equal([learners[0], learners.toSorted()], ['dense', trainable.sort()]);
});

test('checking an area again drops what was mended there, adds what is new there, and keeps the rest', async () => {
  const { report: earlier } = await whole;
  const edited = flat(neck(0, 0, 220, 70), narrowGap(0, 2000), neck(9000, 9000), neck(0, -1000), neck(9000, 5000));
  const { report } = await scan(edited, { region_um: [-1, -1.5, 1, 2.5] }, earlier);
  assert.equal(places(report), ['bridge 2', 'pinch -1', 'pinch 9']);
  assert.equal(
    [report.summary.errors, report.summary.notes],
    [3, ['Kept from the scan before, and not checked again: 1 marker.']],
  );
});

test('mending the middle of a long fault leaves a marker on each side, even out of sight', async () => {
  const { report: earlier } = await scan(flat(neck(0, 0, 8000)));
  const { report } = await scan(
    flat(neck(0, 0, 8000), [box(-1500, -35, 1500, 35)]),
    { region_um: [-0.5, -0.5, 0.5, 0.5] },
    earlier,
  );
  assert.equal(report.markers.map(({ x_um }) => Math.sign(x_um)).sort(), [-1, 1]);
});

test('an area whose shapes were deleted loses its markers; one that never had any is refused', async () => {
  const { report: earlier } = await whole;
  const emptied = await scan(flat(neck(0, 0), narrowGap(0, 2000)), { region_um: [8, 8, 10, 10] }, earlier);
  assert.equal(places(emptied.report), ['bridge 2', 'pinch 0']);
  const { error } = await scan(FAULTY, { region_um: [30, 30, 40, 40] }, earlier);
  assert.equal([error.code, /nothing in the region/.test(error.message)], [1, true]);
});

test('an earlier report of another cell, or something else, is refused', async () => {
  const { report } = await whole;
  const region_um = [-1, -1, 1, 1];
  assert.match(
    (await scan(FAULTY, { region_um }, { ...report, summary: { ...report.summary, cell: 'OTHER' } })).error.message,
    'OTHER',
  );
  assert.match(
    (await scan(FAULTY, { region_um }, { format: 1, markers: [{}] })).error.message,
    /earlier\.json.*markers\.0/,
  );
});

test('with no layer named, the fallback is used, or the error lists the layers', async () => {
  const { error } = await scan(FAULTY, { layers: undefined });
  assert.equal([error.code, error.data], [3, { layers: ['1/0'] }]);
  assert.is((await scan(FAULTY, { layers: undefined, fallback_layers: ['1/0'] })).summary.errors, 3);
  assert.is((await scan(Buffer.from('not a layout'))).error.code, 1);
});

test('a second job is refused while one runs; a cancelled one fails; the next one works', async () => {
  const { ask, call, upload, socket } = await greeted(engine);
  const [large, small] = [await upload(LARGE), await upload(FAULTY)];
  const first = ask('scan', { job: 'first', layout: large, layers: ['1/0'] });
  await once(socket, 'message');
  await call('cancel', { job: 'another' });
  assert.is((await ask('scan', { job: 'second', layout: small, layers: ['1/0'] })).error.code, 5);
  await call('cancel', { job: 'first' });
  assert.is((await first).error.code, 2);
  assert.is((await call('scan', { job: 'third', layout: small, layers: ['1/0'] })).summary.errors, 3);
  socket.close();
});

test('the contours of a good wire follow its drawn edges, and the band lies along them', async () => {
  const { call, upload, socket } = await greeted(engine);
  const layout = await upload(flat([box(-3000, 965, 3000, 1035)]));
  const { box_um, printed, outline, band } = await call('contours', {
    job: 'a',
    layout,
    layer: '1/0',
    x_um: 0,
    y_um: 1,
  });
  socket.close();
  const offEdge = (run: number[]) =>
    Math.max(...run.filter((_, i) => i % 2).map((y) => Math.abs(Math.abs(y - 1) - 0.035)));
  assert.equal([printed.length, outline.length, band.length, box_um[0] + box_um[2]], [1, 2, 2, 0]);
  assert.ok(Math.max(...outline.map(offEdge)) < 0.002 && Math.max(...band.map(offEdge)) < 0.01);
  // No line closes the contour across the wire.
  assert.ok(outline.every((line) => line.every((y, i) => i % 2 === 0 || y > 1 === line[1] > 1)));
});

test('the print of an area has the checked layers that are visible, and says why it has none', async () => {
  const { ask, upload, socket } = await greeted(engine);
  const wires = [1, 2, 3].map((layer) => rectangle(layer, -30_000, 1000 * layer - 35, 30_000, 1000 * layer + 35));
  const layout = await upload(library(cell('TOP', ...wires, rectangle(1, -30_000, 30_000, 30_000, 30_070))));
  const common = { job: 'a', layout, layers: ['1/0', '2/0'], process: 'arf-immersion' };
  const print = (visible_layers: string[], region_um = [-1, 0, 1, 4]) =>
    ask('print', { ...common, visible_layers, region_um });
  const { layers } = (await print(['2/0', '3/0'])).result;
  assert.equal(
    layers.map(({ layer, outline, band }) => [layer, outline.length, band.length]),
    [['2/0', 2, 2]],
  );
  const heights = layers[0].outline.flat().filter((_, i) => i % 2);
  assert.ok(
    heights.every((y) => Math.abs(Math.abs(y - 2) - 0.035) < 0.002),
    `${heights}`,
  );
  assert.is((await print(['3/0'])).error.message, 'None of the checked layers is visible. Show one of 1/0, 2/0.');
  assert.is((await print(['1/0'], [0, 5, 1, 6])).error.message, 'The area has no shapes on 1/0.');
  // 100 λ/NA is 14.3 µm.
  assert.match(
    (await print(['1/0'], [-10, 0, 10, 20])).error.message,
    '20 × 20 µm, is too large. Zoom in to at most 14 × 14',
  );
  socket.close();
});

test('the engine ends when its input closes, also in the middle of a scan', async () => {
  const doomed = await startEngine();
  const { ask, upload, socket } = await greeted(doomed);
  void ask('scan', { job: 'a', layout: await upload(LARGE), layers: ['1/0'] });
  await once(socket, 'message');
  assert.is(await doomed.stop(), 0);
});

test.run();
