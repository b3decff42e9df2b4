// Draws example.gds: a block of standard cells that passes FreePDK45's rules. Run `npx tsx examples/make-example.ts`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { boxPolygon, merged } from '../engine/base/geometry/booleans.js';
import { packRings, unpackRings } from '../engine/base/geometry/polygons.js';
// The engine writes only flat layouts.
import * as gds from '../test/support/gds-bytes.js';
import { placeAdder, ROW_COUNT, type Instance } from './block/adder.js';
import { ROW_HEIGHT } from './block/cells.js';
import { LAYERS, type Label, type Shape } from './block/shapes.js';
import { isFlipped, route } from './block/wiring.js';

/** Of the first row, in nm. This far from the axes, each layer needs only one of the simulator's windows. */
const ORIGIN = 400;

const polygonsOf = (shapes: readonly Shape[], offset = 0) =>
  Object.entries(LAYERS).flatMap(([name, number]) => {
    const rings = shapes
      .filter(({ layer }) => layer === name)
      .flatMap(({ x: [left, right], y: [bottom, top] }) => unpackRings(boxPolygon({ left, bottom, right, top })));
    return unpackRings(merged(packRings(rings))).map((ring) =>
      gds.boundary(
        number,
        Array.from(ring, (nm) => nm + offset),
      ),
    );
  });

/** GDSII mirrors in y and then turns, so a mirror image in x takes both. */
const placementOf = ({ cell, row, left, isMirrored }: Instance) =>
  gds.sref(cell.name, ORIGIN + left + (isMirrored ? cell.width : 0), ORIGIN + ROW_HEIGHT * (row + (row % 2)), {
    mirrored: isMirrored !== isFlipped(row),
    angle: isMirrored ? 180 : 0,
  });

const RAIL_LABELS = Array.from({ length: ROW_COUNT + 1 }, (_, rail): Label => ({
  layer: 'metal1',
  x: 100,
  y: rail * ROW_HEIGHT,
  text: isFlipped(rail) ? 'VDD' : 'VSS',
}));

export function drawExample(): Buffer {
  const instances = placeAdder();
  const { shapes, labels } = route(instances);
  const cells = new Set(instances.map(({ cell }) => cell));
  return gds.library(
    ...[...cells].map((cell) => gds.cell(cell.name, ...polygonsOf(cell.shapes))),
    gds.cell(
      'ADDER',
      ...instances.map(placementOf),
      ...polygonsOf(shapes, ORIGIN),
      ...[...RAIL_LABELS, ...labels].map(({ layer, x, y, text }) =>
        gds.label(LAYERS[layer], ORIGIN + x, ORIGIN + y, text),
      ),
    ),
  );
}

if (process.argv[1] === import.meta.filename) writeFileSync(join(import.meta.dirname, 'example.gds'), drawExample());
