import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readTextFile } from '../../../../engine/base/io/text-file.js';
import { refusal } from '../../../support/refusal.js';
import { scratchFolder } from '../../../support/scratch.js';

function saved(content: string | Uint8Array) {
  const path = join(scratchFolder(), 'file.txt');
  writeFileSync(path, content);
  return path;
}
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test('every encoding and line end gives the same text', async () => {
  const text = 'pitch: 80 # µm 一\nna: 1.35\n';
  for (const spelled of [text, `\ufeff${text}`, text.replaceAll('\n', '\r\n'), text.replaceAll('\n', '\r')]) {
    for (const bytes of [Buffer.from(spelled), utf16(spelled), utf16(spelled).swap16()]) {
      assert.is((await readTextFile(saved(bytes))).text, text);
    }
  }
});

test('a legacy code page is marked, not guessed', async () => {
  assert.is((await readTextFile(saved(Buffer.from('5 µm', 'latin1')))).text, '5 \ufffdm');
});

test('the hash is the one of FIPS 180 for "abc", and covers the bytes as stored', async () => {
  const { sha256 } = await readTextFile(saved('abc'));
  assert.is(sha256, 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad');
  assert.is.not((await readTextFile(saved('\ufeffabc'))).sha256, sha256);
});

test('what is not text is refused with the cause', async () => {
  const huge = saved('a');
  truncateSync(huge, 64 * 2 ** 20 + 1);
  for (const [path, cause] of [
    [saved('PK\x03\x04'), 'workbook'],
    [saved(gzipSync('a')), 'gzip'],
    [saved(Uint8Array.of(0, 6, 0, 2, 2, 88)), 'GDSII'],
    [saved('%SEMI-OASIS\r\n'), 'OASIS'],
    [saved('x_um,y_um\n1,2\n\0\0\0\0'), 'line 3 holds binary data'],
    [saved(utf16('\ufeffabc').subarray(0, -1)), 'cut short'],
    [huge, '64 MB'],
    [scratchFolder(), 'it is a folder'],
    [join(scratchFolder(), 'absent'), 'no such file'],
  ]) {
    const message = await refusal(() => readTextFile(path));
    assert.ok(message.startsWith(path) && message.includes(cause), message);
  }
});

test.run();
