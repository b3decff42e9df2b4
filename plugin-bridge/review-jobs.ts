// The methods that add to the user's pattern library and waiver file.
import { checkYamlName } from '../engine/base/index.js';
import { addPatterns, capture, wordAddition } from '../engine/detectors/index.js';
import type { Layout } from '../engine/layout/index.js';
import {
  addWaivers,
  applyWaivers,
  loadWaivers,
  markersAt,
  markersOfClass,
  reviewOf,
  waiversFor,
  wordWaiving,
  type Report,
} from '../engine/report/index.js';
import type { ParamsOf, ResultOf } from './protocol.js';

export async function capturePatterns(
  layout: Layout,
  params: ParamsOf<'patterns/capture'>,
): Promise<ResultOf<'patterns/capture'>> {
  const { layers, cell, size_um: sizeUm, tolerance_um: toleranceUm, name, note, severity, library } = params;
  checkYamlName(library);
  const labels = params.places.map(({ w_um = 0, h_um = 0, ...place }) => ({ ...place, w_um, h_um, isHotspot: true }));
  const { entries, notes } = capture(layout, labels, { layers, cell, sizeUm, toleranceUm, name, note, severity });
  const addition = await addPatterns(library, entries);
  const text = [wordAddition(library, addition), ...addition.notes, ...notes].join('\n');
  return { added: addition.items.map((entry) => entry.name), text };
}

/** Adds to the waiver file, and gives the report that a scan with that file would give. */
export async function waiveMarkers(
  report: Report,
  params: ParamsOf<'waive'>,
): Promise<{ report: Report; text: string; covered: number }> {
  const { reason, author, expires, whole_class: isForClass = false, waivers: path } = params;
  checkYamlName(path);
  const scanned = reviewOf(report, 'The report');
  const comments = new Map(
    params.markers.flatMap((asked) =>
      markersAt({ ...scanned, markers: markersOfClass(scanned, asked.class) }, asked).map(
        (marker) => [marker, { ...marker, comment: asked.comment }] as const,
      ),
    ),
  );
  const review = { ...scanned, markers: scanned.markers.map((marker) => comments.get(marker) ?? marker) };
  const chosen = [...comments.values()];
  const { waivers, covered } = waiversFor(review, chosen, { reason, author, expires, isForClass });
  const text = wordWaiving(path, await addWaivers(path, waivers), covered.length);
  return { report: applyWaivers(report, await loadWaivers(path)), text, covered: covered.length };
}
