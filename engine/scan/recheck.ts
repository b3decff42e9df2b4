// Checks one area again after an edit, and keeps an earlier report's markers elsewhere.
import { BoxIndex } from '../geometry/box-index.js';
import { boxAround, holdsBox, joinBoxes, overlap } from '../geometry/box.js';
import { InputError } from '../io/input-error.js';
import type { Layout } from '../layout/layout.js';
import { cellName, selectCell } from '../layout/select.js';
import type { BoxUm, Marker, Report } from '../report/report.js';
import { counted } from '../report/wording.js';
import { AllLayersEmptyError } from './layer-job.js';
import { countsOf, inReportOrder } from './markers.js';
import { scanWith, type ScanRequest } from './scan.js';
import { asBox } from './units.js';

/** An edit in the middle of a long fault can leave pieces of it on both sides, so all of it is checked again. */
function grownOver(regionUm: BoxUm, markers: readonly Marker[]): BoxUm {
  const region = asBox(regionUm);
  const boxes = markers.map((marker) => asBox(marker.box_um)).filter((box) => overlap(box, region));
  const { left, bottom, right, top } = boxes.reduce(joinBoxes, region);
  return [left, bottom, right, top];
}

/** Tells whether an earlier marker is a fault that was found again. */
function foundAgain(fresh: readonly Marker[]): (marker: Marker) => boolean {
  const index = new BoxIndex(fresh.map(({ box_um }) => asBox(box_um)));
  return ({ x_um, y_um, layer, kind }) =>
    index.touching(boxAround({ x: x_um, y: y_um }, 0)).some((i) => fresh[i].layer === layer && fresh[i].kind === kind);
}

/** The report for an area whose shapes have all been deleted. */
function emptied(layout: Layout, { summary }: Report, regionUm: BoxUm, { layers }: AllLayersEmptyError): Report {
  const notes = ['There are no shapes left in this area.'];
  const changes = {
    layout_sha256: layout.sha256,
    region_um: regionUm,
    area_checked_um2: 0,
    layers: [],
    skipped_layers: layers,
    notes,
  };
  return { format: 1, markers: [], summary: { ...summary, ...changes } };
}

export async function recheck(
  layout: Layout,
  request: ScanRequest & { regionUm: BoxUm },
  earlier?: Report,
): Promise<Report> {
  if (!earlier) return scanWith(layout, { ...request, isRecheck: true });
  const cell = cellName(layout, selectCell(layout, request.cell ?? request.deck?.cell));
  if (earlier.summary.cell !== cell) {
    throw new InputError(
      `The earlier markers are of the cell ${earlier.summary.cell}, not ${cell}. Scan the whole cell again.`,
    );
  }
  const regionUm = grownOver(request.regionUm, earlier.markers);
  const isInRegion = (marker: Marker): boolean => holdsBox(asBox(regionUm), asBox(marker.box_um));
  const fresh = await scanWith(layout, { ...request, regionUm, isRecheck: true }).catch((error: unknown) => {
    if (error instanceof AllLayersEmptyError && earlier.markers.some(isInRegion))
      return emptied(layout, earlier, regionUm, error);
    throw error;
  });

  const lookedAt = new Set([...fresh.summary.layers.map(({ layer }) => layer), ...fresh.summary.skipped_layers]);
  const isFoundAgain = foundAgain(fresh.markers);
  const kept = earlier.markers.filter(
    (marker) => !(lookedAt.has(marker.layer) && isInRegion(marker)) && !isFoundAgain(marker),
  );
  const markers = inReportOrder([...fresh.markers, ...kept]);
  const note =
    kept.length > 0 ? [`Kept from the scan before, and not checked again: ${counted(kept.length, 'marker')}.`] : [];
  return {
    ...fresh,
    markers,
    summary: { ...fresh.summary, ...countsOf(markers), notes: [...fresh.summary.notes, ...note] },
  };
}
