import type { Random } from '../../engine/base/random.js';

// prettier-ignore
const WORDS = [
  '0', '-1', '1e308', '-1e308', '1e-320', '2147483648', '9007199254740993', '.nan', '.inf', 'null', 'true', '""', '[]',
  '{}', '[[]]', '"x"', '__proto__', 'constructor', '*a', '&a', '!!binary x', '<a>', '&#0;', '"', '\\', '\u202e', '1/0',
];
const BYTES = [0, 1, 0x7f, 0x80, 0xff];

const oneOf = <Item>(items: readonly Item[], random: Random) => items[random.below(items.length)];

function changeBytes(bytes: Buffer, random: Random) {
  const at = random.below(bytes.length);
  const length = 1 + random.below(8);
  const replaced = (count: number, ...values: number[]) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(values), bytes.subarray(at + count)]);
  return oneOf(
    [
      () => replaced(1, random.below(256)),
      () => replaced(1, oneOf(BYTES, random)),
      () => replaced(1, bytes[at] ^ (1 << random.below(8))),
      // A huge number, in either format.
      () => replaced(4, 0x7f, 0xff, 0xff, 0xff),
      () => replaced(1, ...Array(length).fill(0xff), 0x03),
      () => replaced(length),
      () => replaced(0, ...bytes.subarray(at, at + 4 * length)),
      () => bytes.subarray(0, at),
    ],
    random,
  )();
}

/** Mostly whole values and lines, which get past the syntax to the checks behind it. */
function changeText(text: string, random: Random) {
  const tokens = [...text.matchAll(/"[^"\n]*"|[\w./+-]+|\[[^[\]{}]*\]/g)];
  const lines = text.split('\n');
  const line = random.below(lines.length);
  const way = tokens.length > 0 ? random.below(6) : 0;
  if (way === 0) return lines.toSpliced(line, 1).join('\n');
  if (way === 1) return lines.toSpliced(line, 0, oneOf(lines, random)).join('\n');
  const { index, 0: token } = oneOf(tokens, random);
  return (
    text.slice(0, index) +
    (way === 2 ? oneOf(tokens, random)[0] : oneOf(WORDS, random)) +
    text.slice(index + token.length)
  );
}

export function mutated(original: Buffer, random: Random) {
  const isText = !original.includes(0);
  let bytes = original;
  for (let left = 1 + random.below(random.below(4) + 1); left > 0; left--)
    bytes =
      isText && random.below(5) > 0 ? Buffer.from(changeText(bytes.toString(), random)) : changeBytes(bytes, random);
  return bytes;
}
