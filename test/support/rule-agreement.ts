import { BoxIndex } from '../../engine/base/geometry/box-index.js';
import { growBox } from '../../engine/base/geometry/box.js';
import { asBox } from '../../engine/base/units.js';
import { batch } from './benchmarks.js';
import { klayout } from './programs.js';

/** The violations that only KLayout, or only the detector `rules`, has at some place. */
export function compareRules(path: string, layer: string, [width, space]: readonly string[]) {
  const theirs = JSON.parse(klayout('rule_violations.py', { path, layer, width, space }));
  const ours = batch(path, '--layer', layer, '--detector', 'rules', '--min-width', width, '--min-space', space).report
    .markers;
  const lacking = (all, others) => {
    const index = new BoxIndex(others.map(({ box_um }) => growBox(asBox(box_um), 0.001)));
    return all.filter(({ kind, box_um }) => !index.touching(asBox(box_um)).some((i) => others[i].kind === kind));
  };
  return { pairs: theirs.length, markers: ours.length, missed: lacking(theirs, ours), invented: lacking(ours, theirs) };
}
