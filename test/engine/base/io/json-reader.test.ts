import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { JsonError, JsonReader } from '../../../../engine/base/io/json-reader.js';

/** Walks two levels, as a report's reader does. The first chunk holds any byte-order mark. */
function read(bytes: Buffer, chunkBytes: number) {
  const chunks = [bytes.subarray(0, 3)];
  for (let at = 3; at < bytes.length; at += chunkBytes) chunks.push(bytes.subarray(at, at + chunkBytes));
  const json = new JsonReader(chunks);
  const value = () => json.value(() => 'a value');
  const entries = Array.from(json.keys(), (key) => [
    key,
    json.peek() === '[' ? Array.from(json.positions(), value) : value(),
  ]);
  json.end();
  return JSON.stringify(Object.fromEntries(entries));
}

const awkward = fc.string({ unit: fc.constantFrom(...'"\\{}[],: \nµ😀') });
const member = fc.oneof(fc.jsonValue({ maxDepth: 2 }), awkward, fc.dictionary(awkward, awkward));
const texts = fc
  .tuple(fc.dictionary(awkward, fc.oneof(member, fc.array(member))), fc.constantFrom('', ' ', '\t', '\r\n'))
  .map(([data, indent]) => JSON.stringify(data, null, indent));
const chunkBytes = fc.integer({ min: 1, max: 40 });

test('any formatting and encoding is read as JSON.parse reads it, wherever the chunks end', () => {
  const agrees = (text: string, size: number) => {
    for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff ${text}\r\n`), Buffer.from(`\ufeff${text}`, 'utf16le')])
      assert.is(read(bytes, size), JSON.stringify(JSON.parse(text)));
  };
  fc.assert(fc.property(texts, chunkBytes, agrees), { seed: 1, numRuns: 300 });
});

test('a text that is cut or edited is refused, with a place, exactly if JSON.parse refuses it', () => {
  const agrees = (text: string, size: number, place: number, inserted: string, removed: number) => {
    const at = 1 + (place % text.length);
    const bytes = Buffer.from(text.slice(0, at) + inserted + text.slice(at + removed));
    let expected: string;
    try {
      expected = JSON.stringify(JSON.parse(bytes.toString()));
    } catch {
      const isPlaced = (error) => error instanceof JsonError && /^line \d+, column \d+: /.test(error.message);
      return assert.throws(() => read(bytes, size), isPlaced);
    }
    assert.is(read(bytes, size), expected);
  };
  const edits = [fc.nat(), fc.constantFrom('', ...'"\\{}[],: \n0x\0'), fc.constantFrom(0, 1, 2, Infinity)] as const;
  fc.assert(fc.property(texts, chunkBytes, ...edits, agrees), { seed: 2, numRuns: 1500 });
});

test('a refusal names the line and the column', () => {
  for (const [text, message] of [
    ['', 'line 1, column 1: it is empty'],
    ['{"a": [1,\n  {"b":\n 2}\n   3]}', 'line 4, column 4: expected "," or "]", found "3"'],
    ['{"a": [\n {"b": [1}]}', 'line 2, column 10: a value is damaged: the } closes nothing'],
    ['{"a": [\n {"b": 1', 'line 2, column 9: it ends within a value'],
    [`{"a": [${'['.repeat(1000)}`, 'deeper than the limit'],
  ])
    assert.throws(
      () => read(Buffer.from(text), 5),
      (error) => error.message.includes(message),
      message,
    );
});

test.run();
