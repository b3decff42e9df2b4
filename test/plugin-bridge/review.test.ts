import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { greeted, startEngine } from '../support/rpc-client.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, flat, neck } from '../support/wiring.js';

const bytes = flat(neck(0, 0), neck(0, 3000));
const engine = await startEngine();
test.after(() => engine.stop());
const { ask, call, download, upload } = await greeted(engine);
const job = { job: 'a', layout: await upload(bytes) };
const folder = scratchFolder();
const [library, waivers] = ['known.yaml', 'waivers.yaml'].map((name) => join(folder, name));
const capture = { ...job, layers: ['1/0'], places: [{ x_um: 0, y_um: 0 }], size_um: 0.6, name: 'neck', library };
const reportOf = async ({ report }) => JSON.parse((await download(report)).toString());

test('a mistake in a capture is told, and writes nothing', async () => {
  for (const [changes, cause] of [
    [{ library: join(folder, 'chip.gds') }, 'ends in .yaml'],
    [{ places: [{ x_um: 50, y_um: 50 }] }, 'gives no pattern'],
    [{ tolerance_um: 0.2 }, 'tolerance'],
    [{ size_um: 0 }, 'size is from'],
  ] as const) {
    const { error } = await ask('patterns/capture', { ...capture, ...changes });
    assert.equal([error.code, error.message.includes(cause)], [1, true], error.message);
  }
  assert.equal(readdirSync(folder), []);
});

test("captured, scanned and waived over the socket, the report is the batch's", async () => {
  assert.equal((await call('patterns/capture', capture)).added, ['neck']);
  const scanned = await call('scan', { ...job, patterns: library });
  assert.equal(scanned.fixable_kinds, []);
  const found = await reportOf(scanned);
  const [{ class: name, x_um, y_um }] = found.markers;
  const params = { job: 'b', report: await upload(Buffer.from(JSON.stringify(found))), reason: 'Fill', waivers };
  assert.is((await ask('waive', { ...params, markers: [{ class: name, x_um: 9, y_um }] })).error.code, 1);
  const answer = await call('waive', { ...params, markers: [{ class: name, x_um, y_um }] });
  const waived = await reportOf(answer);
  assert.equal([waived.summary.errors, waived.summary.waived, answer.covered], [1, 1, 1]);
  assert.equal(waived, batch(fileOf(bytes), '--patterns', library, '--waivers', waivers).report);
});

test.run();
