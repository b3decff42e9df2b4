// Scans a sheet of random scenes, and holds its markers against the connectivity of the print on a fine grid.
import { boxAround, boxMiddle, growBox, joinBoxes, overlap, type Box } from '../../engine/base/geometry/box.js';
import {
  packRings,
  placePolygons,
  scaleToWhole,
  unpackRings,
  type Polygons,
} from '../../engine/base/geometry/polygons.js';
import { boundsOf, toSimpleRings } from '../../engine/base/geometry/simple-rings.js';
import { Random } from '../../engine/base/random.js';
import { loadDeck, scan, type Marker } from '../../engine/index.js';
import { parseLayout } from '../../engine/layout/read-layout.js';
import { coreOf, tilesUnder, windowOf } from '../../engine/layout/window-grid.js';
import { encodeLayout } from '../../engine/layout/write-layout.js';
import { windowSizeOf, WindowPrinter } from '../../engine/litho/window-printer.js';
import { setUpLayer } from '../../engine/workflows/simulate/simulate.js';
import { fileOf, LAYER } from '../support/wiring.js';
import { randomScene, SCENE_REACH, STYLES, type Style } from './random-shapes.js';
import { changesOf, drawnParts, isNeck, offsetPrint, type Place } from './topology.js';

/** Each preset, with a line width that it prints. */
export const PRESET_WIDTHS_NM = { krf: 140, arf: 90, 'arf-immersion': 50, 'arf-immersion-80': 40, euv: 18 };

export interface Sheet {
  readonly preset: keyof typeof PRESET_WIDTHS_NM;
  readonly tone: 'dark-field' | 'clear-field';
  readonly seed: number;
  readonly scenes: number;
}

// Lengths are line widths.
const CELL = 1 / 16;
const MARGIN = 2;
/** From a marker's box to its place. */
const NEAR = 0.75;
const LIMITS = { shape: 0.6, space: 0.7, pullback: 0.5 };
/** As shares of a limit: what clearly fails, and what clearly passes. */
const [CLEARLY_BELOW, BESIDE_NECK, CLEARLY_ABOVE] = [0.8, 0.9, 1.1];

export interface Finding {
  readonly what: string;
  readonly style: Style;
  readonly atUm: number[];
}

export interface Outcome {
  /** Where the connectivity changes, counted once however many corners show it. */
  changes: number;
  missedChanges: Finding[];
  /** Necks and gaps that print clearly below their limit. */
  narrows: number;
  missedNarrows: Finding[];
  errors: number;
  falseErrors: Finding[];
}

export async function drawSheet({ preset, tone, seed, scenes: count }: Sheet) {
  const widthNm = PRESET_WIDTHS_NM[preset];
  const dbuNm = widthNm < 40 ? 0.25 : 1;
  const width = widthNm / dbuNm;
  const random = new Random(seed, widthNm, tone.length);
  const columns = Math.ceil(Math.sqrt(count));
  // The step is no simple share of a window, so that scenes lie across its borders.
  const step = Math.round((2 * (SCENE_REACH + MARGIN) + 4.37) * width);
  const scenes = Array.from({ length: count }, (_, i) => {
    const [x, y, style] = [step * (i % columns), step * Math.floor(i / columns), STYLES[i % STYLES.length]];
    return { x, y, style, shapes: placePolygons(toSimpleRings(randomScene(random, style, width)), 1, x, y) };
  }).filter(({ shapes }) => shapes.xy.length > 0);
  const polygons = scaleToWhole(packRings(scenes.flatMap(({ shapes }) => unpackRings(shapes))), 1);
  const bytes = encodeLayout('GDS2', {
    dbuUm: dbuNm / 1000,
    cell: 'SCENES',
    layers: [{ layer: 1, datatype: 0, polygons }],
  });
  const thresholds = {
    pinch_nm: LIMITS.shape * widthNm,
    bridge_nm: LIMITS.space * widthNm,
    pullback_nm: LIMITS.pullback * widthNm,
  };
  const rules = { pitch: widthNm / 500, min_width: widthNm / 1000, min_space: widthNm / 1000 };
  const deckText = JSON.stringify({ layers: [{ layer: LAYER, process: preset, tone, thresholds, ...rules }] });
  const deck = await loadDeck(fileOf(deckText, 'deck.yaml'));
  return { bytes, deckText, deck, layout: await parseLayout(Buffer.from(bytes), 'scenes.gds'), scenes, width, dbuNm };
}

