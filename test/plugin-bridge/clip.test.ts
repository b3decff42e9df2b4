// A scan of a clip against the same scan of the whole cell.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cell, library, rectangle, sref } from '../support/gds-bytes.js';
import { greeted, startEngine } from '../support/rpc-client.js';
import { fileOf, narrowGap, neck, wires } from '../support/wiring.js';

const engine = await startEngine();
const client = await greeted(engine);
test.after(() => engine.stop());

const region_um = [-1, -1, 1, 1];
const top = (...shapes: Buffer[][]) => library(cell('TOP', ...shapes.flat()));
const farWires = wires(60_000, 60_000, 40, 3000);

/** Gives the report without what names the upload, or else the error. */
async function scan(bytes: Buffer, params = {}) {
  const layout = await client.upload(bytes, 'test.gds', 1e6);
  const { result, error } = await client.ask('scan', { job: 'a', layout, region_um, pictures: 0, ...params });
  await client.call('file/release', { file: layout });
  if (error) return { layout, error };
  const lyrdb = (await client.download(result.lyrdb)).toString();
  const json = await client.download(result.report);
  const { summary, ...findings } = JSON.parse(json.toString());
  const { layout_sha256, clip, ...rest } = summary;
  return { layout, json, lyrdb, clip, sha256: layout_sha256, report: { ...findings, summary: rest } };
}

const clipOf = ({ layout }, margin_um = 20) => ({ clip: { of: layout, margin_um } });

test('a clip is judged at the pitch of the whole cell, with its exclusions, owners and edge', async () => {
  // Alone, these two narrow wires would be measured as a finer layer, and pass.
  const cells = [cell('THIN', ...neck(0, 0, 1500)), cell('LOGO', ...neck(0, 700))];
  const near = [sref('THIN'), sref('LOGO')];
  const far = [...farWires, ...wires(-60_000, -60_000, 40, 3000), sref('FAR', 0, 60_000)];
  const whole = library(...cells, cell('FAR', ...neck(0, 0)), cell('TOP', ...near, ...far));
  const deck = fileOf('exclude: { cells: [LOGO, FAR] }\nlayers: [{ layer: 1/0 }]', 'deck.yaml');
  const expected = await scan(whole, { deck });
  assert.equal(
    expected.report.markers.map(({ kind, instance_path, tags }) => [kind, instance_path, tags]),
    [['pinch', ['TOP', 'THIN'], []]],
  );
  const clipped = await scan(library(...cells, cell('TOP', ...near)), { deck, ...clipOf(expected) });
  assert.equal(clipped.report, expected.report);
  assert.equal(clipped.clip, { region_um, margin_um: 20, whole_sha256: expected.sha256 });
});

test('a clip has the technology of the whole cell, and must have its layers', async () => {
  const bars = [50, 65, 65, 65, 70, 70, 70].map((width, i) => rectangle(9 + i, 50_000, 0, 50_900, width));
  const specks = bars.map((_, i) => rectangle(9 + i, -30_000, 0, -29_999, 1));
  const fault = [rectangle(11, 0, 0, 900, 20)];
  const expected = await scan(top(bars, fault));
  assert.equal([expected.report.summary.technology, expected.report.summary.errors], ['nangate45', 1]);
  // Such as one that has only texts in the whole cell.
  const spare = [rectangle(200, -30_000, 0, -29_999, 1)];
  assert.equal((await scan(top(specks, spare, fault), clipOf(expected))).report, expected.report);
  for (const shapes of [specks.slice(1), [...specks, rectangle(17, 0, 0, 900, 20)]]) {
    const { error } = await scan(top(shapes, fault), clipOf(expected));
    assert.equal([error.code, error.data], [8, { margin_um: null }]);
  }
});

test('a margin that a window or a long fault would leave is refused, until it is enough', async () => {
  const layers = ['1/0'];
  const fault = neck(10_000, 0, 21_000);
  const expected = await scan(top(farWires, wires(-60_000, 0, 100, 3000), fault), { layers });
  assert.ok(expected.report.markers[0].length_um > 20);
  const margins = [0];
  for (;;) {
    const margin = margins.at(-1);
    const { report, error } = await scan(top(fault), { layers, ...clipOf(expected, margin) });
    if (report) return assert.equal([report, margins.length > 2, margin > 20], [expected.report, true, true]);
    assert.equal([error.code, error.data.margin_um > margin], [8, true]);
    margins.push(error.data.margin_um);
  }
});

test('the whole cell is asked for if the engine does not hold it, or an edit may have changed its pitch', async () => {
  const layers = ['1/0'];
  const near = wires(-1500, -1400, 20, 3000);
  const whole = await scan(top(farWires, near), { layers });
  const wider = near.map((_, i) => rectangle(1, -1500, 300 * i, 1500, 300 * i + 150));
  for (const [shapes, of] of [
    [near, { layout: whole.layout + 100 }],
    [wider, whole],
  ] as const) {
    const { error } = await scan(top(shapes), { layers, ...clipOf(of) });
    assert.equal([error.code, error.data], [8, { margin_um: null }]);
  }
});

test('markers that are kept keep their pictures, and a new one gets its own', async () => {
  const params = { layers: ['1/0'], pictures: 30 };
  const [near, far] = [wires(-1500, 1000, 20, 3000), [...farWires, ...narrowGap(60_000, 0)]];
  const picturesIn = ({ lyrdb }) => [...lyrdb.matchAll(/<image>(.+?)<\/image>/gs)].map(([, png]) => png);
  const earlier = await scan(top(near, far), { ...params, region_um: undefined });
  const again = { ...params, previous: await client.upload(earlier.json) };
  const clipped = await scan(top(near, neck(0, 0, 100)), { ...again, ...clipOf(earlier) });
  const expected = await scan(top(near, far, neck(0, 0, 100)), again);
  assert.equal([picturesIn(clipped).length, picturesIn(clipped)], [2, picturesIn(expected)]);
  assert.equal(clipped.report.markers, expected.report.markers);
});

test.run();
