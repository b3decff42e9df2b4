// The files that a process file names, and the keys that describe a fab's own tool.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess } from '../../../engine/index.js';
import { processFromSettings } from '../../../engine/litho/process/process-file.js';
import { processAsSettings } from '../../../engine/litho/process/process-settings.js';
import { projectRoot } from '../../support/needs.js';
import { refusal } from '../../support/refusal.js';
import { fileOf } from '../../support/wiring.js';

const LENS = 'wavelength_nm: 193\nna: 1.35\nimmersion_index: 1.44\ndefocus_nm: 30\ndose_percent: 5\n';
const FAB = join(projectRoot, 'test/fixtures/process-fab-1.yaml');

function withMap(name: string, content: string | Buffer) {
  const path = fileOf(`${LENS}source: { map: ${name} }\n`, 'process.yaml');
  writeFileSync(join(dirname(path), name), content);
  return loadProcess(path);
}

const tableOf = (valueAt: (x: number, y: number) => number, side = 21) =>
  Array.from({ length: side }, (_, row) =>
    Array.from({ length: side }, (_, column) => valueAt((2 * column + 1) / side - 1, 1 - (2 * row + 1) / side)),
  );
const ring = (x: number, y: number) => +(Math.hypot(x, y) > 0.5 && Math.hypot(x, y) < 0.85);

function pngOf(table: number[][]) {
  const png = new PNG({ width: table[0].length, height: table.length });
  png.data = Buffer.from(table.flat().flatMap((value) => [255 * value, 255 * value, 255 * value, 255]));
  return PNG.sync.write(png);
}

test('a process that is written is read again as it was', async () => {
  const process = await loadProcess(FAB);
  const settings = JSON.parse(JSON.stringify(processAsSettings(process)));
  assert.equal(processFromSettings(settings, FAB, process.sha256), process);
});

test('a table gives the source that a picture does, with any separator and at any scale', async () => {
  const { source } = (await withMap('s.png', pngOf(tableOf(ring)))).optics.projector;
  assert.equal(
    source.brightness,
    tableOf((x, y) => 999 * ring(x, y)),
  );
  const forms = fc.record({
    separator: fc.constantFrom(',', ', ', ';', '\t', ' ', '   '),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    start: fc.constantFrom('', '\ufeff', '# pupil\n'),
    lit: fc.constantFrom('1', '0.25', '2.5e-3', '65535'),
  });
  const isSame = async ({ separator, lineEnd, start, lit }) => {
    const bright = separator === ';' ? lit.replace('.', ',') : lit;
    const rows = tableOf(ring).map((row) => row.map((value) => (value ? bright : '0')).join(separator));
    assert.equal((await withMap('s.csv', start + rows.join(lineEnd))).optics.projector.source, source);
  };
  await fc.assert(fc.asyncProperty(forms, isSame), { seed: 1, numRuns: 25 });
});

test('a source map that no scanner has is refused', async () => {
  for (const [content, cause] of [
    [pngOf(tableOf(() => 0)), 'is black'],
    [pngOf(tableOf((x, y) => 1 - ring(x, y))), 'outside its inscribed circle'],
    [pngOf(tableOf((x, y) => ring(x, y) * +(x > -0.3))), 'lopsided'],
    [pngOf(tableOf(ring).slice(2)), 'must be square, and this one is 21 × 19'],
    [pngOf(tableOf(ring)).subarray(0, 60), 'damaged or cut short'],
    [Buffer.from('ffd8ffe000', 'hex'), 'only PNG is read'],
    [tableOf(ring).join('\n').replace('1', '-1'), 'line 3: "-1" is no brightness'],
    [`${tableOf(ring).join('\n')},0`, 'line 21: the row has 22 numbers'],
    ['', 'has 5 to 4096 rows'],
  ]) {
    const message = await refusal(() => withMap('pupil.dat', content));
    assert.match(message, /process\.yaml.*line 6.*pupil\.dat/);
    assert.match(message, cause);
  }
});

test('the hash of a process covers the source map', async () => {
  const [one, other] = await Promise.all([21, 25].map((side) => withMap('s.png', pngOf(tableOf(ring, side)))));
  assert.is.not(one.sha256, other.sha256);
});

test('a process inside a report opens no file', async () => {
  const settings = { ...processAsSettings(await loadProcess('krf')), source: { map: 'pupil.png' } };
  assert.match(await refusal(() => processFromSettings(settings, 'report.json', '')), 'it names a file');
});

test('keys that are out of range, or that would have no effect, are refused', async () => {
  const text = readFileSync(FAB, 'utf8');
  for (const [from, to, cause] of [
    ['7: 0.02', '7: 12', 'it is in waves'],
    ['7: 0.02', '1: 0.02', 'zernikes'],
    ['polarisation: xy\n', '', 'Give polarisation too'],
    ['resist_index: 1.7', 'resist_index: 1.2', 'must be above na'],
    ['focus_offset_nm: -10', 'focus_offset_nm: -200', 'with focus_offset_nm'],
    ['level: 0.3, ', '', 'must be given for above and below'],
    ['blur_nm: 20', 'blur_nm: 400', 'must be at most 171'],
    [/resist_terms:\n.*\n.*\n/, 'resist_terms: [{ of: mask, weight: 1 }]\n', 'one term must depend on it'],
    ['min_space_nm: 55', 'min_space_nm: 5', 'spaces must be at least 43'],
    ['bridge_nm', 'brigde_nm', 'brigde_nm'],
  ] as const)
    assert.match(await refusal(() => loadProcess(fileOf(text.replace(from, to), 'fab.yaml'))), cause);
});

/** One kernel of 3 × 3, whose value at the n-th place of the file is n + 1 − n i. */
function withKernelFolder(scales: string, change = (bytes: Buffer) => bytes) {
  const corners = 'corners: { nominal: { kernels: focus, dose: 1 } }';
  const path = fileOf(`field_nm: 2048\nthreshold: 0.2\n${corners}\nkernels: { focus: { folder: k } }\n`, 'p.yaml');
  const bytes = Buffer.alloc(20 + 8 * 9 + 4);
  [3, 3, 2].forEach((value, i) => bytes.writeInt32BE(value, 4 * i));
  for (let n = 0; n < 9; n++)
    [n + 1, -n].forEach((value, part) => bytes.writeFloatBE(value + 0, 20 + 8 * n + 4 * part));
  mkdirSync(join(dirname(path), 'k'));
  writeFileSync(join(dirname(path), 'k/scales.txt'), scales);
  writeFileSync(join(dirname(path), 'k/fh0.bin'), change(bytes));
  return loadProcess(path);
}

test("a folder of the contest's kernels is read column by column", async () => {
  const [[{ weight, re, im }]] = (await withKernelFolder('1\r\n86.9\r\n')).optics.kernels;
  assert.equal([weight, re[0], re[2], im[1]], [86.9, [1, 4, 7], [3, 6, 9], [-1, -4, -7]]);
});

test('a damaged folder of kernels is refused', async () => {
  assert.match(await refusal(() => withKernelFolder('2\n86.9\n')), 'It has 1 after 2');
  assert.match(await refusal(() => withKernelFolder('2\n86.9\n3\n')), 'fh1.bin');
  assert.match(
    await refusal(() => withKernelFolder('1\n1\n', (bytes) => bytes.subarray(0, 50))),
    'cut short at byte 50',
  );
  assert.match(
    await refusal(() => withKernelFolder('1\n1\n', (bytes) => bytes.swap32())),
    'does not start as a contest kernel',
  );
});

test.run();
