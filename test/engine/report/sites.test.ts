import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readSites } from '../../../engine/report/sites.js';
import { refusal } from '../../support/refusal.js';
import { scratchFolder } from '../../support/scratch.js';

function sitesOf(content: string | Uint8Array) {
  const path = join(scratchFolder(), 'sites.csv');
  writeFileSync(path, content);
  return readSites(path);
}

for (const [form, content] of Object.entries({
  'plain CSV': 'x_um,y_um\n1550.25,-2.5\n3.125,4',
  'semicolons and decimal commas': 'x_um;y_um\r\n1550,25;-2,5\r\n3,125;4\r\n',
  'tabs in UTF-16': Buffer.from('\ufeffx_um\ty_um\r\n1550,25\t-2,5\r\n3,125\t4\r\n', 'utf16le'),
  'a sep= line': 'sep=|\nx_um|y_um\n1550.25|-2.5\n3.125|4\n',
  'quotes and spaces': '"x_um", "y_um" \n"1550,25" , "-2,5"\n "3,125" , +4 \n',
  'other headings, order and columns': 'note, Y (µm) ,X UM\n"a,\nb",-2.5,1550.25\n5" wafer,4,3.125\n',
  'a legacy code page': Buffer.from('x [µm],y [µm],note\n1550.25,-2.5,Brücke\n3.125,4\n', 'latin1'),
  'titles, blank rows and comments': '"Lot 7" sites; May\n\nx_um,y_um,,\n,,,\n1550.25,-2.5,,\n# more\n3.125,4\n\n',
  'two files joined': 'x_um,y_um\n1550.25,-2.5\n\ufeffx_um,y_um\n3.125,4\n',
  "numpy's header": '# x_um,y_um\n1.55025e+03,-2.5e+00\n3.125e+00,4.0e+00\n',
  'thousands and a typeset minus': 'x_um,y_um\n"1,550.25",−2.5\n3.125,４\n',
  'German thousands': 'x_um;y_um\n1.550,25;-2,5\n3,125;4\n',
  'French thousands': 'x_um;y_um\n1\u202f550,25;-2,5\n3,125;4\n',
})) {
  test(`sites are read with ${form}`, async () => {
    assert.equal(await sitesOf(content), [
      { x_um: 1550.25, y_um: -2.5 },
      { x_um: 3.125, y_um: 4 },
    ]);
  });
}

test('between semicolons a comma is a decimal mark', async () => {
  assert.equal(await sitesOf('x_um;y_um\n3,125;4,500'), [{ x_um: 3.125, y_um: 4.5 }]);
});

for (const [content, message] of [
  ['', 'the file is empty'],
  ['x_um,y_um\n\n', 'there is no site'],
  ['1,2\n3,4', 'there is no column x_um or y_um in "1,2"'],
  ['title\nx_um,y_nm\n1,2', 'there is no column y_um in "x_um,y_nm"'],
  ['x_um,y_um,X_um\n1,2,3', 'the header has the column x_um twice'],
  ['x_um,y_um\n1,5,2,5', 'line 2: "1,5,2,5" has more cells than the header'],
  ['x_um,y_um,n\n1,2,"a\nb"\n\n3', 'line 5: y_um is empty'],
  ['x_um,y_um\n#N/A,', 'line 2: x_um is "#N/A"'],
  ['x_um,y_um\n0x10,2', 'line 2: x_um is "0x10"'],
  ['x_um,y_um\n1e999,2', 'line 2: x_um is "1e999"'],
  ['x_um,y_um\n1,20 nm', 'line 2: y_um is "20 nm"'],
  ['x_um\ty_um\n1,234\t2', 'line 2: x_um is "1,234", which could mean 1.234 or 1234'],
  ['x_um;y_um\n1,5;2\n1.234;2', 'line 3: x_um is "1.234", but other numbers have a decimal comma'],
  ['x_um,y_um,n\n1,2\n3,4,"open\n5,6\n', 'line 3: a quote (") is not closed'],
]) {
  test(`refused: ${message}`, async () => assert.match(await refusal(() => sitesOf(content)), `sites.csv: ${message}`));
}

test.run();
