// Random shapes are replaced in a copy of a file. KLayout must see those changes and no other.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../engine/base/geometry/polygons.js';
import { writeWhole } from '../../../engine/base/io/output-files.js';
import { Random } from '../../../engine/base/random.js';
import { memoryChunks } from '../../../engine/layout/byte-source.js';
import { editedCopy } from '../../../engine/layout/editing/edited-copy.js';
import { ShapeEdits } from '../../../engine/layout/editing/shape-edits.js';
import { Cursor } from '../../../engine/layout/oasis/cursor.js';
import { readProperty } from '../../../engine/layout/oasis/properties.js';
import { readOasis } from '../../../engine/layout/oasis/read-oasis.js';
import { readLayout } from '../../../engine/layout/read-layout.js';
import { forEachMember, memberCount } from '../../../engine/layout/repetitions.js';
import { needs, shared } from '../../support/needs.js';
import { klayout } from '../../support/programs.js';
import { refusal } from '../../support/refusal.js';
import { scratchFolder } from '../../support/scratch.js';
import { fileOf, flat, neck } from '../../support/wiring.js';
import * as oasis from '../../support/oasis-bytes.js';

function shapesOf({ layers, cells, repetitions, outlines }) {
  const all = [];
  for (const [layer, { shapes, rowsByCell }] of layers) {
    for (const [cell, { first, end }] of rowsByCell) {
      for (let row = first; row < Math.min(end, first + 400); row++) {
        const [outline, x, y, repetition] = shapes.subarray(4 * row, 4 * row + 4);
        if (outlines.areas[outline] === 0 || memberCount(repetitions, repetition) > 1000) continue;
        forEachMember(repetitions, repetition, (dx, dy) =>
          all.push({ layer, cell: cells[cell].name, outline, x: x + dx, y: y + dy }),
        );
      }
    }
  }
  const keys = all.map((shape) => JSON.stringify(shape));
  const counts = new Map();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return all.filter((_, i) => counts.get(keys[i]) === 1);
}

/** Each chosen shape becomes none, one or two triangles. */
async function edit(path: string, seed: number, ending = '') {
  const layout = await readLayout(path);
  const random = new Random(seed);
  const edits = random
    .shuffled(shapesOf(layout))
    .slice(0, 1 + random.below(8))
    .map((shape, i) => {
      const triangles = Array.from({ length: (i + seed) % 3 }, (_, k) => [777 + i, k, 999, 333, 555, 1111]);
      return { ...shape, triangles, rings: packRings(triangles) };
    });
  const copy = join(scratchFolder(), basename(path) + ending);
  await writeWhole([{ path: copy, content: editedCopy(layout, new ShapeEdits().with(edits, 0), ending === '.gz') }]);
  return { path, copy, edits };
}

function without(list: string[], taken: string[]) {
  const left = [...list];
  for (const one of taken) if (left.includes(one)) left.splice(left.indexOf(one), 1);
  return left.map((text) => JSON.parse(text));
}

async function check(cases: Awaited<ReturnType<typeof edit>>[]) {
  assert.ok(cases.length > 0);
  const list = fileOf(JSON.stringify(cases.flatMap(({ path, copy }) => [path, copy])), 'paths.json');
  const contents = JSON.parse(klayout('cell_contents.py', { paths: list }).trim().split('\n').at(-1));
  for (const [i, { path, copy, edits }] of cases.entries()) {
    const [before, after] = contents.slice(2 * i);
    await readLayout(copy);
    assert.equal(Object.keys(after).sort(), Object.keys(before).sort(), path);
    for (const cell of Object.keys(before)) {
      assert.equal(after[cell].others, before[cell].others, `${path}: ${cell}`);
      const own = edits.filter((one) => one.cell === cell);
      const [gone, added] = [
        without(before[cell].shapes, after[cell].shapes),
        without(after[cell].shapes, before[cell].shapes),
      ];
      assert.equal(
        [gone.length, added.length],
        [own.length, own.flatMap(({ triangles }) => triangles).length],
        `${path}: ${cell}`,
      );
      for (const [layer, , outline, properties] of added) {
        assert.match(outline, '555,1111;999,333', path);
        assert.ok(
          gone.some((old) => old[0] === layer && `${old[3]}` === `${properties}`),
          `${path} keeps the properties`,
        );
      }
    }
  }
}

