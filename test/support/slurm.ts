import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { projectRoot } from './needs.js';
import { scratchFolder } from './scratch.js';

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => `${server.address().port}`);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** Starts a cluster of this machine alone. Slurm's commands find it through `env`. */
export async function startSlurm() {
  const folder = scratchFolder();
  const script = join(projectRoot, 'scripts/local-slurm.sh');
  const cluster = spawn('bash', [script, folder, ...(await freePorts(2))], { stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(cluster, 'close');
  const [said] = await Promise.race([once(cluster.stdout, 'data'), closed]);
  if (`${said}`.trim() !== 'ready') throw new Error('Slurm did not start.');
  return {
    env: { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') },
    stop: () => (cluster.stdin.end(), closed),
  };
}
