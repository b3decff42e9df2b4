// Where a scan's time goes, from a profile of all its work on one thread.
import { Session } from 'node:inspector/promises';
import { readLayout } from '../../engine/index.js';
import { scanWith } from '../../engine/scan/scan.js';
import runWindows from '../../engine/scan/run/worker.js';

/** A sample belongs to the innermost of these functions on its stack. */
const STAGES = {
  Reading: ['readOasis', 'readGds'],
  'Index, pitch and kernels': ['prepareJobs'],
  'Windows: shapes, merge, hash': ['runWindow'],
  Raster: ['draw'],
  FFT: ['setMask', 'expose'],
  OPC: ['printCorrected'],
  Measurement: ['survey', 'weakFamiliesOf', 'describePlaces'],
  'Classes, joining, markers': ['answerWindow', 'receive', 'scanArea', 'applyWaivers'],
  'Garbage collection': ['(garbage collector)'],
};

export async function sharesByStage({ path, layer }, regionUm?) {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  let last = Promise.resolve();
  const workers = { count: 1, run: (batch) => (last = last.then(() => runWindows(batch))) };
  await scanWith(await readLayout(path), { layers: [layer], regionUm, workers });
  const { profile } = await session.post('Profiler.stop');
  session.disconnect();

  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const samples = Object.fromEntries([...Object.keys(STAGES), 'Other'].map((stage) => [stage, 0]));
  (function count({ callFrame: { functionName }, hitCount, children = [] }, outer: string) {
    const own = Object.keys(STAGES).find((name) => STAGES[name].includes(functionName));
    const stage = outer === 'Index, pitch and kernels' ? outer : (own ?? outer);
    if (functionName !== '(idle)') samples[stage] += hitCount;
    for (const child of children) count(nodes.get(child), stage);
  })(profile.nodes[0], 'Other');
  const total = Object.values(samples).reduce((a, b) => a + b);
  return Object.fromEntries(Object.entries(samples).map(([stage, hits]) => [stage, Math.round((100 * hits) / total)]));
}
