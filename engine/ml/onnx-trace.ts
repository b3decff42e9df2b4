// A network is written once, against TensorFlow.js. Here it is run against a stand-in that writes ONNX nodes.
import type { Tensor } from '@tensorflow/tfjs-core';
import { mapValues, product, type Shapes, type Weights, type WeightTensors } from './network-weights.js';
import type { OnnxGraph } from './onnx-graph.js';
import type { Tf } from './tensorflow.js';

export interface NetworkSpec {
  /** The shape of one sample. */
  readonly inputShape: readonly number[];
  readonly shapes: Shapes;
  readonly weights: Readonly<Weights>;
  forward(tf: Tf, weights: WeightTensors, batch: Tensor): Tensor[];
}

/** The stand-in for a tensor, with the shape that it has in a batch of one. */
export interface Traced {
  readonly name: string;
  readonly shape: readonly number[];
  /** Set after `spaceToBatchND`: the value stands for its interleaved grids, so a convolution on it is dilated. */
  readonly dilation?: number;
}

type Padding = 'same' | 'valid';

/** A stand-in for TensorFlow.js, with only the operations that the exportable networks use. */
function standIn(graph: OnnxGraph): unknown {
  const add = (a: Traced, b: Traced): Traced => ({ ...a, name: graph.node('Add', [a.name, b.name]) });
  const relu = (x: Traced): Traced => ({ ...x, name: graph.node('Relu', [x.name]) });

  /** ONNX has the channels first. Its runtimes cancel the transposes between two layers. */
  function slide(operator: string, x: Traced, size: number, stride: number, pad: Padding, filter?: Traced): Traced {
    const { dilation = 1 } = x;
    const [count, height, width, channels] = x.shape;
    const reach = dilation * (size - 1) + 1;
    const after = [height, width].map((side) => Math.ceil((pad === 'same' ? side : side - reach + 1) / stride));
    const padding = [height, width].map((side, i) => Math.max(0, (after[i] - 1) * stride + reach - side));
    const inputs = [
      graph.node('Transpose', [x.name], { perm: [0, 3, 1, 2] }),
      ...(filter ? [graph.node('Transpose', [filter.name], { perm: [3, 2, 0, 1] })] : []),
    ];
    const slid = graph.node(operator, inputs, {
      kernel_shape: [size, size],
      strides: [stride, stride],
      dilations: [dilation, dilation],
      pads: [...padding.map((total) => Math.floor(total / 2)), ...padding.map((total) => Math.ceil(total / 2))],
    });
    const name = graph.node('Transpose', [slid], { perm: [0, 2, 3, 1] });
    return { name, shape: [count, ...after, filter?.shape[3] ?? channels], dilation };
  }
  const conv2d = (x: Traced, filter: Traced, stride: number, pad: Padding): Traced =>
    slide('Conv', x, filter.shape[0], stride, pad, filter);

  return {
    add,
    relu,
    conv2d,
    fused: {
      conv2d(layer: { x: Traced; filter: Traced; bias: Traced; strides: number; pad: Padding; activation: string }) {
        const sum = add(conv2d(layer.x, layer.filter, layer.strides, layer.pad), layer.bias);
        return layer.activation === 'relu' ? relu(sum) : sum;
      },
    },
    maxPool: (x: Traced, size: number, stride: number, pad: Padding) => slide('MaxPool', x, size, stride, pad),
    spaceToBatchND: (x: Traced, [dilation]: number[]): Traced => ({ ...x, dilation }),
    batchToSpaceND: (x: Traced): Traced => ({ ...x, dilation: 1 }),
    matMul: (a: Traced, b: Traced): Traced => ({
      name: graph.node('MatMul', [a.name, b.name]),
      shape: [a.shape[0], b.shape[1]],
    }),
    mean: (x: Traced, axes: number[]): Traced => ({
      name: graph.node('ReduceMean', [x.name], { axes, keepdims: 0 }),
      shape: x.shape.filter((_, axis) => !axes.includes(axis)),
    }),
    reshape(x: Traced, [, ...wanted]: number[]): Traced {
      const rest = wanted.map((size) => (size < 0 ? product(x.shape) / -product(wanted) : size));
      return { name: graph.reshape(x.name, rest), shape: [1, ...rest] };
    },
  };
}

/** Adds the network to a graph, on the graph's input, and returns its outputs. */
export function trace(graph: OnnxGraph, { inputShape, shapes, weights, forward }: NetworkSpec): Traced[] {
  const constants = mapValues(shapes, (shape, key): unknown => ({ name: graph.constant(weights[key], shape), shape }));
  const batch: unknown = { name: graph.input.name, shape: [1, ...inputShape] };
  return forward(standIn(graph) as Tf, constants as WeightTensors, batch as Tensor) as unknown as Traced[];
}
