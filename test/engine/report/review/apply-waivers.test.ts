import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { applyWaivers } from '../../../../engine/report/review/apply-waivers.js';
import { sampleReport } from '../../../support/reports.js';

test('waivers that an earlier run left unused are not told of a region, or of a run without waivers', () => {
  const whole = sampleReport([]);
  const { layer } = whole.summary.layers[0];
  const waiver = { reason: 'Known.', layer, kind: 'pinch', class: '0123456789', severity: 'error' } as const;
  const file = { path: 'waivers.yaml', sha256: 'ab'.repeat(32), waivers: [waiver] };
  const earlier = applyWaivers(whole, file);
  assert.is(earlier.summary.unused_waivers.length, 1);

  const region = { ...earlier, summary: { ...earlier.summary, region_um: [0, 0, 1, 1] } };
  assert.is(applyWaivers(region, file).summary.unused_waivers, undefined);
  assert.is(applyWaivers(earlier, undefined).summary.unused_waivers, undefined);
});

test.run();
