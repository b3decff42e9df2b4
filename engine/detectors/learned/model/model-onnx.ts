import { InputError } from '../../../base/io/input-error.js';
import { detectorNamed, listDetectors } from '../../registry.js';
import type { Model } from './model.js';

/** The metadata say how to make the network's input, and where its threshold lies. */
export function modelAsOnnx(model: Model): Uint8Array {
  const { detector, layer, pitch_nm, threshold, settings, sha256 = '', path = 'The model' } = model;
  const graph = detectorNamed(detector).learner?.asOnnx?.(model);
  if (!graph) {
    const able = listDetectors().filter(({ name }) => detectorNamed(name).learner?.asOnnx);
    throw new InputError(
      `${path}: a ${detector} model has no ONNX form. These have: ${able.map(({ name }) => name).join(', ')}.`,
    );
  }
  return graph.encode({
    detector,
    layer,
    pitch_nm: String(pitch_nm),
    threshold: String(threshold),
    settings: JSON.stringify(settings),
    model_sha256: sha256,
  });
}