/** The print at each corner of the process, through the scan's own windows. Each window is imaged once. */
export function sampleFields(layer, printer: WindowPrinter, grids: Grid[]): Float32Array[][] {
  const { imager, corners, polarity, threshold } = printer.exposure;
  const frame = windowSizeOf(layer.lithography.model, printer.dbuNm);
  const images = grids.map(({ side }) => imager.model.kernelSets.map(() => new Float32Array(side * side)));
  for (const tile of tilesUnder(grids.map(({ box }) => box).reduce(joinBoxes), frame)) {
    const [core, window] = [coreOf(tile, frame), windowOf(tile, frame)];
    printer.printCorrected(layer.view.outlinesIn(window));
    grids.forEach(({ box, cell, side }, grid) => {
      const [left, bottom, right, top] = [
        core.left - box.left,
        core.bottom - box.bottom,
        core.right - box.left,
        core.top - box.bottom,
      ].map((dbu) => Math.max(0, Math.min(side, Math.ceil(dbu / cell))));
      images[grid].forEach((image, focus) => {
        for (let row = bottom; row < top; row++) {
          const y = printer.toPixel(box.bottom + cell * row - window.bottom);
          for (let column = left; column < right; column++)
            image[row * side + column] = imager.intensity(
              focus,
              printer.toPixel(box.left + cell * column - window.left),
              y,
            );
        }
      });
    });
  }
  return images.map((ofGrid) =>
    corners.map(({ focus, dose }) => {
      const field = ofGrid[focus].slice();
      for (let at = 0; at < field.length; at++) field[at] = polarity * (dose * field[at] - threshold);
      return field;
    }),
  );
}

/** A square of `side` cells. In database units. */
interface Grid {
  readonly box: Box;
  readonly cell: number;
  readonly side: number;
}

function gridAround(shapes: Polygons, width: number): Grid {
  const bounds = growBox(boundsOf(shapes.xy), MARGIN * width);
  const [cell, extent] = [CELL * width, Math.max(bounds.right - bounds.left, bounds.top - bounds.bottom)];
  const { x, y } = boxMiddle(bounds);
  const box = boxAround({ x: Math.round(x), y: Math.round(y) }, Math.ceil(extent / 2));
  return { box, cell, side: Math.floor(extent / cell) };
}

