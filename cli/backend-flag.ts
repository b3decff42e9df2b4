import { BACKEND_CHOICES } from '../engine/internal.js';
import { oneOf } from './flags.js';

export const BACKEND = oneOf(
  'backend',
  `Where networks run: ${BACKEND_CHOICES.join(', ')}. Default: auto, the GPU if it works. See engine doctor`,
  BACKEND_CHOICES,
);
