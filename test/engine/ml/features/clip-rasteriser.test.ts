import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../../engine/base/geometry/polygons.js';
import { maskGeometry, MaskView, parseMask } from '../../../../engine/layout/mask.js';
import { selectCell } from '../../../../engine/layout/select.js';
import { anchorGrid, boxWithAnchors, windowWithAnchors } from '../../../../engine/ml/features/anchor-grid.js';
import { anchorsIn, posesOf, type Pose } from '../../../../engine/ml/features/anchors.js';
import { ClipRasteriser, type RasterSpec } from '../../../../engine/ml/features/clip-rasteriser.js';
import { labelledWiring } from '../../../support/labelled-wiring.js';
import { LAYER, layoutOf } from '../../../support/wiring.js';

type Ring = number[][];

const check = (property, numRuns: number) => fc.assert(property, { seed: 1, numRuns });
const SPEC: RasterSpec = { pixels: 12, finest: 30, reach: 500.3 };
const EVERYWHERE = { left: -1e5, bottom: -1e5, right: 1e5, top: 1e5 };
const packed = (rings: Ring[]) => packRings(rings.map((ring) => ring.flat()));

/** Nine shapes that keep apart, counter-clockwise: rectangles, and if asked for triangles. */
const shapes = (mayBeSlanted: boolean) => {
  const [offset, side] = [fc.nat(90), fc.integer({ min: 30, max: 200 })];
  return fc.array(fc.tuple(offset, offset, side, side, fc.boolean()), { minLength: 9, maxLength: 9 }).map((all) =>
    all.map(([dx, dy, w, h, isSlanted], i): Ring => {
      const [x, y] = [300 * (i % 3) - 450 + dx, 300 * Math.floor(i / 3) - 450 + dy];
      return [
        [x, y],
        [x + w, y],
        [x + w, y + h],
        [x, y + h],
      ].slice(0, mayBeSlanted && isSlanted ? 3 : 4);
    }),
  );
};

function imagesOf(rings: Ring[], poses: Pose[]) {
  const rasteriser = new ClipRasteriser(SPEC);
  rasteriser.setOutlines(packed(rings));
  return poses.map((pose) => {
    const view = new Uint8Array(rasteriser.imageLength);
    rasteriser.draw(pose, view);
    return view;
  });
}

/** By sampling: pixel i starts at the distance a·i + b·i³ from the middle. */
function coverage(rings: Ring[], { x, y, ux, uy, hand }: Pose, column: number, row: number) {
  const half = SPEC.pixels / 2;
  const distance = (at: number) => SPEC.finest * at + (SPEC.reach - half * SPEC.finest) * (at / half) ** 3;
  const samples = 24;
  let covered = 0;
  for (let i = 0; i < samples ** 2; i++) {
    const u = distance(column - half + ((i % samples) + 0.5) / samples);
    const v = hand * distance(row - half + (Math.floor(i / samples) + 0.5) / samples);
    const [px, py] = [x + u * ux - v * uy, y + u * uy + v * ux];
    const holds = (ring: Ring) =>
      ring.every((a, k) => {
        const b = ring[(k + 1) % ring.length];
        return (b[0] - a[0]) * (py - a[1]) >= (b[1] - a[1]) * (px - a[0]);
      });
    if (rings.some(holds)) covered++;
  }
  return covered / samples ** 2;
}

for (const [what, angles, isSlanted, max] of [
  ['along the axes', [0, 90, 180, 270], false, 0.05],
  ['at any angle', [0, 30, 45, 200], true, 0.1],
] as const) {
  test(`a pixel holds the share of it that shapes cover, ${what}`, () => {
    const place = fc.integer({ min: -200, max: 200 });
    check(
      fc.property(
        shapes(isSlanted),
        place,
        place,
        fc.constantFrom(...angles),
        fc.constantFrom(1, -1),
        (rings, x, y, angle, hand) => {
          const [ux, uy] = [Math.cos, Math.sin].map((f) => +f((angle * Math.PI) / 180).toFixed(12));
          const pose = { x, y, ux, uy, hand };
          const errors = [...imagesOf(rings, [pose])[0]].map((byte, i) =>
            Math.abs(byte / 255 - coverage(rings, pose, i % SPEC.pixels, Math.floor(i / SPEC.pixels))),
          );
          assert.ok(Math.max(...errors) < max, `off by ${Math.max(...errors)}`);
          assert.ok(errors.reduce((a, b) => a + b) / errors.length < 0.01);
        },
      ),
      12,
    );
  });
}

test('the images at the corners do not change with shifts, quarter turns and mirroring', () => {
  const shift = fc.integer({ min: -9999, max: 9999 });
  const seen = (rings: Ring[]) => {
    const corners = anchorsIn(packed(rings), EVERYWHERE, 560);
    assert.is(corners.length, rings.flat().length);
    return imagesOf(rings, corners.flatMap(posesOf)).map(String).sort();
  };
  check(
    fc.property(shapes(false), shift, shift, fc.nat(3), fc.boolean(), (rings, dx, dy, turns, isMirrored) => {
      const move = ([x, y]: number[]) => {
        if (isMirrored) y = -y;
        for (let i = 0; i < turns; i++) [x, y] = [-y, x];
        return [x + dx, y + dy];
      };
      assert.equal(seen(rings.map((ring) => (isMirrored ? ring.toReversed() : ring).map(move))), seen(rings));
    }),
    50,
  );
});

test('a long edge has an anchor at every step that is not near a corner', () => {
  const wire = packed([
    [
      [-130, 0],
      [390, 0],
      [390, 20],
      [-130, 20],
    ],
  ]);
  const lower = anchorsIn(wire, EVERYWHERE, 100).filter(({ y }) => y === 0);
  assert.equal(
    lower.map(({ x }) => x + 0).sort((a, b) => a - b),
    [-130, 0, 100, 200, 300, 390],
  );
});

test('a round shape has anchors', () => {
  const circle = Array.from({ length: 64 }, (_, i) =>
    [Math.cos, Math.sin].map((f) => 5000 + Math.round(1000 * f((i * Math.PI) / 32))),
  );
  const places = anchorsIn(packed([circle]), EVERYWHERE, 1e4).map(({ x, y }) => `${x},${y}`);
  assert.equal(places.sort(), ['4000,5000', '5000,4000', '5000,6000', '6000,5000']);
});

test('the windows together find each anchor of a layout once', async () => {
  const layout = await layoutOf(labelledWiring(1, 12).bytes);
  const view = new MaskView(maskGeometry(layout, selectCell(layout, undefined), parseMask(LAYER)));
  const grid = anchorGrid(35, 175);
  const placed = ({ window, anchors }) => anchors.map(({ x, y }) => `${x + window.left},${y + window.bottom}`);
  const inWindows = view.occupiedTiles(grid.coreDbu).flatMap((tile) => placed(windowWithAnchors(view, tile, grid)));
  const atOnce = placed(boxWithAnchors(view, { left: -2000, bottom: -2000, right: 20_000, top: 5000 }, grid));
  assert.ok(atOnce.length > 12 * 7 * 4);
  assert.equal(inWindows.sort(), atOnce.sort());
});

test.run();
