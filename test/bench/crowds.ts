// How the time grows with the shapes in one window, and how soon a refusal and a stop come. Needs GNU time.
// Arguments choose crowds by a part of their name.
import { setTimeout } from 'node:timers/promises';
import { CROWD_LAYER, CROWDS } from '../support/crowds.js';
import { engine, startEngine } from '../support/programs.js';
import { greeted, startEngine as startServer } from '../support/rpc-client.js';
import { fileOf } from '../support/wiring.js';
import { timeEngine } from './timing.js';

const [FEW, MANY] = [8000, 32_000];
const DECK = 'format: 1\ntechnology: sky130';
const FLAGS = ['--layer', CROWD_LAYER, '--deck', fileOf(DECK, 'deck.yaml'), '--jobs', '1', '--fail-on', 'never'];
/** Time to get into the work. */
const HEAD_START_MS = 1500;

const batchOf = (name: string, count: number) => ['batch', fileOf(CROWDS[name](count)), ...FLAGS];

async function secondsOf(work: () => unknown) {
  const started = performance.now();
  await work();
  return +((performance.now() - started) / 1000).toFixed(2);
}

const [small, refused] = [batchOf('squares, an array', 1), batchOf('squares, an array', 1e9)];
const seconds: Record<string, number> = {
  'a scan of one shape': await secondsOf(() => engine(...small)),
  'the refusal of 10⁹': await secondsOf(() => {
    const { stderr } = engine(...refused);
    if (!stderr.includes('than the limit')) throw new Error(stderr);
  }),
};

for (const signal of ['SIGTERM', 'SIGINT'] as const) {
  const { child, said, ended } = startEngine(batchOf('slanted, an array', 20 * MANY));
  await said(/process/);
  await setTimeout(HEAD_START_MS);
  seconds[`from ${signal} to the end`] = await secondsOf(() => (child.kill(signal), ended));
}

const server = await startServer('--jobs', '1');
const { ask, call, upload } = await greeted(server);
// With no deck, the job is still measuring the pitch, on its main thread.
const job = ask('scan', {
  job: 'a',
  layout: await upload(CROWDS['slanted, an array'](20 * MANY)),
  layers: [CROWD_LAYER],
});
await setTimeout(2 * HEAD_START_MS);
seconds['from cancel to the reply'] = await secondsOf(async () => {
  await call('cancel', { job: 'a' });
  if ((await job).error?.code !== 2) throw new Error('The job ended before it was cancelled.');
});
await server.stop();
console.table(Object.entries(seconds).map(([what, s]) => ({ what, seconds: s })));

const wanted = process.argv.slice(2);
const idle = timeEngine(...small).cpuSeconds;
console.log(
  `Processor seconds for ${FEW} and ${MANY}, less the ${idle} for one shape. Linear growth is ${MANY / FEW}.`,
);
for (const crowd of Object.keys(CROWDS)) {
  if (wanted.length > 0 && !wanted.some((part) => crowd.includes(part))) continue;
  const [few, many] = [FEW, MANY].map((count) => timeEngine(...batchOf(crowd, count)).cpuSeconds - idle);
  console.log(`${crowd.padEnd(20)} ${few.toFixed(1)} and ${many.toFixed(1)}: ${(many / few).toFixed(1)} times`);
}
