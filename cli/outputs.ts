import { extname } from 'node:path';
import { InputError, type Report } from '../engine/index.js';
import {
  checkWritable,
  checkYamlName,
  encodeLayout,
  reportAsCsv,
  reportAsDrawing,
  reportAsJson,
  type OutputFile,
} from '../engine/internal.js';
import { reportAsLyrdb } from '../lyrdb-export/write.js';

/** How to write a result, for each file extension. */
export type Formats<Result> = Readonly<Record<string, (result: Result) => OutputFile['content']>>;

export const REPORT_FORMATS: Formats<Report> = {
  '.lyrdb': reportAsLyrdb,
  '.json': reportAsJson,
  '.csv': reportAsCsv,
  '.gds': (report) => [encodeLayout('GDS2', reportAsDrawing(report))],
  '.oas': (report) => [encodeLayout('OASIS', reportAsDrawing(report))],
};

/** Refuses now what could not be written later. Returns how to turn the result into the files. */
export function planOutputs<Result>(
  paths: readonly string[],
  formats: Formats<Result>,
  inputs: readonly (string | undefined)[],
): (result: Result) => OutputFile[] {
  const encoders = paths.map((path) => {
    const encode = formats[extname(path).toLowerCase()];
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
