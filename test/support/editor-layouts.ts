// Layouts and comparisons for the tests of the KLayout plugin.
import * as assert from 'uvu/assert';
import { batch } from './benchmarks.js';
import type { Editor } from './editor.js';
import { box, fileOf, flat, narrowGap, neck, wires } from './wiring.js';

/** Three faults on 1/0, at (0, 0), (10, 0) and (20, 0) µm. */
export const faultyFile = (name = 'faulty.gds') =>
  fileOf(flat(neck(0, 0), narrowGap(10_000, 0), neck(20_000, 0, 300, 24)), name);

export const cleanFile = () => fileOf(flat(), 'clean.gds');

/** No two windows are alike, so a scan takes long enough to be interrupted. */
export const slowFile = () =>
  fileOf(
    flat(
      ...Array.from({ length: 3000 }, (_, i) => {
        const [x, y] = [4000 * (i % 50), 4000 * Math.floor(i / 50)];
        return [...wires(x, y, 4, 1000 + i), box(x, y + 560, x + 700, y + 630)];
      }),
    ),
    'slow.gds',
  );

const isWeakSpot = ({ category }) => category.startsWith('weak spots.');

/** The markers, without the weak spots. */
export const itemsOf = async (editor: Editor, database = 'databases()[-1]') =>
  (await editor.run(`items(${database})`)).filter((item) => !isWeakSpot(item));

export const weakSpotsOf = async (editor: Editor) => (await editor.run('items(databases()[-1])')).filter(isWeakSpot);

/** The database holds what `engine batch` reports with these arguments, in its order, and that is not nothing. */
export function assertSameAsBatch(items, ...args: string[]) {
  const { markers } = batch(...args).report;
  assert.ok(markers.length > 0);
  assert.equal(
    items.map(({ category, box, values }) => [
      category,
      box,
      values.severity,
      values.score,
      values.x_um,
      values.y_um,
      values.cell,
    ]),
    markers.map((m) => [`${m.layer}.${m.kind}.${m.class}`, m.box_um, m.severity, m.score, m.x_um, m.y_um, m.cell]),
  );
}
