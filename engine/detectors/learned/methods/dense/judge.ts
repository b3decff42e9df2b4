// Scores the views from frames with a whole model. Layouts repeat themselves, so it remembers the views it has met.
import type { Polygons } from '../../../../base/geometry/polygons.js';
import {
  Fisheye,
  openInference,
  viewAt,
  viewKey,
  type Frame,
  type Inference,
  type ScanBackendName,
  type Views,
} from '../../../../ml/index.js';
import type { Learned } from '../../learner.js';
import { openVoters, partsOf, scoreBelowGate, scoreOfEvidence } from './committee.js';
import { lensOf, type Settings } from './design.js';
import { meanOf, ROWS_AT_ONCE, upTo } from './networks.js';

const MAX_REMEMBERED = 1_000_000;

export class Judge {
  private readonly remembered = new Map<number, number>();
  private readonly rows: Float32Array;
  private bytes = new Uint8Array(0);

  private constructor(
    private readonly eye: Fisheye,
    private readonly scouts: Inference,
    private readonly gate: number,
    private readonly members: Inference,
    private readonly evidenceOf: ReturnType<typeof openVoters>,
  ) {
    this.rows = new Float32Array(ROWS_AT_ONCE * eye.viewLength);
  }

  static async open(
    backend: ScanBackendName,
    settings: Settings,
    weights: Learned['weights'],
    dbuNm: number,
  ): Promise<Judge> {
    const { scouts, members, voters } = partsOf(settings, weights);
    return new Judge(
      new Fisheye(lensOf(settings, dbuNm)),
      await openInference(backend, scouts),
      settings.gate,
      await openInference(backend, members),
      openVoters(voters),
    );
  }

  async scores(outlines: Polygons, frames: readonly Frame[]): Promise<number[]> {
    const { eye, remembered } = this;
    const { viewLength } = eye;
    if (this.bytes.length < frames.length * viewLength) this.bytes = new Uint8Array(2 * frames.length * viewLength);
    if (remembered.size > MAX_REMEMBERED) remembered.clear();
    const views = { bytes: this.bytes, viewLength };
    const fresh = new Set<number>();
    eye.show(outlines);
    const keys = frames.map((frame) => {
      eye.draw(frame, views.bytes, fresh.size * viewLength);
      const key = viewKey(viewAt(views, fresh.size));
      if (!remembered.has(key)) fresh.add(key);
      return key;
    });
    const scores = await this.scoresOfFirst(views, fresh.size);
    [...fresh].forEach((key, i) => remembered.set(key, scores[i]));
    return keys.map((key) => remembered.get(key) ?? 0);
  }

  close(): void {
    this.scouts.close();
    this.members.close();
  }

  private async scoresOfFirst(views: Views, count: number): Promise<Float32Array> {
    const { gate } = this;
    const scores = new Float32Array(count);
    const passed: number[] = [];
    await this.inBatches(this.scouts, views, upTo(count), (logits, some) =>
      meanOf(logits).forEach((logit, i) => {
        if (logit >= gate) passed.push(some[i]);
        else scores[some[i]] = scoreBelowGate(gate - logit);
      }),
    );
    await this.inBatches(this.members, views, Int32Array.from(passed), (logits, some) =>
      this.evidenceOf(logits, views, some).forEach((evidence, i) => (scores[some[i]] = scoreOfEvidence(evidence))),
    );
    return scores;
  }

  private async inBatches(
    networks: Inference,
    views: Views,
    chosen: Int32Array,
    take: (logits: Float32Array[], some: Int32Array) => void,
  ): Promise<void> {
    const { rows } = this;
    for (let first = 0; first < chosen.length; first += ROWS_AT_ONCE) {
      const some = chosen.subarray(first, first + ROWS_AT_ONCE);
      some.forEach((view, i) => rows.set(viewAt(views, view), i * views.viewLength));
      take(await networks.run(rows.subarray(0, some.length * views.viewLength), some.length), some);
    }
  }
}
