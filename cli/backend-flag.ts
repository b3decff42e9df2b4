import {
  BACKEND_CHOICES,
  SCAN_BACKEND_CHOICES,
  type BackendChoice,
  type ScanBackendChoice,
} from '../engine/ml/index.js';
import { oneOf } from './flags.js';

export const BACKEND: ReturnType<typeof oneOf<BackendChoice>> = oneOf(
  'backend',
  `Where networks run: ${BACKEND_CHOICES.join(', ')}. Default: auto, the GPU if it works. See engine doctor`,
  BACKEND_CHOICES,
);

export const SCAN_BACKEND: ReturnType<typeof oneOf<ScanBackendChoice>> = oneOf(
  'backend',
  `Where networks run: ${SCAN_BACKEND_CHOICES.join(', ')}. Default: auto, the fastest that works. See engine doctor`,
  SCAN_BACKEND_CHOICES,
);
