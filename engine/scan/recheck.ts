// Checks one area again after an edit, and keeps an earlier report's markers elsewhere.
import { BoxIndex } from '../base/geometry/box-index.js';
import { boxAround, holdsBox, joinBoxes, overlap } from '../base/geometry/box.js';
import { InputError } from '../base/io/input-error.js';
import { asBox, type BoxUm } from '../base/units.js';
import { detectorNamed } from '../detectors/index.js';
import { cellName, selectCell, type Layout } from '../layout/index.js';
import { applyWaivers, counted, type Marker, type Report, type Summary } from '../report/index.js';
import { AllLayersEmptyError } from './plan/layer-job.js';
import { scanWith, type ScanRequest } from './scan.js';

/** A kept marker outlives the summary that says what found it, so it carries that itself. */
interface KeptMarker extends Marker {
  readonly found_by?: string;
}

interface Judge {
  readonly layer: string;
  /** The last of a chain, which makes the markers. */
  readonly detector: string;
  /** Equal for two checks only if they ran the same detectors, with the same models at the same thresholds. */
  readonly key: string;
}

function judgesOf({ layers }: Summary): Judge[] {
  const judges: Judge[] = [];
  for (const { layer, detector, model, library, rules, after } of layers) {
    const screen = after === undefined ? '' : `${judges.at(-1)?.key} > `;
    if (after !== undefined && !detectorNamed(after).isEverCertain) judges.pop();
    const settings = model ? [model.sha256, model.threshold] : library ? [library.file] : Object.values(rules ?? {});
    judges.push({
      layer,
      detector,
      key: screen + [detector, ...settings].join(' '),
    });
  }
  return judges;
}

function withFinders({ markers, summary }: Report): KeptMarker[] {
  const judges = judgesOf(summary);
  return markers.map((marker: KeptMarker) => {
    const judge = judges.find(({ layer, detector }) => layer === marker.layer && detector === marker.detector);
    return { ...marker, found_by: marker.found_by ?? judge?.key ?? marker.detector };
  });
}

function notesOnKept(kept: readonly Marker[], ofOtherJudges: readonly Marker[]): string[] {
  const detectors = [...new Set(ofOtherJudges.map(({ detector }) => detector))].join(', ');
  return [
    kept.length > 0 && `Kept from the scan before, and not checked again: ${counted(kept.length, 'marker')}.`,
    ofOtherJudges.length > 0 &&
      `The detector, the model or its threshold has changed, so this check cannot clear ` +
        `${counted(ofOtherJudges.length, 'earlier marker')} (${detectors}) in this area. ` +
        'Check it with the earlier settings, or scan the whole cell.',
  ].filter((note) => note !== false);
}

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

  const judges = judgesOf(fresh.summary);
  // Only what found a marker can tell that it is mended, unless the shapes are gone.
  const isJudged = ({ layer, found_by }: KeptMarker): boolean =>
    fresh.summary.skipped_layers.includes(layer) ||
    judges.some((judge) => judge.layer === layer && judge.key === found_by);
  const isFoundAgain = foundAgain(fresh.markers);
  const kept = withFinders(earlier).filter(
    (marker) => !(isJudged(marker) && isInRegion(marker)) && !isFoundAgain(marker),
  );
  const ofOtherJudges = kept.filter(
    (marker) => isInRegion(marker) && judges.some(({ layer }) => layer === marker.layer),
  );
  const markers = [...fresh.markers, ...kept];
  const notes = [...fresh.summary.notes, ...notesOnKept(kept, ofOtherJudges)];
  // The waivers may have changed since the markers that are kept were found.
  return applyWaivers(
    { ...fresh, markers, summary: { ...fresh.summary, notes } },
    request.waivers ?? request.deck?.waivers,
  );
}
