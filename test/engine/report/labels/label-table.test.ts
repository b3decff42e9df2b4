import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readLabelTable } from '../../../../engine/report/labels/label-table.js';
import { refusal } from '../../../support/refusal.js';
import { fileOf } from '../../../support/wiring.js';

const read = (content: string | Buffer) => readLabelTable(fileOf(content, 'known.csv'));
const rowsOf = async (content: string | Buffer) =>
  (await read(content)).map(({ x_um, y_um, w_um, h_um, isHotspot }) => [x_um, y_um, w_um, h_um, isHotspot]);

for (const [form, content] of Object.entries({
  'empty sizes': 'x_um,y_um,w_um,h_um,label\n3.25,-2,1.2,0.5,hotspot\n4,5,,,clean',
  'a title, other columns and other cases':
    'Lot 7\n\nLabel,Note,X (µm),Y (µm),W (µm),H (µm)\nHot spot,"a,b",3.25,-2,1.2,0.5\n,,,\nCLEAN ,,4,5\n',
  'two files joined':
    'x_um,y_um,w_um,h_um,label\n3.25,-2,1.2,0.5,hotspot\n\ufeffx_um,y_um,w_um,h_um,label\n4,5,0,0,clean\n',
})) {
  test(`labels are read with ${form}`, async () => {
    assert.equal(await rowsOf(content), [
      [3.25, -2, 1.2, 0.5, true],
      [4, 5, 0, 0, false],
    ]);
  });
}

test('a label without sizes is a point, and knows its line', async () => {
  const [label] = await read('title\nx_um,y_um,width,label\n\n1,2,0.07,hotspot');
  assert.equal([label.w_um, label.h_um], [0, 0]);
  assert.match(label.origin, /known\.csv, line 4$/);
});

test('any labels come back from any delimiter, line end and encoding', async () => {
  const um = (min: number) => fc.integer({ min, max: 9e6 }).map((nm) => nm / 1000);
  const rows = fc.array(fc.tuple(um(-9e6), um(-9e6), um(0), um(0), fc.boolean()), { minLength: 1 });
  const styles = [fc.constantFrom(',', ';', '\t'), fc.constantFrom('\n', '\r\n', '\r')] as const;
  await fc.assert(
    fc.asyncProperty(rows, ...styles, fc.constantFrom('utf8', 'utf16le'), async (labels, delimiter, end, encoding) => {
      const cell = (value: number | boolean) =>
        value === true ? 'hotspot' : value === false ? 'clean' : `${value}`.replace('.', delimiter === ';' ? ',' : '.');
      const lines = [['x_um', 'y_um', 'w_um', 'h_um', 'label'], ...labels.map((row) => row.map(cell))];
      const text = `\ufeff${lines.map((line) => line.join(delimiter)).join(end)}`;
      assert.equal(
        await rowsOf(Buffer.from(text, encoding)),
        labels.map((row) => [...row]),
      );
    }),
    { seed: 1, numRuns: 40 },
  );
});

for (const [content, message] of [
  ['x_um,y_um\n1,2', 'there is no column label. Add one that says hotspot or clean'],
  ['x_um,y_um,label\n', 'there is no label below the header'],
  ['x_um,y_um,label\n1,2,clean\n3,4,bad', 'line 3: label is "bad". Write hotspot or clean'],
  ['x_um,y_um,label\n1,2', 'line 2: label is empty'],
  ['x_um,y_um,label,Label\n1,2,clean,hotspot', 'the header has the column label twice'],
  ['x_um,y_um,w_um,label\n1,2,3,clean', 'there is no column h_um'],
  ['x_um,y_um,w_nm,h_nm,label\n1,2,3,4,clean', 'the columns w_nm and h_nm look like'],
  ['x_um,y_um,w_um,h_um,label\n1,2,3,-4,clean', 'line 2: h_um is -4'],
  ['x_um,y_um,label\n1e300,2,clean', 'line 2: x_um is 1e+300, which is beyond any layout'],
]) {
  test(`refused: ${message}`, async () => assert.match(await refusal(() => read(content)), `known.csv: ${message}`));
}

test.run();
