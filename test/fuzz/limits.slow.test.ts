// Small files that stand for huge things. The real program must refuse each, in a small heap and before the time limit.
import { spawnSync } from 'node:child_process';
import { deflateRawSync, gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as gds from '../support/gds-bytes.js';
import * as oasis from '../support/oasis-bytes.js';
import { enginePath } from '../support/programs.js';
import { fileOf, flat } from '../support/wiring.js';

const MAX_MB = 512;
const PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

function refuses(name: string, cause: RegExp, args: () => string[]) {
  test(`${name} is refused within ${MAX_MB} MB`, () => {
    const node = ['--max-old-space-size=256', '--import', PEAK, enginePath];
    const run = spawnSync(process.execPath, [...node, ...args()], { encoding: 'utf8', timeout: 30_000 });
    assert.is(run.status, 2, `${run.signal} ${run.stderr.slice(0, 500)}`);
    assert.match(run.stderr, cause);
    assert.not.match(run.stderr, /internal error/);
    // A line from the working process, and one from its supervisor.
    const peaksKb = run.stdout.trim().split('\n').map(Number);
    assert.ok(peaksKb.length >= 2 && Math.max(...peaksKb) < 1024 * MAX_MB, `${run.stdout} kB`);
  });
}

const scanOf = (bytes: () => Buffer) => () => ['batch', fileOf(bytes()), '--layer', '1/0', '--jobs', '1'];
const scanWith = (flag: string, name: string, text: () => string) => () => [
  ...scanOf(flat)(),
  flag,
  fileOf(text(), name),
];
const labelsOf = (xml: () => string | Buffer) => () => [
  'train',
  fileOf(flat()),
  '--layer',
  '1/0',
  '--labels',
  fileOf(xml(), 'l.lyrdb'),
  '-o',
  fileOf('', 'm.hsmodel'),
];

const square = gds.rectangle(1, 0, 0, 100, 100);
const inCell = (...records) => oasis.file([oasis.cell('A', ...records)]);
const zeros = Buffer.alloc(2 ** 24);
/** Gzip files may be joined. */
const gzipOfZeros = (times: number) => Buffer.concat(Array(times).fill(gzipSync(zeros)));

refuses(
  'nesting 20,000 deep',
  /limit of 500 levels/,
  scanOf(() => gds.library(...Array.from({ length: 20_000 }, (_, i) => gds.cell(`C${i}`, gds.sref(`C${i + 1}`))))),
);
refuses(
  'an array of 10¹² shapes',
  /limit of/,
  scanOf(() => inCell(oasis.rectangle(1, 0, 0, 70, 70, [1, 1e6, 1e6, 140, 140]))),
);
refuses(
  'an array of 10⁹ shapes on one spot',
  /limit of/,
  scanOf(() =>
    gds.library(gds.cell('A', square), gds.cell('TOP', gds.aref('A', 32_000, 32_000, [0, 0, 900, 0, 0, 900]))),
  ),
);
refuses(
  'a pile of slanted shapes',
  /on top of each other/,
  scanOf(() =>
    gds.library(
      gds.cell('A', gds.boundary(1, [0, 0, 3000, 90, 200, 2700])),
      gds.cell('TOP', gds.aref('A', 200, 200, [0, 0, 2200, 200, 600, 2400])),
    ),
  ),
);
refuses(
  'a list of 10¹⁰ points',
  /ends early|limit of/,
  scanOf(() => inCell(oasis.element(21, 0x23, 1, 0, [4, 1e10]))),
);
refuses(
  'a shape of 5 million points',
  /points in one shape/,
  scanOf(() => inCell(oasis.element(21, 0x23, 1, 0, [0, 5e6], Buffer.alloc(5e6, 2)))),
);
refuses(
  'a coordinate of 2⁴⁰',
  /past the limit of ±/,
  scanOf(() => inCell(oasis.rectangle(1, 2 ** 40, 0, 9, 9))),
);
refuses(
  'a CBLOCK that claims 1 GiB',
  /expands past the limit/,
  scanOf(() => inCell([34, 0, 2 ** 30, 2 ** 20, Buffer.alloc(2 ** 20)])),
);
refuses(
  '8 GiB in many CBLOCKs',
  /expands past the limit/,
  scanOf(() => {
    const packed = deflateRawSync(zeros);
    return inCell(...Array(512).fill(oasis.fields(34, 0, zeros.length, packed.length, packed)));
  }),
);
refuses(
  '8 GiB of gzip behind an OASIS header',
  /expands past the limit/,
  scanOf(() => Buffer.concat([gzipSync(inCell()), gzipOfZeros(512)])),
);
refuses(
  'XML entities that multiply',
  /declares an XML entity/,
  labelsOf(() => `<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><report-database>&b;</report-database>`),
);
refuses(
  'XML nested 100,000 deep',
  /deeper than the limit/,
  labelsOf(() => `<report-database>${'<a>'.repeat(1e5)}${'</a>'.repeat(1e5)}</report-database>`),
);
refuses(
  '1 GiB of gzipped XML',
  /limit of 128 MB/,
  labelsOf(() => gzipOfZeros(64)),
);
refuses(
  'YAML aliases that multiply',
  /aliases expand/,
  scanWith('--deck', 'd.yaml', () =>
    ['a0: &a0 [1, 1]', ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)].join('\n'),
  ),
);
refuses(
  'YAML nested a million deep',
  /nest/,
  scanWith('--deck', 'd.yaml', () => `layers: ${'['.repeat(1e6)}`),
);
refuses(
  'JSON nested a million deep',
  /nest/,
  scanWith('--process', 'p.json', () => `{"source": ${'['.repeat(1e6)}${']'.repeat(1e6)}}`),
);

test.run();
