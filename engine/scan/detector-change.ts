// What an editor must know when a scan replaces markers that another detector or model found.
import type { LayerSummary, Summary } from '../report/index.js';

/** A detector as a scan ran it. The other two fields are its model's, if it has one. */
export interface DetectorSetup {
  readonly detector: string;
  readonly model_sha256?: string | null;
  readonly threshold?: number;
}

export interface DetectorChange {
  /** A full sentence. */
  readonly text: string;
  /** The earlier markers should stay beside the new ones: a model may have been trained on the user's review of them. */
  readonly keep_earlier: boolean;
}

const setupOfLayer = ({ detector, model }: LayerSummary): DetectorSetup => ({
  detector,
  ...(model && { model_sha256: model.sha256, threshold: model.threshold }),
});

const keyOf = ({ detector, model_sha256 = null, threshold }: DetectorSetup): string =>
  JSON.stringify([detector, model_sha256, threshold]);

const distinct = (setups: readonly DetectorSetup[]): DetectorSetup[] => [
  ...new Map(setups.map((setup) => [keyOf(setup), setup])).values(),
];

/**
 * `earlier` may have markers in the result that the scan replaces, and `detectors` may have some in the new result.
 * There is a `change` if earlier markers can be gone although their faults are not fixed.
 */
export function compareDetectors(
  earlier: readonly DetectorSetup[],
  { layers, region_um }: Summary,
): { detectors: DetectorSetup[]; change?: DetectorChange } {
  const detectors = distinct(layers.map(setupOfLayer));
  const all = distinct([...detectors, ...earlier]);
  // A scan of an area keeps the markers of other detectors, and has its own note on that.
  if (region_um || all.length === detectors.length) return { detectors: all };

  const ran = new Set(detectors.map(({ detector }) => detector));
  const dropped = [...new Set(earlier.map(({ detector }) => detector))].filter((name) => !ran.has(name)).sort();
  const text =
    dropped.length > 0
      ? `The detector ${dropped.join(', ')} did not run this time.`
      : 'The model or its recall has changed, so a marker that is gone may not be mended.';
  return { detectors, change: { text, keep_earlier: dropped.length > 0 } };
}
