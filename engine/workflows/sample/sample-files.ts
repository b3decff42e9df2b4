// Chosen sites as a table to fill in, and as clips to simulate.
import { boxPolygon } from '../../base/geometry/booleans.js';
import { boxMiddle } from '../../base/geometry/box.js';
import { packRings, placePolygons, unpackRings } from '../../base/geometry/polygons.js';
import { toSimpleRings } from '../../base/geometry/simple-rings.js';
import { boxFromUm, type Site } from '../../base/units.js';
import { parseMask, type Drawing } from '../../layout/index.js';
import { siteCore } from '../../report/index.js';
import type { OpenLabelledLayout } from '../train/train.js';

export interface ChosenSite extends Site {
  /** The site's cluster, numbered from 1 with the largest first. */
  readonly cluster?: number;
  readonly score?: number;
}

/** The table serves as `--sites` and `--pool` as it is, and as `--labels` once the empty column is filled in. */
export function sitesAsCsv({ sites, coreNm }: { sites: readonly ChosenSite[]; coreNm: number }): string[] {
  const extras = (['cluster', 'score'] as const).filter((key) => sites.some((site) => site[key] !== undefined));
  const rows = sites.map((site) => [
    site.x_um,
    site.y_um,
    coreNm / 1000,
    coreNm / 1000,
    '',
    ...extras.map((key) => site[key]),
  ]);
  return [['x_um', 'y_um', 'w_um', 'h_um', 'label', ...extras], ...rows].map((row) => `${row.join(',')}\n`);
}

/** Each clip stays at its place, on its own layer. Its outline, with its number, is on the next datatype. */
export function clipsAsDrawing(
  { view, layout, cell, layer: name }: OpenLabelledLayout,
  sites: readonly Site[],
  sideNm: number,
): Drawing {
  const [layer, datatype] = parseMask(name)[0].layer.split('/').map(Number);
  const boxes = sites.map((site) => {
    const { left, bottom, right, top } = boxFromUm(siteCore(site, sideNm), layout.dbuUm);
    return { left: Math.floor(left), bottom: Math.floor(bottom), right: Math.ceil(right), top: Math.ceil(top) };
  });
  const shapes = boxes.map((box) => placePolygons(toSimpleRings(view.outlinesIn(box)), 1, box.left, box.bottom));
  return {
    dbuUm: layout.dbuUm,
    cell,
    layers: [
      { layer, datatype, polygons: packRings(shapes.flatMap(unpackRings)) },
      {
        layer,
        datatype: datatype + 1,
        name: 'clips',
        polygons: packRings(boxes.map(boxPolygon).flatMap(unpackRings)),
        texts: boxes.map((box, i) => ({ ...boxMiddle(box), text: `${i + 1}` })),
      },
    ],
  };
}
