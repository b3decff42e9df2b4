// Each WebAssembly loop against a plain twin.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../../engine/base/geometry/polygons.js';
import { footprintTable, interpolationTable, rasterResponse } from '../../../../engine/base/kernels/filters.js';
import {
  allocateImage,
  loadWindowKernels,
  SPECTRUM_FLOATS,
  spectrumIndex,
  storeFloats,
} from '../../../../engine/base/kernels/window-kernels.js';

const kernels = loadWindowKernels();
const STRIDE = kernels.ROW_BYTES.value / 4;
const TURN = (2 * Math.PI) / 256;
const floatsAt = (address: number) => new Float32Array(kernels.memory.buffer, address);
const near = (actual: number, expected: number, within: number) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);

let seed = 1;
const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;

function imageOf(pixel: (column: number, row: number) => number) {
  const address = allocateImage(kernels);
  for (let i = 0; i < 256 * 256; i++) floatsAt(address)[(i >> 8) * STRIDE + (i & 255)] = pixel(i & 255, i >> 8);
  return address;
}

function transform(image: number) {
  const spectrum = kernels.allocate(4 * SPECTRUM_FLOATS);
  kernels.transformImage(image, spectrum);
  return (fx: number, fy: number) => [0, 4].map((part) => floatsAt(spectrum)[spectrumIndex(fx, fy) + part]);
}

test('the forward transform equals the Fourier sum', () => {
  const pixels = Array.from({ length: 256 * 256 }, () => random() - 0.5);
  const spectrumAt = transform(imageOf((column, row) => pixels[256 * row + column]));
  for (let trial = 0; trial < 40; trial++) {
    const [fx, fy] = trial === 0 ? [0, 0] : [random(), random()].map((share) => Math.floor(256 * share) - 128);
    const phase = (i: number) => -TURN * (fx * (i & 255) + fy * (i >> 8));
    near(
      spectrumAt(fx, fy)[0],
      pixels.reduce((sum, value, i) => sum + value * Math.cos(phase(i)), 0),
      1e-3,
    );
    near(
      spectrumAt(fx, fy)[1],
      pixels.reduce((sum, value, i) => sum + value * Math.sin(phase(i)), 0),
      1e-3,
    );
  }
});

test("a kernel's intensity is the squared inverse sum of its product with the spectrum, added to the image", () => {
  const reach = 101;
  const [spectrum, kernel] = [new Float32Array(SPECTRUM_FLOATS), new Float32Array(SPECTRUM_FLOATS)];
  const terms = [];
  for (let fy = -reach; fy <= reach; fy++) {
    const fx = Math.floor(256 * random()) - 128;
    const [a, b, c, d] = [0, 1, 2, 3].map(() => Math.fround(random() - 0.5));
    const at = spectrumIndex(fx, fy);
    [spectrum[at], spectrum[at + 4], kernel[at], kernel[at + 4]] = [a, b, c, d];
    terms.push({ fx, fy, re: a * c - b * d, im: a * d + b * c });
  }
  const image = imageOf(() => 3);
  kernels.addKernelIntensity(storeFloats(kernels, spectrum), storeFloats(kernels, kernel), reach, image);
  for (let trial = 0; trial < 300; trial++) {
    const [x, y] = [random(), random()].map((share) => Math.floor(256 * share));
    let [re, im] = [0, 0];
    for (const term of terms) {
      const phase = TURN * (term.fx * x + term.fy * y);
      re += term.re * Math.cos(phase) - term.im * Math.sin(phase);
      im += term.re * Math.sin(phase) + term.im * Math.cos(phase);
    }
    near(floatsAt(image)[y * STRIDE + x], 3 + re * re + im * im, 1e-3);
  }
});

/** ∫∫ exp(−i k·r) over a polygon, by the divergence theorem. */
function exactTransform(ring: number[], kx: number, ky: number) {
  let [re, im] = [0, 0];
  for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
    const [dx, dy] = [ring[b] - ring[a], ring[b + 1] - ring[a + 1]];
    const half = (kx * dx + ky * dy) / 2;
    const size = ((kx * dy - ky * dx) / (kx * kx + ky * ky)) * (half === 0 ? 1 : Math.sin(half) / half);
    const phase = kx * (ring[a] + dx / 2) + ky * (ring[a + 1] + dy / 2);
    re += size * Math.sin(phase);
    im += size * Math.cos(phase);
  }
  return [re, im];
}

