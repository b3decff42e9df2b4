// The first release wrote waivers-moved-1.yaml: one waiver for each of its 25 markers on moved-markers.gds. Five of
// those markers have since moved enough to change their class, their kind or the cell that owns them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess, loadWaivers } from '../../../../engine/index.js';
import { WarmAnswers } from '../../../../engine/scan/run/answers.js';
import { Workers } from '../../../../engine/scan/run/workers.js';
import { scanWith } from '../../../../engine/scan/scan.js';
import { projectRoot } from '../../../support/needs.js';
import { inShards } from '../../../support/shards.js';
import { LAYER, layoutOf } from '../../../support/wiring.js';

const [workers, store] = [new Workers(1), new WarmAnswers()];
test.after(() => workers.close());

const fixture = (name: string) => join(projectRoot, 'test/fixtures', name);
const layout = await layoutOf(readFileSync(fixture('moved-markers.gds')));
const file = await loadWaivers(fixture('waivers-moved-1.yaml'));
const settings = { layers: [LAYER], process: await loadProcess('arf-immersion'), minWidthUm: 0.07, minSpaceUm: 0.07 };
const runner =
  (waivers) =>
  (more = {}) =>
    scanWith(layout, { ...settings, workers, store, waivers: { ...file, waivers }, ...more });

for (const [scope, waivers] of Object.entries({
  places: file.waivers,
  classes: file.waivers.map((waiver) => ({ ...waiver, place: undefined })),
})) {
  test(`released waivers for ${scope} cover their markers, but not a bridge that the release missed`, async () => {
    const { markers, summary } = await runner(waivers)();
    assert.equal(summary.unused_waivers, []);
    assert.equal(
      markers.filter(({ waived }) => !waived).map(({ kind, x_um, y_um }) => [kind, x_um.toFixed(1), y_um.toFixed(1)]),
      [['bridge', '1.4', '2.7']],
    );
    assert.equal((await inShards(2, runner(waivers))).markers, markers);
  });
}

test('each of them alone covers one marker, and no neighbour', async () => {
  assert.is(file.waivers.length, 25);
  for (const waiver of file.waivers) assert.is((await runner([waiver])()).summary.waived, 1, waiver.class);
});

test.run();
