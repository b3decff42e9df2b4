import type { Marker } from '../engine/report/index.js';
import { EXIT, type ExitCode } from './command.js';
import { oneOf } from './flags.js';

const FAILING = { error: ['error'], warning: ['error', 'warning'], never: [] as string[] };

export const FAIL_ON = oneOf('fail-on', 'What gives exit code 1: error (the default), warning or never', [
  'error',
  'warning',
  'never',
]);

export function verdictOn(markers: readonly Marker[], failOn: keyof typeof FAILING = 'error'): ExitCode {
  return markers.some((marker) => !marker.waived && FAILING[failOn].includes(marker.severity))
    ? EXIT.hotspots
    : EXIT.clean;
}
