// A whole model as one ONNX graph, from a view's bytes to its score. It follows committee.ts.
import { forestAsOnnx, OnnxGraph, trace } from '../../../../ml/index.js';
import type { Learned } from '../../learner.js';
import { EVIDENCE, partsOf, SCORE } from './committee.js';
import type { Settings } from './design.js';

export function denseAsOnnx(learned: Learned): OnnxGraph {
  const settings = learned.settings as Settings;
  const { scouts, members, voters } = partsOf(settings, learned.weights);
  const graph = new OnnxGraph({ name: 'views', shape: scouts.inputShape });
  const apply = (operator: string, ...values: (string | number)[]): string =>
    graph.node(
      operator,
      values.map((value) => (typeof value === 'number' ? graph.constant(value) : value)),
    );

  const scouted = apply('Mean', ...trace(graph, scouts).map(({ name }) => name));
  const evidence = trace(graph, members).map(({ name: logit }, i) => {
    const { forest, forestFloor } = voters[i];
    const vote = apply('Where', apply('Less', logit, forestFloor), 0, forestAsOnnx(graph, forest));
    const voted = apply('Mul', apply('Log', apply('Add', vote, EVIDENCE.leastVote)), EVIDENCE.perLogVote);
    return apply('Add', apply('Mul', logit, EVIDENCE.perLogit), voted);
  });
  const past = apply('Div', apply('Sub', scouted, settings.gate), SCORE.shortfallScale);
  const stopped = apply('Mul', apply('Sigmoid', past), 2 * SCORE.atGate);
  const scaled = apply('Add', apply('Div', apply('Mean', ...evidence), SCORE.evidenceScale), SCORE.offset);
  const judged = apply('Add', apply('Mul', apply('Sigmoid', scaled), 1 - SCORE.atGate), SCORE.atGate);
  graph.output({ name: 'score', shape: [] }, apply('Where', apply('Less', scouted, settings.gate), stopped, judged));
  return graph;
}
