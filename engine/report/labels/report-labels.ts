// The markers of a JSON report as hotspots.
import { InputError } from '../../base/io/input-error.js';
import { maskName, parseMask, type Layout } from '../../layout/index.js';
import type { Marker, Report } from '../report.js';
import { counted } from '../wording.js';
import { labelOfBox, type Label } from './label.js';

interface Target {
  readonly layout: Layout;
  readonly cell: string;
  readonly layer: string;
  /** Keeps only the markers of these kinds or classes. */
  readonly kinds?: readonly string[];
}

/** Takes the markers of one layer that are neither waived nor listed as passing. */
export function labelsOfReport(
  { markers, summary }: Report,
  path: string,
  { layout, cell, layer, kinds }: Target,
): { labels: Label[]; notes: string[] } {
  if (summary.cell !== cell) throw new InputError(`${path}: its markers are of the cell ${summary.cell}, not ${cell}.`);
  const mask = maskName(parseMask(layer));
  // A deck may call a mask of several layers by a name.
  const isOnLayer = (marker: Marker): boolean =>
    marker.layer === mask || (mask.includes(' ') && !/^\d+\/\d+$/.test(marker.layer));
  const isWanted = (marker: Marker): boolean => !kinds || kinds.includes(marker.kind) || kinds.includes(marker.class);
  const labels = markers.flatMap((marker, i) => {
    if (marker.waived || marker.tags.includes('weakest') || !isOnLayer(marker) || !isWanted(marker)) return [];
    const [left, bottom, right, top] = marker.box_um;
    return [labelOfBox({ left, bottom, right, top }, true, `${path}, marker ${i + 1}`)];
  });
  const notes = [
    `${path}: Took ${labels.length} of ${counted(markers.length, 'marker')}: those on ${mask}${kinds ? ' of that category' : ''} that fail and are not waived.`,
    ...(summary.layout_sha256 === layout.sha256
      ? []
      : [
          `Warning: ${path} is the report of another file, or of another version of ${layout.source}. If the faults were mended, good shapes are captured.`,
        ]),
  ];
  return { labels, notes };
}
