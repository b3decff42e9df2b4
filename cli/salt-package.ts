// Puts macros/ where KLayout looks for packages ("Salt"), and takes it away again.
import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join, posix, win32 } from 'node:path';
import { ENGINE_VERSION, fileError, InputError } from '../engine/base/index.js';
import { listChoices } from '../plugin-bridge/choices.js';

const NAME = 'klayout_hotspots';
const RECORD = 'installation.json';
const INSTALLER = 'klayout-hotspots';

export function packageFolder(platform = process.platform, environment = process.env, home = homedir()): string {
  const [path, usual] = platform === 'win32' ? [win32, 'KLayout'] : [posix, '.klayout'];
  return path.resolve(environment.KLAYOUT_HOME || path.join(home, usual), 'salt', NAME);
}

/** Whether the package is there. Anything else of that name is the user's, and is refused. */
function isInstalled(folder: string): boolean {
  const entry = lstatSync(folder, { throwIfNoEntry: false });
  if (!entry) return false;
  try {
    if (entry.isDirectory() && JSON.parse(readFileSync(join(folder, RECORD), 'utf8')).installer === INSTALLER)
      return true;
  } catch (error) {
    if (!(error instanceof SyntaxError) && (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  throw new InputError(`${folder} was not made by engine install-plugin, and is left alone. Move it away first.`);
}

/** File by file, so that the copy is writable even if the engine's own files are not. */
function copyFolder(from: string, to: string): void {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (!entry.isDirectory()) writeFileSync(target, readFileSync(source));
    else if (entry.name !== '__pycache__') copyFolder(source, target);
  }
}

function buildPackage(folder: string): void {
  const root = dirname(createRequire(import.meta.url).resolve('#package.json'));
  copyFolder(join(root, 'macros'), folder);
  const grain = join(folder, 'grain.xml');
  writeFileSync(grain, readFileSync(grain, 'utf8').replace('<version>', `<version>${ENGINE_VERSION}`));
  const paths = { node: process.execPath, engine: join(root, 'dist', 'cli', 'main.js') };
  const record = { format: 1, installer: INSTALLER, version: ENGINE_VERSION, ...paths, choices: listChoices() };
  writeFileSync(join(folder, RECORD), `${JSON.stringify(record, null, 2)}\n`);
}

/** The staging folder lies beside the package, on the same file system, so that a rename suffices. */
function withStagingFolder(folder: string, work: (staging: string) => void): void {
  mkdirSync(dirname(folder), { recursive: true });
  const staging = mkdtempSync(join(dirname(folder), `.${NAME}-`));
  try {
    work(staging);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

/** Replaces an earlier install whole or not at all. */
export function installPackage(folder: string): void {
  try {
    const replaces = isInstalled(folder);
    withStagingFolder(folder, (staging) => {
      const [fresh, old] = [join(staging, 'new'), join(staging, 'old')];
      buildPackage(fresh);
      if (replaces) renameSync(folder, old);
      try {
        renameSync(fresh, folder);
      } catch (error) {
        if (replaces) renameSync(old, folder);
        throw error;
      }
    });
  } catch (error) {
    throw fileError(folder, 'write', error);
  }
}

/** Tells whether there was anything to remove. */
export function removePackage(folder: string): boolean {
  try {
    if (!isInstalled(folder)) return false;
    withStagingFolder(folder, (staging) => renameSync(folder, join(staging, 'old')));
    return true;
  } catch (error) {
    throw fileError(folder, 'write', error);
  }
}
