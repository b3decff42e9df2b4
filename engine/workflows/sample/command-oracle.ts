// The user's own command as the oracle. It prints straight into a file, so its labels survive a crash of the engine.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { resolve } from 'node:path';
import { registerCleanup } from '../../base/io/cleanup.js';
import { fileError, InputError } from '../../base/io/input-error.js';
import { writeWhole } from '../../base/io/output-files.js';
import type { Site } from '../../base/units.js';
import { counted, readLabelTable, readSites, type Label } from '../../report/index.js';
import type { OpenLabelledLayout } from '../train/train.js';
import { siteKey, type Answer, type LabelCache } from './label-cache.js';
import { cleanAnswer, type Oracle } from './oracle.js';
import { sitesAsCsv } from './sample-files.js';
import { coreNmOf } from './site-pool.js';

const IS_WINDOWS = process.platform === 'win32';
/** The time between SIGTERM and SIGKILL. An interrupted run has a second in all, and labels to save. */
const GRACE_MS = { timedOut: 2000, interrupted: 500 };
/** Room for the oracle's rounding of coordinates, as a share of a core's side. */
const TOLERANCE = 0.01;

/** The files beside the label cache while the command runs. */
export const exchangeFiles = (cachePath: string): [asked: string, answered: string] => [
  `${cachePath}.asked.csv`,
  `${cachePath}.answered.csv`,
];

/**
 * Runs the command, and returns how it failed (as "exited with 3"), if it did. `stop` ends it with all that it started.
 */
async function run(
  command: string,
  variables: object,
  outputPath: string,
  stop: AbortSignal,
): Promise<string | undefined> {
  stop.throwIfAborted();
  let output: number;
  try {
    output = openSync(outputPath, 'w');
  } catch (error) {
    throw fileError(outputPath, 'write', error);
  }
  // The path goes through a variable, so that the shell never reads it as code.
  const child = spawn(`${command} ${IS_WINDOWS ? '"%HOTSPOTS_SITES%"' : '"$HOTSPOTS_SITES"'}`, {
    shell: true,
    detached: !IS_WINDOWS,
    stdio: ['ignore', output, 'inherit'],
    env: { ...process.env, ...variables },
  });
  closeSync(output);
  const pid = child.pid && (IS_WINDOWS ? child.pid : -child.pid);
  const withdraw = pid ? registerCleanup({ pid }) : undefined;
  const end = (signal: NodeJS.Signals): void => {
    try {
      if (pid) process.kill(pid, signal);
    } catch {
      // The command has ended already.
    }
  };
  let killer: NodeJS.Timeout | undefined;
  const onStop = (): void => {
    end('SIGTERM');
    const hasTimedOut = (stop.reason as Error).name === 'TimeoutError';
    killer = setTimeout(() => end('SIGKILL'), hasTimedOut ? GRACE_MS.timedOut : GRACE_MS.interrupted);
  };
  stop.addEventListener('abort', onStop);
  try {
    const [status, signal] = await once(child, 'exit');
    return status === 0 ? undefined : status === null ? `was ended by ${signal}` : `exited with ${status}`;
  } finally {
    stop.removeEventListener('abort', onStop);
    clearTimeout(killer);
    if (stop.aborted) end('SIGKILL');
    withdraw?.();
  }
}

/** A command that was cut off may have left half a line. */
async function readAnswered(path: string, isCutOff: boolean): Promise<Label[]> {
  const bytes = readFileSync(path);
  if (!/[\r\n]\s*\S/.test(bytes.toString('latin1').trim())) return [];
  try {
    return await readLabelTable(path);
  } catch (error) {
    const whole = bytes.lastIndexOf('\n') + 1;
    if (!(error instanceof InputError)) throw error;
    if (!isCutOff || whole === bytes.length)
      throw new InputError(`${error.message} Mend that file of the oracle's, or delete it.`);
    truncateSync(path, whole);
    return readAnswered(path, false);
  }
}

export function commandOracle(
  opened: OpenLabelledLayout,
  cache: LabelCache,
  command: string,
  timeoutSeconds: number,
): Oracle {
  const coreNm = coreNmOf(opened);
  const [askedPath, answeredPath] = exchangeFiles(cache.path);

  function answerOf(label: Label, sites: readonly Site[]): Answer | undefined {
    const apart = ({ x_um, y_um }: Site): number => Math.max(Math.abs(x_um - label.x_um), Math.abs(y_um - label.y_um));
    const site = sites.reduce((a, b) => (apart(b) < apart(a) ? b : a));
    if (1000 * apart(site) > (0.5 + TOLERANCE) * coreNm) return undefined;
    return label.isHotspot || label.w_um > 0 ? { ...label, site } : cleanAnswer(site, coreNm);
  }

  async function importAnswers(isCutOff: boolean): Promise<void> {
    const [sites, labels] = [await readSites(askedPath), await readAnswered(answeredPath, isCutOff)];
    const answers = labels.map((label) => answerOf(label, sites));
    await cache.add(answers.filter((answer) => answer !== undefined));
    const stray = labels.find((_, i) => !answers[i]);
    if (stray)
      throw new InputError(
        `${stray.origin}: the oracle's label lies at no site of ${askedPath}. Mend that file, or delete it.`,
      );
    for (const path of [answeredPath, askedPath]) rmSync(path);
  }

  return {
    recover: async () => (existsSync(askedPath) && existsSync(answeredPath) ? importAnswers(true) : undefined),

    async ask(sites, signal) {
      await writeWhole([{ path: askedPath, content: sitesAsCsv({ sites, coreNm }) }]);
      const variables = {
        HOTSPOTS_SITES: resolve(askedPath),
        HOTSPOTS_LAYOUT: resolve(opened.layout.source),
        HOTSPOTS_CELL: opened.cell,
        HOTSPOTS_LAYER: opened.layer,
      };
      const timeout = AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
      const ending = await run(
        command,
        variables,
        answeredPath,
        AbortSignal.any([timeout, ...(signal ? [signal] : [])]),
      );
      const failure = ending && timeout.aborted ? `did not end within ${timeoutSeconds} s, and was stopped` : ending;
      await importAnswers(failure !== undefined).catch((error: unknown) => {
        throw failure && error instanceof InputError
          ? new InputError(`The oracle ${failure}. ${error.message}`)
          : error;
      });
      signal?.throwIfAborted();
      const known = cache.labelledSites();
      const open = sites.filter((site) => !known.has(siteKey(site)));
      const tally = `labelled ${sites.length - open.length} of ${counted(sites.length, 'site')}`;
      if (failure) throw new InputError(`The oracle ${failure}. It had ${tally}.`);
      if (open.length > 0)
        throw new InputError(`The oracle ${tally}. It left out the one at ${open[0].x_um},${open[0].y_um}.`);
    },
  };
}
