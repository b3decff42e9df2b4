// Checks one area again after an edit, and keeps an earlier report's markers elsewhere.
import { groupBy } from '../base/collections.js';
import { BoxIndex } from '../base/geometry/box-index.js';
import { boxAround, growBox, holdsBox, joinBoxes, overlap } from '../base/geometry/box.js';
import { InputError } from '../base/io/input-error.js';
import { asBox, type BoxUm } from '../base/units.js';
import { detectorNamed } from '../detectors/index.js';
import { cellName, selectCell, windowOf, type Layout } from '../layout/index.js';
import {
  applyWaivers,
  codedNote,
  counted,
  noteFields,
  notesIn,
  type Marker,
  type Note,
  type Report,
  type Summary,
  type WeakSpot,
} from '../report/index.js';
import { entriesFor, weakestFirst } from './markers/twins.js';
import { pastWindowDbu, requireInClip, type Clip, type ClippedLayout } from './plan/clip.js';
import { AllLayersEmptyError } from './plan/layer-job.js';
import type { Workers } from './run/workers.js';
import { scanWith, type ScanRequest } from './scan.js';

interface KeptMarker extends Marker {
  /** The `key` of the chain that found the marker. The marker outlives the summary that names that chain. */
  readonly found_by?: string;
}

interface ClipSummary extends Summary {
  /** `region_um` is as it was asked for, before it grew over earlier markers. */
  readonly clip?: { readonly region_um: BoxUm; readonly margin_um: number; readonly whole_sha256: string };
}

/** The detectors that ran one after the other on a layer. Most chains have one. */
interface DetectorChain {
  readonly layer: string;
  /** The chain's last detector, which makes the markers. */
  readonly detector: string;
  /** Equal for two chains only if they ran the same detectors, with the same models at the same thresholds. */
  readonly key: string;
}

function chainsIn({ layers }: Summary): DetectorChain[] {
  const chains: DetectorChain[] = [];
  for (const { layer, detector, model, library, rules, after } of layers) {
    const before = after === undefined ? '' : `${chains.at(-1)?.key} > `;
    if (after !== undefined && !detectorNamed(after).isEverCertain) chains.pop();
    const settings = model ? [model.sha256, model.threshold] : library ? [library.file] : Object.values(rules ?? {});
    chains.push({
      layer,
      detector,
      key: before + [detector, ...settings].join(' '),
    });
  }
  return chains;
}

function withFoundBy({ markers, summary }: Report): KeptMarker[] {
  const chains = chainsIn(summary);
  return markers.map((marker: KeptMarker) => {
    const chain = chains.find(({ layer, detector }) => layer === marker.layer && detector === marker.detector);
    return { ...marker, found_by: marker.found_by ?? chain?.key ?? marker.detector };
  });
}

/** `uncleared` are the kept markers inside the area, which other detectors or settings found. */
function notesOnKept(kept: readonly Marker[], uncleared: readonly Marker[]): Note[] {
  const detectors = [...new Set(uncleared.map(({ detector }) => detector))].join(', ');
  const onKept = `Kept from the scan before, and not checked again: ${counted(kept.length, 'marker')}.`;
  const onUncleared =
    `The detector, the model or its threshold has changed, so this check cannot clear ` +
    `${counted(uncleared.length, 'earlier marker')} (${detectors}) in this area. ` +
    'Check it with the earlier settings, or scan the whole cell.';
  return [
    ...(kept.length > 0 ? [codedNote('kept-markers', onKept)] : []),
    ...(uncleared.length > 0 ? [codedNote('uncleared-markers', onUncleared)] : []),
  ];
}

/** An edit in the middle of a long fault can leave pieces of it on both sides, so the region grows over the fault. */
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

/** Spares the second look at weak spots that the earlier ones elsewhere would push off a full list. */
function besideEarlier(all: readonly WeakSpot[], elsewhere: readonly WeakSpot[]): ScanRequest['mayBeListed'] {
  return ({ layer, score }, rank, count) =>
    all.filter((spot) => spot.layer === layer).length !== count ||
    rank < entriesFor(count - elsewhere.filter((spot) => spot.layer === layer && spot.score > score).length);
}

/** The report for an area whose shapes have all been deleted. */
function emptyAreaReport(layout: Layout, earlier: Report, regionUm: BoxUm, { layers }: AllLayersEmptyError): Report {
  const { clip: _, ...summary }: ClipSummary = earlier.summary;
  const changes = {
    layout_sha256: layout.sha256,
    region_um: regionUm,
    area_checked_um2: 0,
    layers: [],
    skipped_layers: layers,
    ...noteFields([codedNote('emptied-area', 'There are no shapes left in this area.')]),
  };
  return { format: 1, markers: [], summary: { ...summary, ...changes } };
}

