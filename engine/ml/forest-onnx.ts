import { LEAF, type Forest } from './forest.js';
import type { OnnxGraph } from './onnx-graph.js';

/** Adds the forest's vote on the graph's input. ONNX numbers a tree's nodes from its root. */
export function forestAsOnnx(graph: OnnxGraph, forest: Forest): string {
  const nodes = [];
  for (let [node, tree, root] = [0, 0, 0]; 3 * node < forest.length; node++) {
    const [feature, value, next] = forest.subarray(3 * node, 3 * node + 3);
    const [isLeaf, id] = [feature === LEAF, node - root];
    nodes.push({ tree, id, isLeaf, feature, value, above: next - root });
    if (isLeaf && next > 0) [tree, root] = [tree + 1, node + 1];
  }
  const leaves = nodes.filter(({ isLeaf }) => isLeaf);
  const vote = graph.node('ai.onnx.ml:TreeEnsembleRegressor', [graph.input.name], {
    n_targets: 1,
    aggregate_function: 'AVERAGE',
    nodes_treeids: nodes.map(({ tree }) => tree),
    nodes_nodeids: nodes.map(({ id }) => id),
    nodes_modes: nodes.map(({ isLeaf }) => (isLeaf ? 'LEAF' : 'BRANCH_LEQ')),
    nodes_featureids: nodes.map(({ isLeaf, feature }) => (isLeaf ? 0 : feature)),
    nodes_values: Float32Array.from(nodes, ({ value }) => value),
    nodes_truenodeids: nodes.map(({ isLeaf, id }) => (isLeaf ? 0 : id + 1)),
    nodes_falsenodeids: nodes.map(({ isLeaf, above }) => (isLeaf ? 0 : above)),
    target_treeids: leaves.map(({ tree }) => tree),
    target_nodeids: leaves.map(({ id }) => id),
    target_ids: leaves.map(() => 0),
    target_weights: Float32Array.from(leaves, ({ value }) => value),
  });
  return graph.reshape(vote, []);
}
