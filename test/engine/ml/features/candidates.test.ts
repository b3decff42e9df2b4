import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxArea, growBox, holdsPoint } from '../../../../engine/base/geometry/box.js';
import { packRings, totalArea } from '../../../../engine/base/geometry/polygons.js';
import { transformPoint, transformPolygons } from '../../../../engine/base/geometry/transform.js';
import { Random } from '../../../../engine/base/random.js';
import { candidatesIn } from '../../../../engine/ml/features/candidates.js';
import { FragmentSignatures, signatureLength } from '../../../../engine/ml/features/signatures.js';
import { tilingOf } from '../../../../engine/ml/features/tiling.js';
import { assertNear, outlinesOf, randomWires, SIDE, tiled, TURNS, WINDOW } from '../../../support/samples.js';

const AREA = growBox(WINDOW, -1000);
const SEEDS = [1, 2, 3, 4, 5, 6];
const keys = (places) => places.map(({ x, y }) => `${x.toFixed(3)} ${y.toFixed(3)}`).sort();

test('the tiles of each direction fill the window, and a point is solid if a drawn box holds it', () => {
  for (const seed of SEEDS) {
    const [boxes, random] = [randomWires(seed), new Random(seed)];
    for (const strips of tiled(boxes)) {
      assert.is(
        strips.tiles.reduce((sum, tile) => sum + boxArea(tile), 0),
        SIDE ** 2,
      );
      for (let i = 0; i < 200; i++) {
        const [x, y] = [0, 1].map(() => 1301 + 2 * random.below(750));
        const turned = strips.turn({ x, y });
        const tile = strips.tiles[strips.tileAt(turned.x, turned.y)];
        assert.ok(holdsPoint(tile, turned));
        assert.is(
          tile.isSolid,
          boxes.some(([left, bottom, right, top]) => x > left && x < right && y > bottom && y < top),
        );
      }
    }
  }
});

test('a slanted wire becomes stairs of the same area, with candidates along it', () => {
  const wire = packRings([[1500, 1500, 1570, 1500, 2270, 2200, 2200, 2200]]);
  const tiling = tilingOf(wire, SIDE, 100);
  assertNear([totalArea(tiling[0].outlines)], [70 * 700], 1);
  assert.ok(candidatesIn(tiling, AREA, 100, 100).length > 20);
  assert.ok(new FragmentSignatures(tiling, 100).sitesIn(AREA).length > 20);
});

test('candidates lie on the middle lines of narrow widths and spaces, and a wide one has none', () => {
  const tiling = tiled([
    [2000, 2000, 2050, 2240],
    [2100, 2000, 2400, 2240],
    [2600, 2000, 2900, 2240],
  ]);
  assert.equal(
    candidatesIn(tiling, AREA, 100, 100).map(({ x, y, isSolid, isSwapped }) => [x, y, isSolid, isSwapped]),
    [2025, 2075].flatMap((x) => [2020, 2120, 2220].map((y) => [x, y, x === 2025, false])),
  );
});

test('a long narrow space has no stretch of over four steps without a candidate', () => {
  const ys = candidatesIn(
    tiled([
      [2000, 0, 2300, SIDE],
      [2350, 0, 2700, SIDE],
    ]),
    AREA,
    100,
    100,
  ).map(({ y }) => y);
  const positions = [AREA.bottom, ...ys.sort((a, b) => a - b), AREA.top];
  assert.ok(positions.slice(1).every((y, i) => y - positions[i] <= 400));
});

test('areas that share a border share no place, and miss none', () => {
  for (const seed of SEEDS) {
    const tiling = tiled(randomWires(seed));
    const signatures = new FragmentSignatures(tiling, 100);
    for (const placesIn of [(area) => candidatesIn(tiling, area, 100, 100), (area) => signatures.sitesIn(area)]) {
      const { x, y } = placesIn(AREA)[seed];
      const quarters = [{ right: x }, { left: x }].flatMap((half) =>
        [{ top: y }, { bottom: y }].map((other) => ({ ...AREA, ...half, ...other })),
      );
      assert.equal(keys(quarters.flatMap(placesIn)), keys(placesIn(AREA)));
    }
  }
});

test("a signature has the paper's 25 entries at depth 2, and holds the space, width, length and corners", () => {
  assert.equal([signatureLength(2), signatureLength(3)], [5 + 25 * 5, 250]);
  const signatures = new FragmentSignatures(
    tiled([
      [2000, 2000, 2048, 2108],
      [2123, 2000, 2423, 2108],
    ]),
    100,
  );
  const signature = new Float32Array(signatureLength(2));
  signatures.signature(signatures.sitesBeside({ x: 2085, y: 2054 })[0], 2, signature);
  const entry = (i: number) =>
    [...signature.subarray(5 + 5 * i, 10 + 5 * i)].map((value, k) => (k < 3 ? 300 * (1 - value) ** 2 : 2 * value));
  // The fragment itself, the line end beside it, and the fragment that faces it outside.
  assertNear(entry(2), [75, 48, 108, 1, 1], 0.01);
  assertNear(entry(3), [300, 108, 48, 1, 1], 0.01);
  assertNear(entry(7), [75, 300, 108, 1, 1], 0.01);
});

test('turning or mirroring the surroundings keeps every signature', () => {
  for (const seed of SEEDS) {
    const outlines = outlinesOf(randomWires(seed));
    const [first, ...others] = TURNS.map((turn, i) => {
      const signatures = new FragmentSignatures(tilingOf(transformPolygons(turn, outlines), SIDE, 101.3), 101.3);
      const signatureOf = (site) => {
        const signature = new Float32Array(signatureLength(3));
        signatures.signature(site, 3, signature);
        return signature;
      };
      return { turn: TURNS[i], sites: signatures.sitesIn(AREA), signatureOf };
    });
    // A site on the border between two slabs may take either.
    const offBorders = first.sites.filter(({ x, y }) => x % 2 !== 0 || y % 2 !== 0);
    assert.ok(offBorders.length > 10);
    for (const site of offBorders) {
      for (const { turn, sites, signatureOf } of others) {
        const { x, y } = transformPoint(turn, site);
        assertNear(
          signatureOf(sites.find((other) => Math.hypot(other.x - x, other.y - y) < 1e-6)),
          first.signatureOf(site),
        );
      }
    }
  }
});

test.run();
