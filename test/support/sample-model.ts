// Models that need no training.
import { basename } from 'node:path';
import { Random } from '../../engine/base/random.js';
import { SHAPES } from '../../engine/detectors/learned/methods/dct-cnn/network.js';
import type { Model } from '../../engine/index.js';
import { randomWeights } from '../../engine/ml/network-weights.js';
import { chainsOf, type DetectorChoice } from '../../engine/scan/plan/stages.js';

const weights = randomWeights(SHAPES, new Random(1));

/** Its weights are random. Of its nine held-out hotspots, the second lowest scores 0.7: the threshold for 80 % recall. */
export const sampleModel = (changes: Partial<Model> = {}): Model => ({
  detector: 'dct-cnn',
  engine_version: '0.1.0',
  layer: '1/0',
  pitch_nm: 140,
  core_nm: 560,
  threshold: 0.5,
  trained_on: {
    layouts: [{ layout: 'a.gds', sha256: 'ab'.repeat(32), cell: 'TOP', region_um: null, hotspots: 30, clean: 4 }],
    patterns: 25,
    label_error_um: 0,
    unlabelled: 'clean',
    seed: 1,
    effort: 1,
    backend: 'wasm',
  },
  validation: {
    hotspot_scores: [0.99, 0.98, 0.97, 0.95, 0.9, 0.85, 0.8, 0.7, 0.45],
    clean_labels: 4,
    clean_scores: [0.6, 0.2, 0.1, 0.1],
    area_um2: 2000,
    alarm_scores: [0.75, 0.6, 0.55, 0.3],
  },
  settings: { clip_nm: 1600, method: 'batch-biased', off_centre: true },
  weights,
  ...changes,
});

/** What would run, as `dense a.hsmodel 0.5 > physics + physics`: `>` within a chain, and `+` between chains. */
export const wordChains = (choice: DetectorChoice) =>
  chainsOf(choice)
    .map((chain) =>
      chain
        .map(({ detector: { name }, trained }) =>
          trained ? `${name} ${basename(trained.model.path)} ${trained.threshold}` : name,
        )
        .join(' > '),
    )
    .join(' + ');
