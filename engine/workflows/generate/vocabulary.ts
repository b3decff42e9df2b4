// Which topologies look like a layer's own. DeePattern forbids shapes on adjacent tracks, which says nothing on a layer
// that runs both ways. Here every 3 × 3 block of cells must occur in the layer: straight wires then breed no bends.
import type { Topology } from './squish.js';

function blocksOf(topology: Topology): number[] {
  const blocks: number[] = [];
  for (let row = 2; row < topology.length; row++) {
    for (let column = 0, block = 0; column < topology[row].length; column++) {
      for (let below = 0; below < 3; below++) block = (2 * block + Number(topology[row - below][column] === '1')) % 512;
      if (column >= 2) blocks.push(block);
    }
  }
  return blocks;
}

export function vocabularyOf(known: readonly Topology[]): (topology: Topology) => boolean {
  const blocks = new Set(known.flatMap(blocksOf));
  return (topology) => blocksOf(topology).every((block) => blocks.has(block));
}