let rich: string[];
function richFiles() {
  const folder = scratchFolder();
  if (!rich) klayout('rich_layout.py', { folder });
  return (rich ??= readdirSync(folder).map((name) => join(folder, name)));
}

needs(test, 'klayout')('texts, properties, paths and arrays survive in GDSII and in every form of OASIS', async () => {
  const seeds = [1, 2, 3, 4, 5, 6];
  await check(
    await Promise.all(richFiles().flatMap((path) => seeds.map((seed) => edit(path, seed, seed === 6 ? '.gz' : '')))),
  );
});

needs(
  test,
  'klayout',
  'data',
)("the same holds for KLayout's samples of every OASIS record and modal variable", async () => {
  const folder = shared('data/formats/valid');
  const paths = readdirSync(folder)
    .filter((name) => /^t\d.*\.oas$/.test(name))
    .map((name) => join(folder, name));
  const cases = (await Promise.all(paths.flatMap((path) => [1, 2, 3].map((seed) => edit(path, seed))))).filter(
    ({ edits }) => edits.length > 0,
  );
  assert.ok(cases.length > 60, `${cases.length} cases`);
  await check(cases);
});

needs(test, 'klayout')('the offsets of cells and tables point into the new file', async () => {
  const bytes = readFileSync(
    (
      await edit(
        richFiles().find((path) => path.includes('10-True-True')),
        4,
      )
    ).copy,
  );
  const [cells, offsets, tables] = [[], [], []];
  await readOasis(memoryChunks(bytes), 0, 'copy', {
    record(name, record, offset) {
      const cursor = new Cursor(record.subarray(1), '');
      if (name === 'numbered CELL') cells.push(offset);
      const { values } = name === 'PROPERTY' && cells.length === 2 ? readProperty(cursor) : { values: undefined };
      if (values?.[0] === 8 && values.length === 6) offsets.push(new Cursor(values.subarray(1), '').wide());
      if (name === 'END') for (let i = 0; i < 6; i++) tables.push((cursor.wide(), cursor.wide()));
    },
  });
  assert.ok(cells.length > 0);
  assert.equal(offsets.sort(), cells.sort());
  // A table starts with a name record, or with the block that holds it.
  const starts = tables.filter(Boolean).map((offset) => bytes[offset]);
  assert.ok(starts.length >= 3 && starts.every((type) => (type >= 3 && type <= 12) || type === 34), `${starts}`);
});

needs(test, 'klayout')("the cells' stated boxes, which an edit can outgrow, are left out", async () => {
  const { path, copy } = await edit(
    richFiles().find((path) => path.includes('10-True-True')),
    1,
  );
  const [before, after] = [path, copy].map((path) => JSON.parse(klayout('standard_properties.py', { path })));
  const boxes = ['S_BOUNDING_BOX', 'S_BOUNDING_BOXES_AVAILABLE'];
  assert.ok(
    boxes.every((name) => before.includes(name)),
    `${before}`,
  );
  assert.equal(
    after,
    before.filter((name) => !boxes.includes(name)),
  );
});

needs(test, 'klayout')('a property keeps the values that it shares with one that is left out', async () => {
  const box = oasis.element(28, 0x55, 'S_BOUNDING_BOX', [8, 0], [9, 0], [9, 0], [8, 70], [8, 70]);
  const sameValues = oasis.element(28, 0x0c, 'own');
  const cells = [oasis.cell('A', oasis.block(box), sameValues), oasis.cell('B', oasis.rectangle(1, 0, 0, 70, 70))];
  await check([await edit(fileOf(oasis.file(cells), 'shared.oas'), 1)]);
});

test('with no edit the copy is the file, and a file that has changed meanwhile is refused', async () => {
  const path = fileOf(flat(neck(0, 0)));
  const [layout, copy] = [await readLayout(path), `${path}.copy`];
  const write = () => writeWhole([{ path: copy, content: editedCopy(layout, new ShapeEdits(), false) }]);
  await write();
  assert.ok(readFileSync(copy).equals(readFileSync(path)));
  writeFileSync(path, flat(neck(0, 10)));
  assert.match(await refusal(write), 'has changed since it was read');
});

test.run();
