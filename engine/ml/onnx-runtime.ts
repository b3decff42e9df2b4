// ONNX Runtime, where the user has installed it. This package never pulls it in.
import { createRequire } from 'node:module';
import type { BackendStatus } from './self-check.js';

const ONNX_PACKAGE = 'onnxruntime-node';

interface OnnxTensor {
  readonly data: Float32Array;
}

/** The part of ONNX Runtime's interface that is used here. */
interface OnnxRuntime {
  readonly Tensor: new (type: 'float32', data: Float32Array, shape: readonly number[]) => OnnxTensor;
  readonly InferenceSession: {
    create(
      model: Uint8Array,
      options: object,
    ): Promise<{
      run(inputs: Record<string, OnnxTensor>): Promise<Record<string, OnnxTensor>>;
      release(): Promise<void>;
    }>;
  };
}

export const loadOnnxRuntime = (): OnnxRuntime => createRequire(import.meta.url)(ONNX_PACKAGE) as OnnxRuntime;

export function checkOnnxRuntime(): BackendStatus {
  try {
    loadOnnxRuntime();
    return { usable: true, reason: `${ONNX_PACKAGE} is installed` };
  } catch (error) {
    const [cause] = (error as Error).message.split('\n');
    const isAbsent = cause.includes(`'${ONNX_PACKAGE}'`);
    return { usable: false, reason: `${ONNX_PACKAGE} ${isAbsent ? 'is not installed' : `does not load (${cause})`}` };
  }
}