for (const [shape, ring, area] of [
  ['a box far smaller than a pixel', [100.31, 80.17, 100.52, 80.17, 100.52, 80.93, 100.31, 80.93], 0.21 * 0.76],
  ['an L', [20.3, 30.1, 33.7, 30.1, 33.7, 32.9, 23.2, 32.9, 23.2, 41.6, 20.3, 41.6], 13.4 * 2.8 + 2.9 * 8.7],
  ['a triangle', [200.2, 150.4, 209.2, 152.4, 203.2, 158.4], 33],
] as const) {
  test(`the raster of ${shape} has its exact area, and its exact spectrum in the pass band`, () => {
    const table = footprintTable();
    const { xy, starts } = packRings([ring]);
    const [points, ends] = [xy, starts].map((array) => storeFloats(kernels, new Float32Array(array.slice().buffer)));
    const image = allocateImage(kernels);
    kernels.addRings(image, storeFloats(kernels, table), points, ends, 1);
    kernels.integrateEdges(image, 0, 1);
    const spectrumAt = transform(image);
    near(spectrumAt(0, 0)[0], area, 0.01);
    for (let trial = 0; trial < 100; trial++) {
      const [radius, angle] = [1 + 90 * random(), 2 * Math.PI * random()];
      const [fx, fy] = [Math.round(radius * Math.cos(angle)), Math.round(radius * Math.sin(angle))];
      const response = rasterResponse(table, fx / 256) * rasterResponse(table, fy / 256);
      // Pixel k has its centre at k + 0.5.
      const expected = exactTransform(
        ring.map((value) => value - 0.5),
        TURN * fx,
        TURN * fy,
      );
      spectrumAt(fx, fy).forEach((value, part) => near(value / response, expected[part], 0.002 + 0.001 * area));
    }
  });
}

const wave = (frequency: number) => imageOf((column) => Math.cos(2 * Math.PI * frequency * (column + 0.5 - 100)));

test('sampling between pixels gives a wave, weakened as a Gaussian blur weakens it', () => {
  for (const blur of [0, 0.4, 1]) {
    const filter = storeFloats(kernels, interpolationTable(blur));
    for (const [fx, fy] of [
      [0.05, 0],
      [0.2, 0.15],
      [0.02, 0.33],
    ]) {
      const phase = (x: number, y: number) => 2 * Math.PI * (fx * x + fy * y);
      const image = imageOf((column, row) => Math.cos(phase(column + 0.5, row + 0.5)));
      const left = Math.exp(-2 * (Math.PI * blur) ** 2 * (fx * fx + fy * fy));
      for (let trial = 0; trial < 50; trial++) {
        const [x, y] = [10 + 230 * random(), 10 + 230 * random()];
        near(kernels.sampleImage(image, filter, x, y), left * Math.cos(phase(x, y)), fy > 0.3 ? 0.01 : 0.002);
      }
    }
  }
});

test('points in runs along rows and columns sample as each does alone, also at the border', () => {
  const [image, filter] = [imageOf(random), storeFloats(kernels, interpolationTable(0.4))];
  const points = Array.from({ length: 300 }, () => {
    const [level, start, step] = [262 * random() - 3, 256 * random(), 10 * random() - 5];
    const isRow = random() < 0.5;
    return Array.from({ length: 1 + 60 * random() ** 3 }, (_, i) =>
      isRow ? [start + i * step, level] : [level, start + i * step],
    );
  }).flat();
  const address = kernels.allocate(16 * points.length);
  new Float64Array(kernels.memory.buffer, address).set(points.flat());
  kernels.samplePoints(image, filter, address, points.length, address);
  const values = new Float64Array(kernels.memory.buffer, address, points.length);
  points.forEach(([x, y], i) => near(values[i], kernels.sampleImage(image, filter, x, y), 1e-6));
});

test('a cut line finds where a wave crosses a level', () => {
  const [image, filter] = [wave(0.2), storeFloats(kernels, interpolationTable(0))];
  const crest = (level: number) => Math.acos(level) / (Math.PI * 0.2);
  const cut = (x: number, level: number, dx = 1) =>
    kernels.setCutLine(image, filter, x, 77.3, dx, Math.sqrt(1 - dx * dx), 1, level);
  for (const level of [-0.6, 0.1, 0.9]) {
    cut(100, level);
    near(kernels.printedLength(2, 5), crest(level), 0.01);
    assert.equal(
      [-0.05, 0.05].map((more) => kernels.printsOver(crest(level) + more, 2)),
      [1, 0],
    );
  }
  // Two crests, with a trough between them.
  cut(102.5, 0.1);
  assert.is(kernels.printsOver(5, 2), 0);
  cut(100, 0.1, 0.6);
  near(kernels.printedLength(2, 5), crest(0.1) / 0.6, 0.01);
  // The crest lies within the drawn length, but not at its middle.
  cut(100.8, 0.9);
  near(kernels.printedLength(2, 5), crest(0.9), 0.01);
  cut(100, 1.25);
  near(kernels.printedLength(2, 5), -0.25, 0.002);
  cut(97.5, 0.1);
  near(kernels.distanceToPrint(5), 2.5 - crest(0.1) / 2, 0.01);
  assert.is(kernels.distanceToPrint(0.5), Infinity);
});

