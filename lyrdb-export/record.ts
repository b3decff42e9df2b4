// What a marker database records of its run, so that an editor can go on from it: the report without its markers.
import { InputError } from '../engine/base/index.js';
import {
  codedNote,
  isWholeScan,
  noteFields,
  parseReport,
  type Report,
  type ReportHead,
} from '../engine/report/index.js';

const SOURCE = "The marker database's record";

/** No item has this tag. KLayout keeps its description when it saves the file, and shows it to scripts. */
export function recordTag(report: ReportHead): { name: string; description: string } {
  const { unused_waivers: _, layers, ...rest } = report.summary;
  const summary = { ...rest, layers: layers.map((layer) => ({ ...layer, margins: [] })) };
  // An empty list of sites says that not all of the cell was checked.
  const record = { format: 1, markers: [], summary, ...(!isWholeScan(report) && !summary.region_um && { sites: [] }) };
  const description = JSON.stringify(record).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return { name: 'hotspots-report', description };
}

/** `text` is that tag's description. A database of an earlier release has none, and gives its own description. */
export function parseRecord(text: string, cell: string): Report {
  const json = text.startsWith('{') ? text : JSON.stringify(recordInWords(text, cell));
  return parseReport(Buffer.from(json), SOURCE);
}

const figure = (text = '0'): number => Number(text.replaceAll(',', ''));

/** This follows the wording of those releases, and not `describeReport`. */
function recordInWords(description: string, cell: string): object {
  const hashOf = (file: string): string | null =>
    new RegExp(`SHA-256 of the ${file}: ([\\da-f]{64})`).exec(description)?.[1] ?? null;
  const [, area, layout] = /Checked ([\d.,]+) µm² of (.*?), cell /.exec(description) ?? [];
  const engine_version = /Written by klayout-hotspots (\S+)\./.exec(description)?.[1];
  if (!layout || !engine_version) throw new InputError('The marker database was not written by klayout-hotspots.');
  const layers = [
    ...description.matchAll(
      /Layer (\S+)(?: \(([^)]*)\))?: ([\d.,]+) µm² checked, pitch ([\d.]+) nm, process (\S+) \((generic)?/g,
    ),
  ].map(([, layer, name, checked, pitch, process, generic]) => ({
    ...{ layer, name, detector: 'physics', pitch_nm: figure(pitch), area_checked_um2: figure(checked) },
    ...{ windows: 0, distinct_windows: 0, margins: [] },
    process: {
      name: process,
      chosen_by: 'user',
      generic: Boolean(generic),
      description: 'As the scan had it',
      threshold: 0,
      sha256: null,
    },
  }));
  return {
    format: 1,
    markers: [],
    ...(/, region -?\d|\d sites? judged/.test(description) && { sites: [] }),
    summary: {
      ...{
        engine_version,
        layout,
        layout_sha256: hashOf('layout') ?? '',
        cell,
        layers,
        dbu_um: 0.001,
        region_um: null,
      },
      ...{ deck_sha256: hashOf('deck'), waivers_sha256: hashOf('waivers'), area_checked_um2: figure(area) },
      ...noteFields([codedNote('uncoded', `Its scan said: ${description}`)]),
    },
  };
}
