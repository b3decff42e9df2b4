// `npm start`: scans the example layout with the built command line.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const [layout, report, page] = ['examples/example.gds', 'out/example.lyrdb', 'out/example.html'];
const args = ['batch', layout, '--list-weak-spots', '-o', report, '-o', page];

mkdirSync(join(root, 'out'), { recursive: true });
console.log(`The example is a 4-bit adder that passes FreePDK45's design rules. The scan says where it is weakest.\n`);
console.log(`$ engine ${args.join(' ')}`);
const { status } = spawnSync(process.execPath, ['dist/cli/main.js', ...args], { cwd: root, stdio: 'inherit' });
if (status === 0)
  console.log(
    `\nOpen ${page} in a browser. Or, to see the weak spots on the layout:\n  klayout ${layout} -m ${report}`,
  );
process.exitCode = status ?? 2;
