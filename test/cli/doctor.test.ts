import { availableParallelism } from 'node:os';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { engine } from '../support/programs.js';

test('doctor --json describes this machine and each back end', () => {
  const { status, stdout, stderr } = engine('doctor', '--json');
  assert.equal([status, stderr], [0, '']);
  const { node, cores, wasm_simd, backends, auto } = JSON.parse(stdout);
  assert.equal([node, cores, wasm_simd], [process.versions.node, availableParallelism(), true]);
  assert.equal(backends[0], { name: 'wasm', usable: true, reason: 'it passed its self-check' });
  assert.is(backends[1].name, 'gpu');
  assert.is(auto, backends[1].usable ? 'gpu' : 'wasm');
});

test('doctor says why each back end is used or not', () => {
  assert.match(
    engine('doctor').stdout,
    /wasm +usable: it passed.*\n.*gpu +(not )?usable: \S.*\n.*onnx +not usable: .* not installed\n--backend auto +(wasm|gpu)\n$/,
  );
});

test.run();
