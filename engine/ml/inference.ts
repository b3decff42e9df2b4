// Runs a trained network on any back end.
import type { ScanBackendName } from './backend.js';
import { tensorsOf } from './network-weights.js';
import { OnnxGraph } from './onnx-graph.js';
import { loadOnnxRuntime } from './onnx-runtime.js';
import { trace, type NetworkSpec } from './onnx-trace.js';
import { loadTensorFlow, type Tf } from './tensorflow.js';

export interface Inference {
  /** Takes `count` samples one after another, and returns each of the network's outputs in the same order. */
  run(inputs: Float32Array, count: number): Promise<Float32Array[]>;
  close(): void;
}

function onTensorFlow(tf: Tf, { inputShape, shapes, weights, forward }: NetworkSpec): Inference {
  const held = tensorsOf(tf, shapes, weights);
  return {
    async run(inputs, count) {
      let outputs: Float32Array[] = [];
      tf.tidy(() => {
        outputs = forward(tf, held, tf.tensor(inputs, [count, ...inputShape])).map((one) => one.dataSync<'float32'>());
      });
      return outputs;
    },
    close: () => tf.dispose(held),
  };
}

async function onOnnxRuntime(network: NetworkSpec): Promise<Inference> {
  const graph = new OnnxGraph({ name: 'inputs', shape: network.inputShape });
  const names = trace(graph, network).map(({ name, shape }, i) => {
    graph.output({ name: `output${i}`, shape: shape.slice(1) }, name);
    return `output${i}`;
  });
  const { InferenceSession, Tensor } = loadOnnxRuntime();
  // Each worker has a core, and a session of its own.
  const session = await InferenceSession.create(graph.encode(), { intraOpNumThreads: 1, interOpNumThreads: 1 });
  return {
    async run(inputs, count) {
      const outputs = await session.run({ inputs: new Tensor('float32', inputs, [count, ...network.inputShape]) });
      return names.map((name) => outputs[name].data);
    },
    close: () => void session.release(),
  };
}

export async function openInference(backend: ScanBackendName, network: NetworkSpec): Promise<Inference> {
  return backend === 'onnx' ? onOnnxRuntime(network) : onTensorFlow(await loadTensorFlow(backend), network);
}
