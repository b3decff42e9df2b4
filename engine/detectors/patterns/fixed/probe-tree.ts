// Narrows a library down to the few patterns that could have their origin at a corner. Each node probes one point
// beside the corner, so the work grows with the logarithm of the library's size.
import type { Point } from '../../../base/geometry/box.js';
import { EMPTY, SOLID, UNSURE } from '../../../base/geometry/slabs.js';
import type { ProbedLayer } from './probed-layer.js';

interface Probe extends Point {
  readonly layer: number;
}

export interface Probed {
  /** Boxes whose state is required however the origin shifts. Each is layer, state, left, bottom, right, top. */
  readonly required: Float64Array;
}
const STRIDE = 6;

const [PROBES_TRIED, ITEMS_SAMPLED] = [40, 24];
/** Keeps a probe off the borders of fragments. */
const INSET = 0.125;

function requiredStateAt({ required }: Probed, { layer, x, y }: Probe): number {
  for (let at = 0; at < required.length; at += STRIDE) {
    const isInside = x > required[at + 2] && y > required[at + 3] && x < required[at + 4] && y < required[at + 5];
    if (isInside && required[at] === layer) return required[at + 1];
  }
  return UNSURE;
}

/** Patterns differ by where their edges are, so a probe lies just inside a corner of a member. */
function probeOf({ required }: Probed, random: number): Probe {
  const at = STRIDE * ((random >> 2) % (required.length / STRIDE));
  return {
    layer: required[at] | 0,
    x: random & 1 ? required[at + 2] + INSET : required[at + 4] - INSET,
    y: random & 2 ? required[at + 3] + INSET : required[at + 5] - INSET,
  };
}

/** Whether every required box has its state. The boxes' corners are tried first, since most mismatches show there. */
export function passesProbes({ required }: Probed, layers: readonly ProbedLayer[], x: number, y: number): boolean {
  for (let at = 0; at < required.length; at += STRIDE) {
    const layer = layers[required[at] | 0];
    const wrong = SOLID - required[at + 1];
    if (layer.stateAt(x + required[at + 2] + INSET, y + required[at + 3] + INSET) === wrong) return false;
    if (layer.stateAt(x + required[at + 4] - INSET, y + required[at + 5] - INSET) === wrong) return false;
  }
  for (let at = 0; at < required.length; at += STRIDE) {
    const [left, bottom, right, top] = [required[at + 2], required[at + 3], required[at + 4], required[at + 5]];
    if (!layers[required[at] | 0].mayBeAll(required[at + 1], x + left, y + bottom, x + right, y + top)) return false;
  }
  return true;
}

/** The probe that leaves the fewest items on its fuller side, unless none leaves clearly fewer than all. */
function bestProbe(items: readonly Probed[], seed: number): Probe | undefined {
  const stride = Math.ceil(items.length / ITEMS_SAMPLED);
  const sample = items.filter((item, i) => i % stride === 0 && item.required.length > 0);
  let [best, bestSize]: [Probe | undefined, number] = [undefined, 0.9 * sample.length];
  for (let tried = 0; tried < PROBES_TRIED && sample.length > 1; tried++) {
    const random = Math.imul(tried + 1 + PROBES_TRIED * seed, 0x9e3779b1) >>> 8;
    const probe = probeOf(sample[(random >> 12) % sample.length], random);
    const counts = [0, 0, 0];
    for (const item of sample) counts[requiredStateAt(item, probe)]++;
    const size = Math.max(counts[EMPTY], counts[SOLID]) + counts[UNSURE];
    if (size < bestSize) [best, bestSize] = [probe, size];
  }
  return best;
}

/** Stored in place of a node's layer if the node has no probe. */
const [UNSPLIT, LEAF, EMPTY_LEAF] = [-1, -2, -3];
const NO_ITEMS: readonly never[] = [];
const [MAX_NODES, LONE_PROBES] = [1 << 20, 4];

/** A node is split when a search first reaches it, since most of a large tree is never reached. */
export class ProbeTree<Item extends Probed> {
  /**
   * Four numbers a node: its probe's layer, x and y, and its first branch. Until it is split, the fourth counts the
   * probes of its lone pattern. One array keeps a walk in the cache.
   */
  private nodes = Float64Array.of(UNSPLIT, 0, 0, 0);
  private readonly items: (readonly Item[])[];

  constructor(items: readonly Item[]) {
    this.items = [items];
  }

  candidatesAt(layers: readonly ProbedLayer[], x: number, y: number, node = 0): readonly Item[] {
    for (;;) {
      if (this.nodes[4 * node] === UNSPLIT) this.split(node);
      const { nodes } = this;
      const layer = nodes[4 * node] | 0;
      if (layer < 0) return layer === LEAF ? this.items[node] : NO_ITEMS;
      const state = layers[layer].stateAt(x + nodes[4 * node + 1], y + nodes[4 * node + 2]);
      const first = nodes[4 * node + 3] | 0;
      if (state === UNSURE) return this.candidatesOfBoth(layers, x, y, first);
      node = first + state;
    }
  }

  private candidatesOfBoth(layers: readonly ProbedLayer[], x: number, y: number, first: number): Item[] {
    return [...new Set([first, first + 1].flatMap((node) => this.candidatesAt(layers, x, y, node)))];
  }

  private split(node: number): void {
    const items = this.items[node];
    const first = this.items.length;
    const tried = this.nodes[4 * node + 3];
    // A lone pattern's first probes become nodes too, as they reject nearly every corner.
    const isLone = items.length === 1 && tried < LONE_PROBES && items[0].required.length > 0;
    const probe = isLone ? probeOf(items[0], 5 * tried) : first < MAX_NODES ? bestProbe(items, node) : undefined;
    this.nodes[4 * node] = items.length > 0 ? LEAF : EMPTY_LEAF;
    if (!probe) return;
    if (this.nodes.length < 4 * (first + 2)) {
      const grown = new Float64Array(8 * (first + 2));
      grown.set(this.nodes);
      this.nodes = grown;
    }
    this.nodes.set([probe.layer, probe.x, probe.y, first], 4 * node);
    this.nodes.set(
      [0, 1].flatMap(() => [UNSPLIT, 0, 0, isLone ? tried + 1 : 0]),
      4 * first,
    );
    const states = items.map((item) => requiredStateAt(item, probe));
    this.items.push(...[SOLID, EMPTY].map((wrong) => items.filter((_, i) => states[i] !== wrong)));
    this.items[node] = [];
  }
}
