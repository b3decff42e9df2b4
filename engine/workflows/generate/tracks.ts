// Random wires on parallel tracks, and vias where two layers of them cross (Yang, Chen, Pathak, Gennari, Lai and Yu,
// "Automatic Layout Generation with Applications in Machine Learning Engine Evaluation").
import type { Box } from '../../base/geometry/box.js';
import type { Random } from '../../base/random.js';

/** The rules of the tracks, in whole database units. */
export interface TrackRules {
  readonly width: number;
  readonly space: number;
  readonly minLength: number;
  readonly maxLength: number;
  /** The range of the tip-to-tip gaps. */
  readonly minGap: number;
  readonly maxGap: number;
  /** Lengths and gaps are their minimum and a multiple of this. */
  readonly grid: number;
  /** The side of the square to fill. */
  readonly size: number;
}

export type Wire = readonly [start: number, end: number];
type Track = readonly Wire[];

export function randomTracks(rules: TrackRules, random: Random): Track[] {
  const { width, space, minLength, maxLength, minGap, maxGap, grid, size } = rules;
  const between = (min: number, max: number): number => min + grid * random.below(Math.floor((max - min) / grid) + 1);
  return Array.from({ length: Math.floor((size + space) / (width + space)) }, () => {
    const wires: Wire[] = [];
    for (let start = 0; size - start >= minLength;) {
      const end = start + between(minLength, Math.min(maxLength, size - start));
      wires.push([start, end]);
      if (size - end < minGap) break;
      start = end + between(minGap, Math.min(maxGap, size - end));
    }
    return wires;
  });
}

export function wireBoxes(tracks: readonly Track[], { width, space }: TrackRules, isVertical: boolean): Box[] {
  return tracks.flatMap((wires, track) => {
    const [low, high] = [track * (width + space), track * (width + space) + width];
    return wires.map(([start, end]) =>
      isVertical
        ? { left: low, bottom: start, right: high, top: end }
        : { left: start, bottom: low, right: end, top: high },
    );
  });
}

/** For each track, the crossings that hold a whole via once the wires' ends are pulled back by the enclosure. */
function enclosedCrossings(tracks: readonly Track[], { width, space }: TrackRules, enclosure: number): Uint8Array[] {
  const pitch = width + space;
  return tracks.map((wires) => {
    const crossings = new Uint8Array(tracks.length);
    for (const [start, end] of wires) {
      const last = Math.floor((end - enclosure - width) / pitch);
      if (last >= 0) crossings.fill(1, Math.ceil((start + enclosure) / pitch), last + 1);
    }
    return crossings;
  });
}

/** Clears each via that follows another in its column, and then each that follows another in its row. */
export function pruneNeighbours(vias: readonly Uint8Array[]): void {
  for (let row = 1; row < vias.length; row++) {
    for (let column = 0; column < vias[row].length; column++) if (vias[row - 1][column]) vias[row][column] = 0;
  }
  for (const row of vias) for (let column = 1; column < row.length; column++) if (row[column - 1]) row[column] = 0;
}

export function viaBoxes(
  [horizontal, vertical]: readonly (readonly Track[])[],
  rules: TrackRules,
  { enclosure, density }: { readonly enclosure: number; readonly density: number },
  random: Random,
): Box[] {
  const [rows, columns] = [horizontal, vertical].map((tracks) => enclosedCrossings(tracks, rules, enclosure));
  const vias = rows.map((crossings, row) =>
    crossings.map((isEnclosed, column) => (isEnclosed && columns[column][row] && random.next() < density ? 1 : 0)),
  );
  pruneNeighbours(vias);
  const pitch = rules.width + rules.space;
  const squares = vias.map((row) =>
    [...row.keys()]
      .filter((column) => row[column])
      .map((column): Wire => [column * pitch, column * pitch + rules.width]),
  );
  return wireBoxes(squares, rules, false);
}
