import type { Detector, Preparation } from '../detectors/detector.js';
import type { Fault } from './faults.js';
import type { OpenLayer } from './open-layer.js';
import { WindowPool, type PoolOptions } from './window-pool.js';

/** One layer, checked for bad input and ready to scan. */
export interface LayerJob extends OpenLayer, Preparation<unknown> {
  readonly pitchNm: number;
  readonly detector: Detector;
}

export interface LayerOutcome {
  readonly faults: readonly Fault[];
  /** The worst spot of each kind, failing or not. */
  readonly margins: readonly Fault[];
  readonly areaDbu2: number;
  readonly windows: number;
  readonly distinctWindows: number;
}

export function openPool(
  job: LayerJob,
  asked: { wantsFaults: boolean; weakest: number },
  windows: number,
  options: PoolOptions,
): WindowPool {
  const question = { ...asked, plan: job.plan, dbuNm: 1000 * job.geometry.dbuUm };
  return new WindowPool(
    { geometry: job.geometry, detector: job.detector.name, setup: job.setup, question },
    windows,
    options,
  );
}
