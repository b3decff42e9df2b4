// Each hot loop's arithmetic, beside what WebAssembly SIMD can do on this core when nothing waits for memory.
import asc from 'assemblyscript/asc';
import { pairwise } from '../../engine/base/kernels/pairwise.js';
import { emptyRows } from '../../engine/base/kernels/rows.js';
import {
  allocateImage,
  loadWindowKernels,
  SPECTRUM_FLOATS,
  WINDOW_PIXELS,
} from '../../engine/base/kernels/window-kernels.js';
import { loadTensorFlow } from '../../engine/ml/tensorflow.js';

/** Independent chains, half of products and half of sums, so that no unit waits. More spill out of the registers. */
const CHAINS = 12;

async function peakLoop() {
  const each = (line: (i: number) => string) => Array.from({ length: CHAINS }, (_, i) => line(i)).join('\n');
  const source = `export function spin(rounds: i32, one: f32): void {
    const step = f32x4.splat(one);
    ${each((i) => `let v${i} = f32x4.splat(one + ${i});`)}
    for (let i = 0; i < rounds; i++) { ${each((i) => `v${i} = f32x4.${i % 2 ? 'add' : 'mul'}(v${i}, step);`)} }
    ${each((i) => `v128.store(memory.data(16), v${i});`)}
  }`;
  const { binary, error } = await asc.compileString(source, { enable: ['simd'], optimizeLevel: 3, runtime: 'stub' });
  if (error) throw error;
  return new WebAssembly.Instance(new WebAssembly.Module(binary)).exports.spin;
}

/** The kernels take turns, so that a busy spell of the machine does not fall on one alone. */
function bestGflops(kernels: Record<string, [operations: number, work: () => void]>) {
  const best = Object.fromEntries(Object.keys(kernels).map((name) => [name, 0]));
  for (let turn = 0; turn < 100; turn++) {
    for (const [name, [operations, work]] of Object.entries(kernels)) {
      for (const until = performance.now() + 10; performance.now() < until;) {
        const started = performance.now();
        work();
        best[name] = Math.max(best[name], operations / (performance.now() - started) / 1e6);
      }
    }
  }
  return best;
}

export async function kernelRates() {
  const [spin, tf, kernels] = [await peakLoop(), await loadTensorFlow('wasm'), loadWindowKernels()];
  const [image, spectrum, points] = [
    allocateImage(kernels),
    ...[0, 1].map(() => kernels.allocate(4 * SPECTRUM_FLOATS)),
  ];
  const pixels = WINDOW_PIXELS ** 2;
  // Along each axis, four stages of butterflies at 4 operations a point, and three of twiddles at 4.5.
  const transform = 2 * (4 * 4 + 3 * 4.5) * pixels;
  const places = Float64Array.from({ length: 2000 }, (_, i) => 10 + ((37.3 * i) % 230));
  const [rows, maps, filter] = [emptyRows(256, 512), tf.ones([32, 12, 12, 32]), tf.ones([3, 3, 32, 16])];
  const sample = () => {
    new Float64Array(kernels.memory.buffer, points).set(places);
    kernels.samplePoints(image, spectrum, points, 1000, points);
  };
  const rates = bestGflops({
    'Sums and products in registers': [4 * CHAINS * 1e5, () => spin(1e5, 1)],
    // The mask is real, which halves its transform.
    'FFT of the mask': [transform / 2, () => kernels.transformImage(image, spectrum)],
    'Kernel, inverse FFT and square': [
      transform + 10 * pixels,
      () => kernels.addKernelIntensity(spectrum, spectrum, 128, image),
    ],
    "Raster's running sums": [7 * pixels, () => kernels.integrateEdges(image, 0, 0)],
    'Sampling, 12 × 12 taps': [1000 * 2 * 12 * 13, sample],
    'Products of rows': [2 * 256 * 256 * 512, () => pairwise(rows, rows)],
    'Convolution of TensorFlow.js': [2 * maps.size * 9 * 16, () => tf.conv2d(maps, filter, 1, 'same').dispose()],
  });
  // V8 does not always schedule the bare loop best, so the peak is the most that any loop reached.
  const peak = Math.max(...Object.values(rates));
  return Object.entries(rates).map(([kernel, rate]) => ({
    kernel,
    GFLOPS: Math.round(rate),
    'of the peak, %': Math.round((100 * rate) / peak),
  }));
}
