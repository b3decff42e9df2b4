import { BACKEND_CHOICES, type BackendChoice } from '../engine/internal.js';
import { oneOf } from './flags.js';

export const BACKEND: ReturnType<typeof oneOf<BackendChoice>> = oneOf(
  'backend',
  `Where networks run: ${BACKEND_CHOICES.join(', ')}. Default: auto, the GPU if it works. See engine doctor`,
  BACKEND_CHOICES,
);