/** `markersOf` stands in for the scan, to try another build. */
export async function runSheet(sheet: Sheet, markersOf?: (drawn) => readonly Marker[]): Promise<Outcome> {
  const drawn = await drawSheet(sheet);
  const { layout, deck, scenes, width, dbuNm } = drawn;
  const markers = markersOf?.(drawn) ?? (await scan(layout, { deck, jobs: 1 })).markers;
  const layer = setUpLayer(layout, { layer: LAYER, deck }, true);
  const printer = new WindowPrinter(layer.lithography, dbuNm);
  const outcome: Outcome = { changes: 0, missedChanges: [], narrows: 0, missedNarrows: [], errors: 0, falseErrors: [] };
  const grids = scenes.map(({ shapes }) => gridAround(shapes, width));

  for (const [scene, fields] of sampleFields(layer, printer, grids).entries()) {
    const [{ style }, { box, cell, side }] = [scenes[scene], grids[scene]];
    const toCells = (um: number, i: number) => ((1000 * um) / dbuNm - (i % 2 ? box.bottom : box.left)) / cell;
    const own = markers
      .map((marker) => {
        const [left, bottom, right, top] = marker.box_um.map(toCells);
        return { ...marker, box: { left, bottom, right, top }, at: [marker.x_um, marker.y_um].map(toCells) };
      })
      .filter((marker) => overlap(marker.box, { left: 0, bottom: 0, right: side, top: side }));
    const errors = own.filter(({ severity }) => severity === 'error');
    const parts = drawnParts(placePolygons(layer.view.outlinesIn(box), 1 / cell, 0, 0), side);

    const distance = (at: number, { left, bottom, right, top }: Box) => {
      const [column, row] = [at % side, Math.floor(at / side)];
      return (
        CELL * Math.sqrt(Math.max(0, left - column, column - right) ** 2 + Math.max(0, bottom - row, row - top) ** 2)
      );
    };
    const isNear = ({ cells }: Place, to: Box, near = NEAR) => cells.some((at) => distance(at, to) <= near);
    const pointBox = (column: number, row: number) => ({ left: column, bottom: row, right: column, top: row });
    const middleOf = ({ cells }: Place) =>
      pointBox(cells[cells.length >> 1] % side, Math.floor(cells[cells.length >> 1] / side));
    const distinct = (places: Place[]) =>
      places.filter((place, i) => !places.slice(0, i).some((other) => isNear(other, middleOf(place), 1.5)));
    const finding = (what: string, { left, bottom }: Box): Finding => ({
      what,
      style,
      atUm: [box.left + cell * left, box.bottom + cell * bottom].map((dbu) => Math.round(dbu * dbuNm) / 1000),
    });
    const missedAmong = (places: Place[], found: typeof own) =>
      distinct(places.filter((place) => !found.some((marker) => isNear(place, marker.box)))).map((place) =>
        finding(`a ${place.of} ${place.change}`, middleOf(place)),
      );

    const changes = fields.flatMap((field) => changesOf(parts, field));
    outcome.changes += distinct(changes).length;
    outcome.missedChanges.push(...missedAmong(changes, errors));

    const offsets = (of: Place['of'], share: number) =>
      printer.exposure[of === 'shape' ? 'thinnest' : 'thickest']
        .map((corner) => fields[printer.exposure.corners.indexOf(corner)])
        .map((field) => offsetPrint(field, side, ((of === 'shape' ? -1 : 1) * share * LIMITS[of]) / 2 / CELL));
    for (const of of ['shape', 'space'] as const) {
      const splitsAt = (share: number) =>
        offsets(of, share).flatMap((field) => changesOf(parts, field, { of, change: 'splits' }));
      const nearOneOf = (places: Place[]) => (place: Place) => places.some((one) => isNear(one, middleOf(place), 1.5));
      const found = splitsAt(CLEARLY_BELOW).filter((place) => !nearOneOf(changes)(place));
      // A neck has a wider print on either side. A tip that only tapers is none.
      const narrows = found.length > 0 ? found.filter(nearOneOf(splitsAt(BESIDE_NECK))) : [];
      outcome.narrows += distinct(narrows).length;
      // The mouth of a short notch is only a warning.
      outcome.missedNarrows.push(...missedAmong(narrows, of === 'shape' ? errors : own));
    }

    outcome.errors += errors.length;
    const gapTo = ({ outline }, { left, bottom }: Box) =>
      Math.min(...outline.map(([x, y]) => Math.hypot(x - left, y - bottom)));
    for (const marker of errors.filter(({ box: own }) => !changes.some((place) => isNear(place, own, 1)))) {
      const of = marker.kind === 'bridge' || marker.kind === 'extra' ? 'space' : 'shape';
      const at = pointBox(marker.at[0], marker.at[1]);
      const isEnd = marker.kind === 'pullback';
      // What is left of the print, or of its spaces, once all is taken away that is not clearly wide enough.
      const cores = isEnd ? fields.slice(1) : offsets(of, CLEARLY_ABOVE);
      const reach = isEnd ? (CLEARLY_BELOW * LIMITS.pullback) / CLEARLY_ABOVE : (CLEARLY_ABOVE * LIMITS[of]) / 2;
      // The print of a neighbour does not make up for a line end.
      const [ownPart] = parts.parts.filter(({ isShape }) => isShape).sort((a, b) => gapTo(a, at) - gapTo(b, at));
      const cells = isEnd ? ownPart.cells : Array.from(fields[0].keys());
      // Nor does a place pass clearly where the drawn shape around it comes near the limit on pullback.
      const isFollowed = () =>
        fields
          .map((field) => offsetPrint(field, side, (CLEARLY_BELOW * LIMITS.pullback) / CELL))
          .every((grown) => ownPart.cells.every((i) => grown[i] > 0 || distance(i, at) > 1));
      const passes =
        cores.every((core) => cells.some((i) => core[i] > 0 === (of === 'shape') && distance(i, at) <= reach)) &&
        !cores.some((core) => changesOf(parts, core).some((place) => isNear(place, marker.box, 1)));
      const isNarrow = () =>
        fields.some((field) => isNeck(field, side, marker.at, of, (CLEARLY_ABOVE * LIMITS[of]) / CELL));
      if (passes && (isEnd || (!isNarrow() && (of === 'space' || isFollowed()))))
        outcome.falseErrors.push(finding(`${marker.kind} of ${marker.printed_nm} nm, drawn ${marker.drawn_nm}`, at));
    }
  }
  return outcome;
}

/** Every preset in both tones. */
export const sheetsOf = (seed: number, scenes: number): Sheet[] =>
  (Object.keys(PRESET_WIDTHS_NM) as Sheet['preset'][]).flatMap((preset) =>
    (['dark-field', 'clear-field'] as const).map((tone) => ({ preset, tone, seed, scenes })),
  );
