// The shapes of the hotspots that a model learned from, and finding the one that is most like a place.
import { boxAround, boxMiddle } from '../../../base/geometry/box.js';
import { onGrid } from '../../../base/geometry/grid.js';
import { packRings, placePolygons, scaleToWhole, unpackRings, type Polygons } from '../../../base/geometry/polygons.js';
import { EIGHT_ORIENTATIONS, invert, transformPolygons } from '../../../base/geometry/transform.js';
import { rounded } from '../../../base/units.js';
import type { MaskView } from '../../../layout/index.js';
import type { Example } from '../learner.js';
import type { KnownHotspots } from './model.js';

const MAX_CLIPS = 2000;
/** In pitches: half the side of what is compared. */
export const COMPARED_REACH = 4;
/** In pitches: how far a label may lie from its hotspot. */
const MAX_SHIFT = 3;
const CELLS_PER_PITCH = 2;
const [SIDE, SHIFTS] = [2 * COMPARED_REACH * CELLS_PER_PITCH, 2 * MAX_SHIFT * CELLS_PER_PITCH + 1];
const CLIP_SIDE = SIDE + SHIFTS - 1;

/** The clips to store in a model, one for each pattern. */
export function clipsOf(
  sources: readonly { name: string; view: MaskView; hotspots: readonly Example[] }[],
  pitchNm: number,
): KnownHotspots {
  const reach_nm = Math.ceil((COMPARED_REACH + MAX_SHIFT) * pitchNm);
  const all = sources.flatMap(({ hotspots, ...source }) => hotspots.map((hotspot) => ({ ...source, ...hotspot })));
  const distinct = [...new Map(all.toReversed().map((one) => [one.group, one])).values()].reverse().slice(0, MAX_CLIPS);
  const clips = distinct.map(({ name, view, box }) => {
    const { dbuUm } = view.geometry;
    const { x, y } = boxMiddle(box);
    const reach = Math.ceil(reach_nm / 1000 / dbuUm);
    const outlines = placePolygons(
      view.outlinesIn(boxAround({ x: Math.round(x), y: Math.round(y) }, reach)),
      1,
      -reach,
      -reach,
    );
    const rings = unpackRings(scaleToWhole(outlines, 1000 * dbuUm)).map((ring) => Array.from(ring, (nm) => nm + 0));
    return { layout: name, x_um: rounded(x * dbuUm, 4), y_um: rounded(y * dbuUm, 4), rings };
  });
  return { reach_nm, clips };
}

interface Match {
  readonly clip: KnownHotspots['clips'][number];
  /** The clip's shapes, turned and shifted to match the outlines that were given. */
  readonly outlines: Polygons;
  readonly agreement: number;
}

/** Compares densities, in every orientation and at every small shift. */
export class HotspotFinder {
  private readonly step: number;
  private readonly densities: Float32Array[];

  constructor(
    private readonly known: KnownHotspots,
    pitchNm: number,
  ) {
    this.step = pitchNm / CELLS_PER_PITCH;
    this.densities = known.clips.map(({ rings }) => this.densityOf(packRings(rings), CLIP_SIDE));
  }

  /** The outlines are in nm from the place. */
  nearestTo(outlines: Polygons): Match | undefined {
    let best: { clip: number; turn: number; column: number; row: number } | undefined;
    let min = Infinity;
    EIGHT_ORIENTATIONS.forEach((orientation, turn) => {
      const own = this.densityOf(transformPolygons(orientation, outlines), SIDE);
      this.densities.forEach((other, clip) => {
        for (let shift = 0; shift < SHIFTS ** 2; shift++) {
          const [column, row] = [shift % SHIFTS, Math.floor(shift / SHIFTS)];
          let apart = 0;
          for (let y = 0; y < SIDE && apart < min; y++) {
            for (let x = 0, at = (row + y) * CLIP_SIDE + column; x < SIDE; x++)
              apart += Math.abs(own[y * SIDE + x] - other[at + x]);
          }
          if (apart < min) [min, best] = [apart, { clip, turn, column, row }];
        }
      });
    });
    if (!best) return undefined;
    const clip = this.known.clips[best.clip];
    const [dx, dy] = [best.column, best.row].map((cells) => ((SHIFTS - 1) / 2 - cells) * this.step);
    const laid = transformPolygons(
      invert(EIGHT_ORIENTATIONS[best.turn]),
      placePolygons(packRings(clip.rings), 1, dx, dy),
    );
    return { clip, outlines: laid, agreement: 1 - min / SIDE ** 2 };
  }

  private densityOf(outlines: Polygons, cells: number): Float32Array {
    const corner = (-cells * this.step) / 2;
    return onGrid(outlines, { left: corner, bottom: corner, step: this.step, columns: cells, rows: cells });
  }
}
