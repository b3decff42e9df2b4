import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkSbatchOptions, tasksOf } from '../../../../engine/scan/farm/slurm.js';
import { scratchFolder } from '../../../support/scratch.js';

test('an option that hides the job or waits for it is refused in each spelling that sbatch takes', () => {
  for (const option of ['--quiet', '--qui', '-Q', '-HQ', '-HW', '--test', '--wra=ls', '-a1-2', '--']) {
    assert.throws(() => checkSbatchOptions([option]), /cannot run its shards/, option);
  }
  checkSbatchOptions(['--wait-all-nodes=1', '--qos=high', '--time=30', '-pQuick', '-Aanalog', '-H']);
});

test('a task that is held, suspended or stopped counts as waiting, with the cause', async () => {
  // As Slurm 22.05 prints them.
  const queue = ['3 PENDING job requeued in held state', '1 SUSPENDED None', '2 STOPPED None', '4 RUNNING None'];
  const [folder, { PATH }] = [scratchFolder(), process.env];
  writeFileSync(join(folder, 'squeue'), `#!/bin/sh\necho '${queue.join('\n')}'`, { mode: 0o755 });
  process.env.PATH = folder + delimiter + PATH;
  const tasks = await tasksOf({ id: '7', where: [] }).finally(() => (process.env.PATH = PATH));
  assert.equal(
    tasks.map(({ isWaiting, reason }) => isWaiting && reason),
    ['job requeued in held state', 'SUSPENDED', 'STOPPED', false],
  );
});

test.run();
