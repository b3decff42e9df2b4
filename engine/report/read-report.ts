import { constants } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { fileError, InputError } from '../base/io/input-error.js';
import { countsOf } from './classes.js';
import { reportSchema, type Report } from './report.js';

/** In a single shard, the markers of the other shards would look fixed, or never found. */
function refuseShard(report: Report, source: string): Report {
  if (!report.shard) return report;
  const { index, count } = report.shard;
  throw new InputError(`${source}: it is only shard ${index} of ${count}. Join the shards with engine merge first.`);
}

export const readReport = async (path: string): Promise<Report> => refuseShard(await readAnyReport(path), path);

export const parseReport = (content: Buffer, source: string): Report =>
  refuseShard(parseAnyReport(content, source), source);

/** Reads the report of a whole run, or of a shard. */
export async function readAnyReport(path: string): Promise<Report> {
  try {
    if ((await stat(path)).size <= constants.MAX_STRING_LENGTH) return parseAnyReport(await readFile(path), path);
  } catch (error) {
    throw fileError(path, 'read', error);
  }
  throw new InputError(
    `${path}: it is past the limit of 512 MiB for a report that is read. Use regions, or more shards.`,
  );
}

function parseAnyReport(content: Buffer, source: string): Report {
  let data: unknown;
  try {
    data = JSON.parse(new TextDecoder().decode(content));
  } catch {
    throw new InputError(`${source}: it is not a JSON report of this engine.`);
  }
  const [issue] = reportSchema.safeParse(data).error?.issues ?? [];
  if (issue)
    throw new InputError(`${source}: it is not a report of format 1: ${issue.path.join('.')}: ${issue.message}.`);
  const report = data as Report;
  const { notes = [], skipped_layers = [] } = report.summary;
  return { ...report, summary: { ...report.summary, ...countsOf(report.markers), notes, skipped_layers } };
}
