import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { recheck, scanWith, withResources } from '../../../engine/scan/index.js';
import { flat, LAYER, layoutOf, neck } from '../../support/wiring.js';

test('the weak spots are the weakest of the area and of the earlier ones elsewhere', () =>
  withResources({ jobs: 1 }, async (resources) => {
    const necks = (x: number, widths: number[]) => widths.flatMap((width, i) => neck(x, 600 * i, 220, width));
    const far = necks(0, [54, 58, 62, 66]);
    const request = { ...resources, layers: [LAYER], weakSpots: 3 };
    const earlier = await scanWith(await layoutOf(flat(far)), request);
    const edited = await layoutOf(flat(far, necks(20_000, [56, 60, 64])));
    const area = { ...request, regionUm: [18, -1, 22, 3] as const };
    const [alone, joined] = [await recheck(edited, area), await recheck(edited, area, earlier)];
    const expected = [...alone.weak_spots, ...earlier.weak_spots].sort((a, b) => b.score - a.score).slice(0, 3);
    assert.equal(joined.weak_spots, expected);
    assert.equal(
      expected.map(({ x_um }) => x_um > 18),
      [false, true, false],
    );
  }));

test.run();
