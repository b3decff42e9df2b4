// A whole model as one ONNX graph, from an image's bytes to its score. It must agree with ensemble.ts.
import { forestAsOnnx, OnnxGraph, trace } from '../../../../ml/index.js';
import type { ModelData } from '../../learner.js';
import { EVIDENCE, networksOf, SCORE } from './ensemble.js';
import type { DenseSettings } from './settings.js';

export function denseAsOnnx(data: ModelData): OnnxGraph {
  const settings = data.settings as DenseSettings;
  const { screens, members, forests } = networksOf(settings, data.weights);
  // Programs that run an exported model know its input images as `views`.
  const graph = new OnnxGraph({ name: 'views', shape: screens.inputShape });
  const apply = (operator: string, ...values: (string | number)[]): string =>
    graph.node(
      operator,
      values.map((value) => (typeof value === 'number' ? graph.constant(value) : value)),
    );

  const screened = apply('Mean', ...trace(graph, screens).map(({ name }) => name));
  const evidence = trace(graph, members).map(({ name: logit }, i) => {
    const { forest, forestFloor } = forests[i];
    const vote = apply('Where', apply('Less', logit, forestFloor), 0, forestAsOnnx(graph, forest));
    const voted = apply('Mul', apply('Log', apply('Add', vote, EVIDENCE.minVote)), EVIDENCE.perLogVote);
    return apply('Add', apply('Mul', logit, EVIDENCE.perLogit), voted);
  });
  const past = apply('Div', apply('Sub', screened, settings.gate), SCORE.shortfallScale);
  const stopped = apply('Mul', apply('Sigmoid', past), 2 * SCORE.atGate);
  const scaled = apply('Add', apply('Div', apply('Mean', ...evidence), SCORE.evidenceScale), SCORE.offset);
  const ensembleScore = apply('Add', apply('Mul', apply('Sigmoid', scaled), 1 - SCORE.atGate), SCORE.atGate);
  graph.output(
    { name: 'score', shape: [] },
    apply('Where', apply('Less', screened, settings.gate), stopped, ensembleScore),
  );
  return graph;
}
