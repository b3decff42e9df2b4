// Finds the places whose surroundings equal a labelled hotspot's, shifted, turned or mirrored.
import { boxAround, type Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { StepTools } from '../../detectors/index.js';
import { MaskView, type MaskGeometry, type Tile } from '../../layout/index.js';
import {
  ClipRasteriser,
  posesOf,
  boxWithAnchors,
  anchorGrid,
  windowWithAnchors,
  imageHash,
  type Pose,
  type AnchorGrid,
} from '../../ml/index.js';

/**
 * The reach of each hash, in pitches. `coarse` is a cheap first test. A copy is equal as far as light reaches
 * (`optical`), and an exact copy as far as a model's features do.
 */
const REACH = { coarse: 1.5, optical: 4, exact: 5 };

export interface LabelScale {
  readonly pitchNm: number;
  readonly errorNm: number;
}

/**
 * The hashes that identify a hotspot's pattern: a coarse one at its nearest anchor, and two wider ones at the label.
 */
interface PatternKeys {
  readonly hotspot: number;
  readonly coarse: number;
  /** The label's offset from that anchor, along the pose's axes. */
  readonly uNm: number;
  readonly vNm: number;
  readonly optical: number;
  readonly exact: number;
}

/** Hashes of one layout's surroundings, which do not depend on its database unit. */
export class PatternHasher {
  readonly view: MaskView;
  readonly dbuNm: number;
  readonly grid: AnchorGrid;
  private readonly rasterisers: Record<keyof typeof REACH, ClipRasteriser>;
  private readonly bytes = new Uint8Array(32 ** 2);

  constructor(geometry: MaskGeometry, { pitchNm, errorNm }: LabelScale) {
    this.view = new MaskView(geometry);
    this.dbuNm = 1000 * geometry.dbuUm;
    // The odd fraction keeps drawn edges off the steps of the rasteriser's table, where rounding could go either way.
    const reachDbu = (pitches: number, moreNm: number): number =>
      ((pitches * pitchNm + moreNm) * 1.000_123_7) / this.dbuNm;
    const rasteriser = (pixels: number, reach: number): ClipRasteriser =>
      new ClipRasteriser({ pixels, reach, finest: (2 * reach) / pixels });
    this.rasterisers = {
      coarse: rasteriser(8, reachDbu(REACH.coarse, 0)),
      optical: rasteriser(32, reachDbu(REACH.optical, errorNm)),
      exact: rasteriser(32, reachDbu(REACH.exact, errorNm)),
    };
    this.grid = anchorGrid(pitchNm / this.dbuNm, reachDbu(REACH.exact + REACH.optical, errorNm));
  }

  setOutlines(outlines: Polygons): void {
    for (const rasteriser of Object.values(this.rasterisers)) rasteriser.setOutlines(outlines);
  }

  key(level: keyof typeof REACH, pose: Pose): number {
    this.rasterisers[level].draw(pose, this.bytes);
    return imageHash(this.bytes.subarray(0, this.rasterisers[level].imageLength));
  }

  /** A hash that is the same for places whose surroundings are equal in any of the eight orientations. */
  patternAt(place: Point): number {
    const window = boxAround({ x: Math.round(place.x), y: Math.round(place.y) }, this.grid.haloDbu);
    this.rasterisers.exact.setOutlines(this.view.outlinesIn(window));
    const [x, y] = [place.x - window.left, place.y - window.bottom];
    const axes = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ];
    return Math.min(...axes.flatMap(([ux, uy]) => [1, -1].map((hand) => this.key('exact', { x, y, ux, uy, hand }))));
  }

  /** Undefined if no outline is near. Corners are preferred, since anchors along edges depend on the grid. */
  keysAt(place: Point, hotspot: number): PatternKeys | undefined {
    const { window, outlines, anchors } = boxWithAnchors(this.view, boxAround(place, this.grid.stepDbu), this.grid);
    const [x, y] = [place.x - window.left, place.y - window.bottom];
    const corners = anchors.filter(({ inX, inY, outX, outY }) => inX !== outX || inY !== outY);
    const distance = (anchor: Point): number => Math.hypot(anchor.x - x, anchor.y - y);
    const nearest = (corners.length > 0 ? corners : anchors).toSorted((a, b) => distance(a) - distance(b)).at(0);
    if (!nearest) return undefined;
    this.setOutlines(outlines);
    const [pose] = posesOf(nearest);
    const [dx, dy] = [(x - pose.x) * this.dbuNm, (y - pose.y) * this.dbuNm];
    const inNm = (length: number): number => Math.round(length * 100) / 100;
    const offset = { uNm: inNm(dx * pose.ux + dy * pose.uy), vNm: inNm(dy * pose.ux - dx * pose.uy) };
    const atLabel = this.moved(pose, offset);
    return {
      hotspot,
      ...offset,
      coarse: this.key('coarse', pose),
      optical: this.key('optical', atLabel),
      exact: this.key('exact', atLabel),
    };
  }

  moved(pose: Pose, { uNm, vNm }: Pick<PatternKeys, 'uNm' | 'vNm'>): Pose {
    const [u, v] = [uNm / this.dbuNm, (pose.hand * vNm) / this.dbuNm];
    return { ...pose, x: pose.x + u * pose.ux - v * pose.uy, y: pose.y + u * pose.uy + v * pose.ux };
  }
}

interface CopySearch extends LabelScale {
  readonly geometry: MaskGeometry;
  readonly tiles: readonly Tile[];
  readonly hotspotKeys: readonly PatternKeys[];
}

/** A place that equals a hotspot, in database units. The labelled places themselves are found too. */
export interface Copy extends Point {
  readonly hotspot: number;
  readonly isExact: boolean;
}

export function findCopies({ geometry, tiles, hotspotKeys, ...scale }: CopySearch, tools: StepTools): Copy[] {
  const hasher = new PatternHasher(geometry, scale);
  // Indexed by coarse hash, then by offset, so that each wider hash is computed once.
  const known = new Map<number, Map<string, PatternKeys[]>>();
  for (const keys of hotspotKeys) {
    const byOffset = known.get(keys.coarse) ?? new Map<string, PatternKeys[]>();
    const offset = `${keys.uNm} ${keys.vNm}`;
    const alike = byOffset.get(offset) ?? [];
    if (!alike.some(({ exact }) => exact === keys.exact)) alike.push(keys);
    known.set(keys.coarse, byOffset.set(offset, alike));
  }

  const copies: Copy[] = [];
  tiles.forEach((tile, done) => {
    tools.progress(done / tiles.length);
    const { window, outlines, anchors } = windowWithAnchors(hasher.view, tile, hasher.grid);
    hasher.setOutlines(outlines);
    for (const pose of anchors.flatMap(posesOf)) {
      for (const alike of known.get(hasher.key('coarse', pose))?.values() ?? []) {
        const atLabel = hasher.moved(pose, alike[0]);
        const key = hasher.key('optical', atLabel);
        const matches = alike.filter(({ optical }) => optical === key);
        if (matches.length === 0) continue;
        const exactKey = hasher.key('exact', atLabel);
        const exact = matches.find((match) => match.exact === exactKey);
        const { hotspot } = exact ?? matches[0];
        copies.push({
          x: atLabel.x + window.left,
          y: atLabel.y + window.bottom,
          hotspot,
          isExact: exact !== undefined,
        });
      }
    }
  });
  return copies;
}
