import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { z } from 'zod';
import { parseSettings } from '../../../../engine/base/io/settings-file.js';
import { refusal } from '../../../support/refusal.js';

const corner = z.strictObject({ dose: z.number().positive(), defocus_nm: z.number().default(0) });
const schema = z
  .strictObject({
    name: z.string(),
    na: z.number().max(1.5),
    tone: z.enum(['clear', 'dark']),
    corners: z.array(corner).min(1),
    named: z.record(z.string(), corner),
    source: z.union([
      z.literal('coherent'),
      z.strictObject({ shape: z.literal('disc'), sigma: z.number() }),
      z.strictObject({ shape: z.literal('annular'), inner: z.number(), outer: z.number() }),
    ]),
    resist: z.discriminatedUnion('model', [
      z.strictObject({ model: z.literal('threshold'), level: z.number() }),
      z.strictObject({ model: z.literal('auto') }),
    ]),
    pitch_nm: z.number().refine((nm) => nm % 2 === 0, 'must be even'),
  })
  .partial();
const read = (text: string) => parseSettings(text, 'p.yaml', schema);

test('YAML and JSON give the same settings, with defaults', () => {
  const expected = { name: 'a": "b', corners: [{ dose: 1, defocus_nm: 0 }] };
  assert.equal(read(`# \ufffdm\nname: 'a": "b'\ncorners:\n  - dose: 1\n`), expected);
  assert.equal(read('{"name": "a\\": \\"b", "corners": [{"dose": 1}]}'), expected);
});

test('anchors and merges work', () => {
  assert.equal(read('corners:\n- &a {dose: 2}\n- {<<: *a, defocus_nm: 5}').corners?.[1], { dose: 2, defocus_nm: 5 });
});

for (const [text, message] of [
  ['na: 1\nnmae: x', 'line 2: nmae: unknown key. Did you mean "name"?'],
  ['corners:\n- dose: 1\n- defocus_nm: 0\n  dosee: 1', 'line 4: corners[1].dosee: unknown key. Did you mean "dose"?'],
  [
    'named:\n  a:\n    dose: 1\n    colour: 1',
    'line 4: named.a.colour: unknown key. The keys here are dose, defocus_nm.',
  ],
  ['source:\n  shape: annular\n  iner: 1\n  outer: 1', 'line 3: source.iner: unknown key. Did you mean "inner"?'],
  [
    'source:\n  shape: annular\n  sigma: 1',
    'line 3: source.sigma: unknown key. The keys here are shape, inner, outer.',
  ],
  ['resist:\n  model: threshold\n  levl: 1', 'line 3: resist.levl: unknown key. Did you mean "level"?'],
  ['resist:\n  model: x', 'line 2: resist.model: expected "threshold" or "auto", found "x".'],
  ['source: 3', 'line 1: source: expected "coherent" or keys with values, found 3.'],
  ['name: x\nna: 1,35', 'line 2: na: expected a number, found "1,35".'],
  ['na: .inf', 'line 1: na: expected a number, found Infinity.'],
  ['na: 2', 'line 1: na: expected at most 1.5, found 2.'],
  ['na:', 'line 1: na: expected a number, found nothing.'],
  ['tone: "\\e"', 'line 1: tone: expected "clear" or "dark", found "\\x1b".'],
  ['corners: []', 'line 1: corners: expected at least 1 item, found a list of 0.'],
  ['na: 1\ncorners:\n- defocus_nm: 1', 'line 3: corners[0].dose: missing; expected a number.'],
  ['pitch_nm: 3', 'line 1: pitch_nm: must be even.'],
  ['- 1', 'line 1: expected keys with values, found a list of 1.'],
  ['{\n\t"corners": [\n\t\t{"dose": 0}\n\t]\n}', 'line 3: corners[0].dose: expected more than 0, found 0.'],
  ['na: 1\nname: x\nna: 1', 'line 3: the key "na" is given twice. Keep one.'],
  ['{"corners": [{"dose": 1,\n"dose": 2}]}', 'line 2: the key "dose" is given twice. Keep one.'],
  ['named:\n  1: {dose: 1}\n  "1": {dose: 2}', 'line 3: the key "1" is given twice. Keep one.'],
  ['source:\n\tshape: disc', 'line 2: the line is indented with a tab. YAML needs spaces.'],
  ['na: 1\n---\nna: 1', 'line 2: a second document starts here. Remove the "---".'],
  ['corners: &a [*a]', 'line 1: the alias *a refers to itself.'],
  ['name: *x', 'line 1: the alias *x has no anchor above it. If it is text, put it in quotes.'],
  ['{"name": "\ufffd"}', 'line 1: "\ufffd" is not UTF-8. Save the file as UTF-8.'],
  ['# nothing\n', 'the file holds no settings.'],
]) {
  test(`refused: ${message}`, async () => assert.is(await refusal(() => read(text)), `p.yaml: ${message}`));
}

test('bad syntax names its line', async () => {
  for (const text of ['{"na": 1,\n"corners": [\n', '{"na": 1\n"name": "x"}', 'na: 1\nname: !!js/function x']) {
    assert.match(await refusal(() => read(text)), /^p\.yaml: line [12]: not valid YAML or JSON: /);
  }
});

test('an alias bomb is refused', async () => {
  const levels = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
  assert.match(await refusal(() => read(['k0: &a0 [x]', ...levels].join('\n'))), 'aliases expand');
});

test('text that was pasted from a page is refused with its cause', async () => {
  const refused = (text: string) => refusal(() => parseSettings(text, 'd.yaml', z.object({})));
  assert.match(await refused('a: 1\nb:\u00a02\nc: 3\n'), 'line 2: it has a no-break space');
  assert.match(await refused('```yaml\na: 1\n```\n'), 'line 1: it has a Markdown fence');
});

test.run();
