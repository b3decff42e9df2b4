import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { needs, shared } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { boxOn, gdsOf, threeBars } from '../support/technologies.js';
import { fileOf } from '../support/wiring.js';

const found = ({ markers }) => [...new Set(markers.map(({ layer, kind, severity }) => `${layer} ${kind} ${severity}`))];
const fault = (name: string, ...flags: string[]) =>
  batch(shared('data/faults', `${name}.gds`), ...flags, '--jobs', '1').report;
const withData = needs(test, 'data');

test('--technology is offered where a layout shows too little, and chooses the process of a simulation', () => {
  const path = fileOf(gdsOf(threeBars()));
  const refused = engine('batch', path);
  assert.equal([refused.status, /If it is sky130, say so with --technology/.test(refused.stderr)], [2, true]);
  assert.is(engine('batch', path, '--technology', 'sky131').status, 2);
  const processOf = (...flags: string[]) => {
    const { name, guessed } = JSON.parse(
      engine('simulate', path, '--layer', '68/20', '--json', ...flags).stdout,
    ).process;
    return [name, guessed];
  };
  assert.equal(processOf(), ['arf-immersion', true]);
  assert.equal(processOf('--technology', 'sky130'), ['krf', false]);
});

test('merged shards keep the guess and the unchecked layers', () => {
  const [path, folder] = [fileOf(gdsOf(threeBars(), boxOn('64/20', 0, 0, 900, 900))), scratchFolder()];
  const [merged, ...parts] = ['whole', '1', '2'].map((name) => join(folder, `${name}.json`));
  parts.forEach((part, i) =>
    engine('batch', path, '--layer', '68/20', '--shard', `${i + 1}/2`, '--jobs', '1', '-o', part),
  );
  assert.match(
    engine('merge', ...parts, '-o', merged).stdout,
    /not checked: 64\/20\..*warnings\. The process is a guess/s,
  );
  assert.equal(JSON.parse(readFileSync(merged, 'utf8')).summary.unchecked_layers, ['64/20']);
});

withData('stated rules find many thin wires', () => {
  const { summary } = fault('many-thin-wires', '--layer', '68/20', '--min-width', '0.14', '--min-space', '0.14');
  assert.equal([summary.layers[0].process.name, summary.errors >= 30], ['krf', true]);
});

withData('three bars give a guess, and errors once the technology is named', () => {
  assert.ok(fault('hand-drawn-49nm', '--layer', '68/20').summary.layers[0].process.guessed);
  assert.ok(fault('hand-drawn-90nm', '--layer', '8/0').summary.layers[0].process.guessed);
  assert.ok(fault('hand-drawn-49nm', '--layer', '68/20', '--technology', 'sky130').summary.errors > 0);
});

withData('upper metals, their vias and fill are checked, and a memory core by its own rules', () => {
  assert.equal(found(fault('upper-metal')).sort(), [
    '69/20 via-coverage error',
    '69/44 missing error',
    '70/20 pinch error',
    '70/20 via-coverage error',
  ]);
  assert.equal(found(fault('ihp-fill')), ['8/0 bridge error']);
  assert.equal(found(fault('sky130-memory-core')), []);
});

for (const [path, technology] of Object.entries({
  'faults/gf180-bent-wires.gds': 'gf180mcu',
  'faults/sky130-wide-wires.gds': 'sky130',
  'faults/ihp-analog.gds': 'ihp-sg13g2',
  'libraries/gf180_dffq_1.gds': 'gf180mcu',
})) {
  withData(`with no flag, ${path} is checked as ${technology} and has no error`, () => {
    const { summary } = batch(shared('data', path)).report;
    assert.equal([summary.technology, summary.errors], [technology, 0]);
  });
}

test.run();
