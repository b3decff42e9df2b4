// How the surroundings of one place print, for an editor to lay over the layout.
import { boxAround, growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { toSimpleRings } from '../../base/geometry/simple-rings.js';
import { boxToUm, rounded, type BoxUm, type Site } from '../../base/units.js';
import type { LayerToCheck } from '../../detectors/index.js';
import type { Layout, OpenLayer } from '../../layout/index.js';
import { printRegion, setUpLithography } from '../../litho/index.js';
import type { Contours, ProcessRecord } from '../../report/index.js';

/** Each list holds runs of `x0, y0, x1, y1, …` in micrometres. */
export interface SpotContours {
  readonly box_um: BoxUm;
  readonly process: ProcessRecord;
  /** The nominal contour, as closed rings. Holes run clockwise. */
  readonly printed: number[][];
  /** The nominal contour as open lines, without the stretches that only close it along the box. */
  readonly outline: number[][];
  /** The PV band, as rings without holes. */
  readonly band: number[][];
}

/** In λ/NA. */
const HALF_SIDE = 3;

function openAlongBorder(printed: Polygons, box: Box): number[][] {
  const inside = growBox(box, -0.1);
  return unpackRings(printed).flatMap((ring) => {
    const lines: number[][] = [[]];
    for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
      const line = lines[lines.length - 1];
      if (!holdsPoint(inside, { x: (ring[from] + ring[to]) / 2, y: (ring[from + 1] + ring[to + 1]) / 2 }))
        lines.push([]);
      else line.push(...(line.length === 0 ? [ring[from], ring[from + 1]] : []), ring[to], ring[to + 1]);
    }
    return lines.filter((line) => line.length > 0);
  });
}

const toUm = (runs: ArrayLike<number>[]): number[][] =>
  runs.map((run) => Array.from(run, (nm) => rounded(nm / 1000, 5)));

export const overlayOf = ({
  box,
  printed,
  band,
}: Pick<Contours, 'box' | 'printed' | 'band'>): Pick<SpotContours, 'outline' | 'band'> => ({
  outline: toUm(openAlongBorder(printed, box)),
  band: toUm(unpackRings(toSimpleRings(band))),
});

export function printSpot(
  layout: Layout,
  layer: OpenLayer & { toCheck: LayerToCheck },
  { x_um, y_um }: Site,
): SpotContours {
  const lithography = setUpLithography(layer.toCheck, 'scan');
  const middle = { x: Math.round(x_um / layout.dbuUm), y: Math.round(y_um / layout.dbuUm) };
  const region = boxAround(middle, Math.ceil((HALF_SIDE * lithography.model.resolutionNm) / 1000 / layout.dbuUm));
  const contours = printRegion(layer, region, lithography, true);
  return {
    box_um: boxToUm(region, layout.dbuUm),
    process: lithography.record,
    printed: toUm(unpackRings(contours.printed)),
    ...overlayOf(contours),
  };
}
