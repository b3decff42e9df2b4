import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { totalArea } from '../../../engine/base/geometry/polygons.js';
import { maskGeometry, MaskView, parseMask } from '../../../engine/layout/mask.js';
import { parseLayout } from '../../../engine/layout/read-layout.js';
import { cellName, selectCell } from '../../../engine/layout/select.js';
import { refusal } from '../../support/refusal.js';

const CLIP = `BEGIN     /* a clip,
  on two lines */
EQUIV  1  1000  MICRON  +X,+Y
CNAME Clip
LEVEL M1

CELL Clip PRIME
   RECT N M1  80  100  400  70
   PGON N M1  100 300  300 300  300 370  170 370  170 600  100 600
   RECT N V1  -20  -30  50  60
ENDMSG
`;

const read = (content: string | Buffer) => parseLayout(Buffer.from(content), 'clip.glp');

test('rectangles and polygons are read, each level as a layer, however the text was saved', async () => {
  for (const content of [CLIP, `\ufeff${CLIP.replaceAll('\n', '\r\n')}`, Buffer.from(`\ufeff${CLIP}`, 'utf16le')]) {
    const layout = await read(content);
    const top = selectCell(layout, undefined);
    const [metal, via] = ['1/0', '2/0'].map((layer) => maskGeometry(layout, top, parseMask(layer)));
    assert.equal([cellName(layout, top), layout.dbuUm], ['Clip', 0.001]);
    assert.equal({ ...via.bounds }, { left: -20, bottom: -30, right: 30, top: 30 });
    const area = totalArea(new MaskView(metal).outlinesIn({ left: 0, bottom: 0, right: 1000, top: 1000 }));
    assert.is(area, 400 * 70 + 200 * 70 + 70 * 230);
  }
});

test('a bad clip is refused with its line', async () => {
  for (const [from, to, cause] of [
    ['400  70', '400  7.5', 'line 8: "7.5" is not a whole number'],
    ['400  70', '400  0', 'line 8: a RECT needs'],
    ['100 600\n', '100\n', 'line 9: a PGON needs'],
    ['RECT N V1', 'CIRC N V1', 'line 10: "CIRC" is not read'],
    ['MICRON', 'MIL', 'line 3: expected units'],
    ['CELL Clip PRIME', '', 'line 8: a RECT comes before any CELL'],
    ['ENDMSG', '', 'ends without ENDMSG'],
    ['ENDMSG', 'ENDMSG\nBEGIN', 'line 12: there is more after ENDMSG'],
  ]) {
    const message = await refusal(() => read(CLIP.replace(from, to)));
    assert.match(message, 'clip.glp');
    assert.match(message, cause);
  }
});

test.run();
