// Scores poses with a whole dense model. Layouts repeat themselves, so scores are cached by the image's hash.
import type { Polygons } from '../../../../base/geometry/polygons.js';
import {
  ClipRasteriser,
  imageAt,
  imageHash,
  openInference,
  type ImageStack,
  type Inference,
  type Pose,
  type ScanBackendName,
} from '../../../../ml/index.js';
import type { ModelData } from '../../learner.js';
import { networksOf, openEnsemble, scoreBelowGate, scoreOfEvidence } from './ensemble.js';
import { meanOf, ROWS_AT_ONCE, upTo } from './networks.js';
import { rasterSpecOf, type DenseSettings } from './settings.js';

const MAX_CACHED = 1_000_000;

export class DenseScorer {
  private readonly cache = new Map<number, number>();
  private readonly rows: Float32Array;
  private bytes = new Uint8Array(0);

  private constructor(
    private readonly rasteriser: ClipRasteriser,
    private readonly screens: Inference,
    private readonly gate: number,
    private readonly members: Inference,
    private readonly evidenceOf: ReturnType<typeof openEnsemble>,
  ) {
    this.rows = new Float32Array(ROWS_AT_ONCE * rasteriser.imageLength);
  }

  static async open(
    backend: ScanBackendName,
    settings: DenseSettings,
    weights: ModelData['weights'],
    dbuNm: number,
  ): Promise<DenseScorer> {
    const { screens, members, forests } = networksOf(settings, weights);
    return new DenseScorer(
      new ClipRasteriser(rasterSpecOf(settings, dbuNm)),
      await openInference(backend, screens),
      settings.gate,
      await openInference(backend, members),
      openEnsemble(forests),
    );
  }

  async scores(outlines: Polygons, poses: readonly Pose[]): Promise<number[]> {
    const { rasteriser, cache } = this;
    const { imageLength } = rasteriser;
    if (this.bytes.length < poses.length * imageLength) this.bytes = new Uint8Array(2 * poses.length * imageLength);
    if (cache.size > MAX_CACHED) cache.clear();
    const images = { bytes: this.bytes, imageLength };
    const fresh = new Set<number>();
    rasteriser.setOutlines(outlines);
    const keys = poses.map((pose) => {
      rasteriser.draw(pose, images.bytes, fresh.size * imageLength);
      const key = imageHash(imageAt(images, fresh.size));
      if (!cache.has(key)) fresh.add(key);
      return key;
    });
    const scores = await this.scoresOfFirst(images, fresh.size);
    [...fresh].forEach((key, i) => cache.set(key, scores[i]));
    return keys.map((key) => cache.get(key) ?? 0);
  }

  close(): void {
    this.screens.close();
    this.members.close();
  }

  private async scoresOfFirst(images: ImageStack, count: number): Promise<Float32Array> {
    const { gate } = this;
    const scores = new Float32Array(count);
    const passed: number[] = [];
    await this.inBatches(this.screens, images, upTo(count), (logits, some) =>
      meanOf(logits).forEach((logit, i) => {
        if (logit >= gate) passed.push(some[i]);
        else scores[some[i]] = scoreBelowGate(gate - logit);
      }),
    );
    await this.inBatches(this.members, images, Int32Array.from(passed), (logits, some) =>
      this.evidenceOf(logits, images, some).forEach((evidence, i) => (scores[some[i]] = scoreOfEvidence(evidence))),
    );
    return scores;
  }

  private async inBatches(
    networks: Inference,
    images: ImageStack,
    chosen: Int32Array,
    take: (logits: Float32Array[], some: Int32Array) => void,
  ): Promise<void> {
    const { rows } = this;
    for (let first = 0; first < chosen.length; first += ROWS_AT_ONCE) {
      const some = chosen.subarray(first, first + ROWS_AT_ONCE);
      some.forEach((image, i) => rows.set(imageAt(images, image), i * images.imageLength));
      take(await networks.run(rows.subarray(0, some.length * images.imageLength), some.length), some);
    }
  }
}
