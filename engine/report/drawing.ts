import { packRings } from '../base/geometry/polygons.js';
import type { Drawing } from '../layout/index.js';
import type { LazyReport } from './lazy-report.js';
import { Numbering } from './lists/groups.js';
import { itemAt, selected } from './lists/sequence.js';

// Scripts and layer maps depend on these numbers: see docs/reports.md.
const FIRST_LAYER = 1000;
const LAYERS_PER_CHECKED_LAYER = 10;
const KINDS = ['other', 'pinch', 'bridge', 'pullback', 'missing', 'extra', 'pattern', 'learned'];
const STATES = ['error', 'warning', 'waived'];

/** The markers as boxes with a text each, in the layout's own units so that the two overlay. */
export function reportAsDrawing({ markers, summary }: LazyReport): Drawing {
  const checked = new Numbering<string>();
  for (const { layer } of summary.layers) checked.add(layer);
  const groups = new Map<string, { layer: number; datatype: number; name: string; rows: number[] }>();
  for (let row = 0; row < markers.length; row++) {
    const marker = itemAt(markers, row);
    const kind = Math.max(0, KINDS.indexOf(marker.kind));
    const layer = FIRST_LAYER + LAYERS_PER_CHECKED_LAYER * checked.add(marker.layer) + kind;
    const datatype = STATES.indexOf(marker.waived ? 'waived' : marker.severity);
    const key = `${layer}/${datatype}`;
    const group = groups.get(key);
    if (group) {
      group.rows.push(row);
    } else {
      const name = `${KINDS[kind]}_${STATES[datatype]}_${marker.layer.replace(/\W/g, '_')}`;
      groups.set(key, { layer, datatype, name, rows: [row] });
    }
  }

  const toDbu = (um: number): number => Math.round(um / summary.dbu_um);
  const layers = [...groups.values()]
    .sort((a, b) => a.layer - b.layer || a.datatype - b.datatype)
    .map(({ rows, ...layer }) => ({
      ...layer,
      polygons: packRings(Array.from(selected(markers, rows), ({ box_um }) => ring(box_um.map(toDbu)))),
      texts: Array.from(selected(markers, rows), (marker) => ({
        x: toDbu(marker.x_um),
        y: toDbu(marker.y_um),
        text: `${marker.kind} ${marker.class}`,
      })),
    }));
  return { dbuUm: summary.dbu_um, cell: 'HOTSPOTS', layers };
}

/** At least one unit wide and high, since tools drop a box with no area. */
function ring([left, bottom, right, top]: readonly number[]): number[] {
  const [x, y] = [Math.max(right, left + 1), Math.max(top, bottom + 1)];
  return [left, bottom, x, bottom, x, y, left, y];
}
