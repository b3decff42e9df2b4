// The files that a command writes, and the report's summary and exit code.
import { extname } from 'node:path';
import { checkWritable, checkYamlName, InputError, type OutputFile } from '../engine/base/index.js';
import { encodeLayout } from '../engine/layout/index.js';
import {
  reportAsCsv,
  reportAsDrawing,
  reportAsHtml,
  reportAsJson,
  summaryText,
  type Explanations,
  type Marker,
  type Report,
} from '../engine/report/index.js';
import { reportAsLyrdb } from '../lyrdb-export/write.js';
import { EXIT, type ExitCode } from './command.js';
import { oneOf, repeated } from './flags.js';
import { printLines } from './terminal.js';

/** How to write a result, for each file extension. */
export type Formats<Result> = Readonly<Record<string, (result: Result) => OutputFile['content']>>;

/** Sign-off scripts take each item of a .lyrdb and each row of a .csv for a fault, so these list no weak spots. */
export const REPORT_FORMATS: Formats<{ report: Report; explanations?: Explanations }> = {
  '.lyrdb': ({ report, explanations }) => reportAsLyrdb({ ...report, weak_spots: [] }, explanations),
  '.html': ({ report, explanations }) => reportAsHtml(report, explanations),
  '.json': ({ report }) => reportAsJson(report),
  '.csv': ({ report }) => reportAsCsv(report),
  '.gds': ({ report }) => [encodeLayout('GDS2', reportAsDrawing(report))],
  '.oas': ({ report }) => [encodeLayout('OASIS', reportAsDrawing(report))],
};

export const LIST_WEAK_SPOTS = {
  type: 'boolean',
  describe: 'In a .lyrdb and a .csv, list the weak spots after the markers, with the severity info',
} as const;

export const reportFormats = (flags: { readonly 'list-weak-spots'?: boolean }): typeof REPORT_FORMATS =>
  flags['list-weak-spots']
    ? {
        ...REPORT_FORMATS,
        '.lyrdb': ({ report, explanations }) => reportAsLyrdb(report, explanations),
        '.csv': ({ report }) => reportAsCsv(report, true),
      }
    : REPORT_FORMATS;

export const REPORT_OUTPUT = {
  ...repeated(`A report to write: ${Object.keys(REPORT_FORMATS).join(', ')}. May be repeated`),
  alias: 'o',
};

export function printReport(report: Report, written: readonly string[]): void {
  process.stdout.write(summaryText(report));
  printLines(written.length > 0 ? ['', `Wrote ${written.join(', ')}.`] : []);
}

const OTHER_ENDINGS: Partial<Record<string, string>> = {
  '.gds2': '.gds',
  '.gdsii': '.gds',
  '.oasis': '.oas',
  '.yml': '.yaml',
};

/** Refuses now what could not be written later. Returns how to turn the result into the files. */
export function planOutputs<Result>(
  paths: readonly string[],
  formats: Formats<Result>,
  inputs: readonly (string | undefined)[],
): (result: Result) => OutputFile[] {
  const encoders = paths.map((path) => {
    const ending = extname(path).toLowerCase();
    const encode = formats[OTHER_ENDINGS[ending] ?? ending];
    if (encode) return encode;
    throw new InputError(`${path}: an output's name must end in one of ${Object.keys(formats).join(', ')}.`);
  });
  checkWritable(
    paths,
    inputs.filter((input) => input !== undefined),
  );
  return (result) => paths.map((path, i) => ({ path, content: encoders[i](result) }));
}

export function checkYamlOutput(path: string, inputs: readonly string[]): void {
  checkYamlName(path);
  checkWritable([path], inputs);
}

const FAILING = { error: ['error'], warning: ['error', 'warning'], never: [] as string[] };

export const FAIL_ON = oneOf('fail-on', 'What gives exit code 1: error (the default), warning or never', [
  'error',
  'warning',
  'never',
]);

export function exitCodeFor(markers: readonly Marker[], failOn: keyof typeof FAILING = 'error'): ExitCode {
  return markers.some((marker) => !marker.waived && FAILING[failOn].includes(marker.severity))
    ? EXIT.hotspots
    : EXIT.clean;
}