type RecheckRequest = ScanRequest & { regionUm: BoxUm };

/** A fault is followed to its end, which may lie outside the clip. */
function confinedTo(clip: Clip, workers: Workers): Workers {
  return workers.guardedBy(({ tasks, request: { plan } }) => {
    for (const task of tasks) requireInClip(clip, growBox(windowOf(task, plan), pastWindowDbu(plan)));
  });
}

/** With a clip, `layout_sha256` is the clip's, and the summary says what that was cut from. */
export async function recheck(layout: ClippedLayout, request: RecheckRequest, earlier?: Report): Promise<Report> {
  const { clip } = layout;
  if (!clip) return checkAgain(layout, request, earlier);
  const report = await checkAgain(layout, { ...request, workers: confinedTo(clip, request.workers) }, earlier);
  const summary: ClipSummary = {
    ...report.summary,
    clip: { margin_um: clip.marginUm, region_um: request.regionUm, whole_sha256: clip.whole.sha256 },
  };
  return { ...report, summary };
}

async function checkAgain(layout: Layout, request: RecheckRequest, earlier?: Report): Promise<Report> {
  if (!earlier) return scanWith(layout, { ...request, isRecheck: true });
  const cell = cellName(layout, selectCell(layout, request.cell ?? request.deck?.cell));
  if (earlier.summary.cell !== cell) {
    throw new InputError(
      `The earlier markers are of the cell ${earlier.summary.cell}, not ${cell}. Scan the whole cell again.`,
    );
  }
  const regionUm = grownOver(request.regionUm, earlier.markers);
  const isInRegion = (marker: Marker): boolean => holdsBox(asBox(regionUm), asBox(marker.box_um));
  const elsewhere = (earlier.weak_spots ?? []).filter((spot) => !overlap(asBox(regionUm), asBox(spot.box_um)));
  const mayBeListed = besideEarlier(earlier.weak_spots ?? [], elsewhere);
  const fresh = await scanWith(layout, { ...request, regionUm, isRecheck: true, mayBeListed }).catch(
    (error: unknown) => {
      if (error instanceof AllLayersEmptyError && earlier.markers.some(isInRegion))
        return emptyAreaReport(layout, earlier, regionUm, error);
      throw error;
    },
  );

  const chains = chainsIn(fresh.summary);
  // Only the chain that found a marker can tell that it is fixed, unless the layer has no shapes left there.
  const { layers, skipped_layers: skipped } = fresh.summary;
  const hasMet = (layer: string, other: string): boolean =>
    skipped.includes(other) ||
    layers.some(
      (one) => one.layer === layer && one.simulation?.stack?.some(({ other_layer }) => other_layer === other),
    );
  const isCheckedAgain = ({ layer, found_by, other_layer: other }: KeptMarker): boolean =>
    skipped.includes(layer) ||
    (chains.some((chain) => chain.layer === layer && chain.key === found_by) &&
      (other === undefined || hasMet(layer, other)));
  const isFoundAgain = foundAgain(fresh.markers);
  const kept = withFoundBy(earlier).filter(
    (marker) => !(isCheckedAgain(marker) && isInRegion(marker)) && !isFoundAgain(marker),
  );
  const uncleared = kept.filter((marker) => isInRegion(marker) && chains.some(({ layer }) => layer === marker.layer));
  const markers = [...fresh.markers, ...kept];
  // Each layer keeps as many as it had, or as this area alone gives.
  const weakSpots = [...groupBy([...(fresh.weak_spots ?? []), ...elsewhere], ({ layer }) => layer)]
    .flatMap(([layer, spots]) => {
      const counts = [fresh, earlier].map(
        ({ weak_spots = [] }) => weak_spots.filter((spot) => spot.layer === layer).length,
      );
      const classes = groupBy(spots.sort(weakestFirst), (spot) => spot.class);
      return [...classes.values()].map(([weakest]) => weakest).slice(0, Math.max(...counts));
    })
    .sort(weakestFirst);
  const notes = [...notesIn(fresh.summary), ...notesOnKept(kept, uncleared)];
  // The waivers may have changed since the markers that are kept were found.
  return applyWaivers(
    { ...fresh, markers, weak_spots: weakSpots, summary: { ...fresh.summary, ...noteFields(notes) } },
    request.waivers ?? request.deck?.waivers,
  );
}
