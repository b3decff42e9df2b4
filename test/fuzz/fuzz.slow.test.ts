import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fuzz } from './fuzz.js';

test('a changed file of any format is read or refused, and never hangs or shows a stack', async () => {
  const { counts, failures } = await fuzz(0, 150);
  assert.equal(failures, []);
  for (const [name, { good, read, refused }] of Object.entries(counts))
    assert.ok(
      good === 1 && refused > 10 && (read > 0 || name.endsWith('.gz')),
      `${name}: ${read} read, ${refused} refused`,
    );
});

test.run();