test('peaks are the guided local extremes past the level', () => {
  const [values, guides] = [0, 1].map(() => Array.from({ length: 256 * 256 }, () => Math.fround(random())));
  const [image, guide] = [values, guides].map((pixels) => imageOf((column, row) => pixels[256 * row + column]));
  const found = kernels.allocate(2 * 256 * 256);
  for (const [sign, level] of [
    [1, 0.75],
    [-1, 0.25],
  ]) {
    const isInner = (i: number) => [i & 255, i >> 8].every((place) => place >= 4 && place < 252);
    const isPeak = (i: number) => [-1, 1, -256, 256].every((step) => sign * values[i] >= sign * values[i + step]);
    const expected = [...values.keys()].filter(
      (i) => isInner(i) && guides[i] < 0.5 && sign * values[i] > sign * level && isPeak(i),
    );
    const count = kernels.findPeaks(image, sign, level, guide, -1, 0.5, found);
    assert.equal([...new Uint16Array(kernels.memory.buffer, found, count)], expected);
  }
});

test('a blurred block holds what sampling gives at the centres of its pixels', () => {
  const [image, blurred] = [imageOf(random), allocateImage(kernels)];
  const filter = storeFloats(kernels, interpolationTable(0.4));
  kernels.blurImage(image, filter, 21, 12, 243, 200, blurred);
  for (let trial = 0; trial < 300; trial++) {
    const [column, row] = [21 + Math.floor(222 * random()), 12 + Math.floor(188 * random())];
    near(floatsAt(blurred)[row * STRIDE + column], kernels.sampleImage(image, filter, column + 0.5, row + 0.5), 1e-5);
  }
});

test('saddles are the pixels whose neighbours go above and below at least twice', () => {
  const values = Array.from({ length: 256 * 256 }, () => Math.fround(random()));
  const around = [1, 257, 256, 255, -1, -257, -256, -255];
  const isSaddle = (i: number) =>
    around.filter((step, k) => values[i + step] > values[i] !== values[i + around.at(k - 1)] > values[i]).length >= 4;
  const inBlock = (i: number) => (i & 255) >= 13 && (i & 255) < 242 && i >> 8 >= 20 && i >> 8 < 100;
  const found = kernels.allocate(2 * 256 * 256);
  const image = imageOf((column, row) => values[256 * row + column]);
  const count = kernels.findSaddles(image, 13, 20, 242, 100, found);
  assert.equal(
    [...new Uint16Array(kernels.memory.buffer, found, count)],
    [...values.keys()].filter((i) => inBlock(i) && isSaddle(i)),
  );
});

test('a saddle is kept while its neck or its gap is narrower than the safe size, at any angle', () => {
  const [filter, list] = [storeFloats(kernels, interpolationTable(0)), kernels.allocate(4)];
  for (const angle of [0, 0.4, Math.PI / 4, 1.3, 2.5]) {
    // A ridge with a low point at (100.3, 100.6). There it is above the level 0.5 over 5/3 pixels.
    const image = imageOf((column, row) => {
      const [x, y] = [column + 0.5 - 100.3, row + 0.5 - 100.6];
      const [across, along] = [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle)];
      return Math.cos(0.4 * Math.PI * across) + 0.4 * (1 - Math.cos(along));
    });
    for (const isShape of [true, false]) {
      const drawn = imageOf(() => Number(isShape));
      const kept = [1.5, 1.85].map((size) => {
        new Uint16Array(kernels.memory.buffer, list, 1)[0] = 256 * 100 + 100;
        kernels.setSafeSizes(isShape ? 1 : -1, 0.5, isShape ? size : 0, 0.5, isShape ? 0 : size);
        return kernels.dropSafeSaddles(image, filter, image, drawn, list, 1);
      });
      assert.equal(kept, [0, 1], `at ${angle}`);
    }
  }
});

test('thin crests are found all along a narrow ridge or valley, and not on a wide or a steep one', () => {
  const found = kernels.allocate(2 * 256 * 256);
  for (const angle of [0, 0.4, Math.PI / 4, 2]) {
    const acrossOf = (column: number, row: number) =>
      (column - 99.8) * Math.cos(angle) + (row - 100.3) * Math.sin(angle);
    const alongOf = (column: number, row: number) => (row - 100) * Math.cos(angle) - (column - 100) * Math.sin(angle);
    // Past the level 0 over 2 pixels, where it does not slope.
    const crestsOf = (way: number, slope: number, size: number) => {
      const image = imageOf((column, row) => way * (1 - acrossOf(column, row) ** 2 + slope * alongOf(column, row)));
      kernels.setSafeSizes(1, 0, way > 0 ? size : 0, 0, way > 0 ? 0 : size);
      const count = kernels.findThinCrests(image, 90, 90, 111, 111, found);
      return [...new Uint16Array(kernels.memory.buffer, found, count)];
    };
    const block = Array.from({ length: 21 * 21 }, (_, i) => 256 * (90 + Math.floor(i / 21)) + 90 + (i % 21));
    for (const way of [1, -1]) {
      assert.equal(
        crestsOf(way, 0, 2.1),
        block.filter((i) => Math.abs(acrossOf(i & 255, i >> 8)) < 0.75),
      );
      assert.equal([crestsOf(way, 0, 1.9), crestsOf(way, 0.7, 2.1)], [[], []]);
    }
  }
});

test.run();
