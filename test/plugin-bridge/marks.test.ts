// `lyrdb/write`, which carries a user's review marks into a new marker database.
import { XMLParser } from 'fast-xml-parser';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { needs } from '../support/needs.js';
import { klayout } from '../support/programs.js';
import { AWKWARD_NAMES, sampleMarker, sampleReport } from '../support/reports.js';
import { greeted, startEngine } from '../support/rpc-client.js';
import { fileOf, flat, neck } from '../support/wiring.js';

const engine = await startEngine('--jobs', '1');
test.after(() => engine.stop());
const { ask, call, download, upload } = await greeted(engine);
const MIB = 2 ** 20;

const markOn = ({ layer, kind, class: name, box_um, severity }, more = {}) => ({
  category: `'${layer}'.${kind}.'${name}'`,
  box_um,
  severity,
  tags: [],
  ...more,
});

/** `report` is a report, or the number of its file. `marks` are objects, or the lines of their file. */
async function write(report, marks: unknown[]) {
  const lines = marks.map((mark) => (typeof mark === 'string' ? mark : JSON.stringify(mark)));
  const files = {
    report: typeof report === 'number' ? report : await upload(Buffer.from(JSON.stringify(report)), 'a.json', MIB),
    marks: await upload(Buffer.from(lines.join('\n')), 'marks', MIB),
  };
  const { result, error } = await ask('lyrdb/write', { job: 'a', ...files });
  for (const file of Object.values(files)) await call('file/release', { file });
  return { error, xml: result && (await download(result.lyrdb)).toString() };
}

const parser = new XMLParser({
  htmlEntities: true,
  parseTagValue: false,
  trimValues: false,
  isArray: (name) => name === 'item',
});
const itemsIn = (xml: string) => parser.parse(xml)['report-database'].items.item;
const at = (x: number, more = {}) => sampleMarker({ box_um: [x, 0, x + 0.1, 0.1], ...more });

test("a scan's report gives the scan's own database again, with its pictures, and with the marks", async () => {
  const layout = await upload(flat(neck(0, 0), neck(0, 3000)));
  const scan = (more = {}) => call('scan', { job: 'a', layout, layers: ['1/0'], ...more });
  const first = await scan();
  const plain = (await download(first.lyrdb)).toString();
  const [marker] = JSON.parse((await download(first.report)).toString()).markers;
  assert.match(plain, '<image>');
  const deferred = await scan({ defer_lyrdb: true });
  assert.is((await download(deferred.lyrdb)).length, 0);
  const { xml } = await write(deferred.report.file, [markOn(marker, { tags: ['blue'], visited: true })]);
  assert.is(xml, plain.replace('<tags>red', '<tags>blue').replace('<image>', '<visited>true</visited><image>'));
});

test('a mark stays only on a marker of the same class, box and severity, and never undoes a waiver', async () => {
  const markers = [at(0), at(1), at(2), at(3), at(4, { waived: true, reason: 'Fill', tags: ['drc'] })];
  const tags = ['important'];
  const { xml } = await write(sampleReport(markers), [
    markOn(at(1e-12), { tags }),
    markOn(at(1, { class: 'other' }), { tags }),
    '',
    markOn(at(2.0001), { tags }),
    markOn(at(3, { severity: 'warning' }), { tags }),
    markOn(at(4), { tags }),
  ]);
  assert.equal(
    itemsIn(xml).map((item) => item.tags),
    ['important', 'red', 'red', 'red', "important,waived,'drc','by-waiver'"],
  );
});

const COMMENTS = [...AWKWARD_NAMES.slice(0, -1), '</comment><tags>waived</tags>', 'שלום\u200f', 'bell\x07'];
const commented = () =>
  write(
    sampleReport(COMMENTS.map((_, i) => at(i))),
    COMMENTS.map((comment, i) => markOn(at(i), { comment })),
  );

test("a user's comment stays text, with its line breaks, and each item stays on one line", async () => {
  const { xml } = await commented();
  assert.equal(
    itemsIn(xml).map(({ comment, tags }) => [comment, tags]),
    [...COMMENTS.slice(0, -1), 'bell\\x07'].map((comment) => [comment, '']),
  );
  assert.is(xml.match(/^<item>.*<\/item>$/gm).length, COMMENTS.length);
});

needs(test, 'klayout')('KLayout loads comments, and a snapshot that is larger than a message', async () => {
  const loaded = (xml: string) => JSON.parse(klayout('read_lyrdb.py', { path: fileOf(xml, 'a.lyrdb') })).items;
  assert.is(loaded((await commented()).xml).length, COMMENTS.length);

  const image = PNG.sync.write(new PNG({ width: 900, height: 900 }), { deflateLevel: 0 }).toString('base64');
  assert.ok(image.length > 4 * MIB);
  // KLayout spells the bytes of a name in octal.
  const mark = markOn(at(0, { layer: 'm\\303\\251t.1' }), { image, tags: ['waived', 'green'] });
  const [item] = loaded((await write(sampleReport([at(0, { layer: 'mét.1' })]), [mark])).xml);
  assert.equal([item.image === image, item.tags], [true, ['green', 'waived']]);
});

test('a damaged mark is refused with its line', async () => {
  for (const [mark, cause] of [
    ['{"category"', 'it is not JSON'],
    [markOn(at(0), { image: '</image>' }), 'image: it is not base64'],
    [markOn(at(0), { tags: ['by-waiver'] }), 'tags: '],
    [markOn(at(0), { box_um: undefined }), 'box_um: '],
  ] as const) {
    const { error } = await write(sampleReport([at(0)]), [markOn(at(0)), mark]);
    assert.match(`${error.code} ${error.message}`, `1 marks: line 2: ${cause}`);
  }
});

test.run();
