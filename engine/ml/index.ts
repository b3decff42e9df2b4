// Back ends, classifiers and networks, and the features of layouts that they take.
export {
  BACKEND_CHOICES,
  checkBackends,
  chooseBackend,
  chooseScanBackend,
  SCAN_BACKEND_CHOICES,
  type Backend,
  type BackendChoice,
  type ScanBackendChoice,
  type ScanBackendName,
} from './backend.js';
export { bayesianClusters } from './bayesian-clustering.js';
export { descend, setLearningRate, warmUpThenDecay, type Descended } from './descent.js';
export { diverseBatch } from './diverse-batch.js';
export { eigenmap } from './eigenmaps.js';
export { balancingWeights, byClass, floatsSchema, pickSamples, rowsSchema, type Samples } from './feature-rows.js';
export { framesOf, mirrorsOf, pointOf, type Frame } from './features/anchors.js';
export { candidateAt, candidatesIn, STATION_REACH, type Candidate } from './features/candidates.js';
export { CLIP_PITCHES, cutOut } from './features/clip.js';
export { Compass } from './features/compass.js';
export { DensityGrid, type GridShape } from './features/density-grid.js';
export { diffraction, DIFFRACTION_SIDE, featurePoints } from './features/feature-points.js';
export { Fisheye, pixelDistances, viewAt, viewKey, type Lens, type Views } from './features/fisheye.js';
export { Fragments, SIGNATURE_REACH, signatureLength, type FragmentSite } from './features/signatures.js';
export { anchorsOfWindow, surveyBox, surveyGrid, surveyWindow, type SurveyGrid } from './features/survey-grid.js';
export { Strips, tilingOf, type StripTile, type Tiling } from './features/tiling.js';
export { dealFolds } from './folds.js';
export { forestAsOnnx } from './forest-onnx.js';
export { growForest, isSoundForest, openForest, type Forest } from './forest.js';
export { openInference, type Inference } from './inference.js';
export { kMeans } from './k-means.js';
export {
  mapValues,
  misfitOf,
  randomWeights,
  tensorsOf,
  withBiases,
  type Shapes,
  type Weights,
  type WeightTensors,
} from './network-weights.js';
export { OnnxGraph } from './onnx-graph.js';
export { trace, type NetworkSpec } from './onnx-trace.js';
export { fitPca, pcaSchema, project } from './pca.js';
export { initialWeights, layersOf, logitsOf, perceptrons, weightCount, weightsOf, type Widths } from './perceptron.js';
export { annOutputs, annSchema, fitAnn } from './rprop.js';
export { fitScaling, scaled, scalingSchema } from './scaling.js';
export { solveDual } from './smo.js';
export { fitSvm, gramOf, svmMargins, svmSchema, type Svm } from './svm.js';
export { loadTensorFlow, type BackendName, type Tf } from './tensorflow.js';
