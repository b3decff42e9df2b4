// Narrows a library down to the few patterns that could have their origin at a corner. Each node probes one point
// beside the corner, so the work grows with the logarithm of the library's size.
import type { Point } from '../../geometry/box.js';
import { EMPTY, SOLID, UNSURE, type Slabs } from '../../geometry/slabs.js';

export interface Probe extends Point {
  readonly layer: number;
}

export interface Probed {
  /** What holds around the origin wherever in its leeway that is: layer, state, left, bottom, right, top, and so on. */
  readonly certain: Float64Array;
}
export const STRIDE = 6;

const [PROBES_TRIED, ITEMS_SAMPLED, MOST_DEPTH] = [12, 32, 40];
/** Keeps a probe off the borders of fragments. */
const INSET = 0.125;

function demandAt({ certain }: Probed, { layer, x, y }: Probe): number {
  for (let at = 0; at < certain.length; at += STRIDE) {
    const isInside = x > certain[at + 2] && y > certain[at + 3] && x < certain[at + 4] && y < certain[at + 5];
    if (isInside && certain[at] === layer) return certain[at + 1];
  }
  return UNSURE;
}

/** Patterns differ by where their edges are, so a probe lies just inside a corner of a member. */
function probeOf({ certain }: Probed, draw: number): Probe {
  const at = STRIDE * ((draw >> 2) % (certain.length / STRIDE));
  return {
    layer: certain[at],
    x: draw & 1 ? certain[at + 2] + INSET : certain[at + 4] - INSET,
    y: draw & 2 ? certain[at + 3] + INSET : certain[at + 5] - INSET,
  };
}

/** Whether the corners of all that is certain fit. Most patterns that fail, fail this. */
export function passesProbes({ certain }: Probed, layers: readonly Slabs[], x: number, y: number): boolean {
  for (let at = 0; at < certain.length; at += STRIDE) {
    const slabs = layers[certain[at]];
    const wrong = SOLID - certain[at + 1];
    if (slabs.stateAt(x + certain[at + 2] + INSET, y + certain[at + 3] + INSET) === wrong) return false;
    if (slabs.stateAt(x + certain[at + 4] - INSET, y + certain[at + 5] - INSET) === wrong) return false;
  }
  return true;
}

/** A node is split when a search first reaches it, since most of a large tree is never reached. */
export class ProbeTree<Item extends Probed> {
  private isSplit = false;
  private probe?: Probe;
  private branches: ProbeTree<Item>[] = [];

  constructor(
    private readonly items: readonly Item[],
    private readonly depth = 0,
  ) {}

  candidatesAt(layers: readonly Slabs[], x: number, y: number): readonly Item[] {
    if (!this.isSplit) this.split();
    const { probe } = this;
    if (!probe) return this.items;
    const state = layers[probe.layer].stateAt(x + probe.x, y + probe.y);
    if (state !== UNSURE) return this.branches[state].candidatesAt(layers, x, y);
    return [...new Set(this.branches.flatMap((branch) => branch.candidatesAt(layers, x, y)))];
  }

  private split(): void {
    const { items, depth } = this;
    this.isSplit = true;
    if (items.length < 2 || depth === MOST_DEPTH) return;
    const stride = Math.ceil(items.length / ITEMS_SAMPLED);
    const sample = items.filter((item, i) => i % stride === 0 && item.certain.length > 0);
    // The expected size of the next node, were the layout like the patterns.
    let least = 0.9 * sample.length;
    for (let tried = 0; tried < PROBES_TRIED && sample.length > 0; tried++) {
      const draw = Math.imul(tried + 1 + PROBES_TRIED * depth, 0x9e3779b1) >>> 8;
      const probe = probeOf(sample[(draw >> 12) % sample.length], draw);
      const counts = [0, 0, 0];
      for (const item of sample) counts[demandAt(item, probe)]++;
      const size = Math.max(counts[EMPTY], counts[SOLID]) + counts[UNSURE];
      if (size < least) [least, this.probe] = [size, probe];
    }
    const { probe } = this;
    if (!probe) return;
    const demands = items.map((item) => demandAt(item, probe));
    this.branches = [SOLID, EMPTY].map(
      (wrong) =>
        new ProbeTree(
          items.filter((_, i) => demands[i] !== wrong),
          depth + 1,
        ),
    );
  }
}
