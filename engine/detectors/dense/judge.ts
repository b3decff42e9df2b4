// Scores the views from frames with a whole model. Layouts repeat themselves, so it remembers the views it has met.
import type { Frame } from '../../features/anchors.js';
import { Fisheye, viewKey } from '../../features/fisheye.js';
import type { Polygons } from '../../geometry/polygons.js';
import type { Tf } from '../../learning/tensorflow.js';
import type { Learned } from '../learner.js';
import { Members, Networks, scoreBelowGate, scoreOfEvidence, upTo, viewAt, type Views } from './committee.js';
import { lensOf, type Settings } from './design.js';

const MOST_REMEMBERED = 1_000_000;

export class Judge {
  private readonly eye: Fisheye;
  private readonly scouts: Networks;
  private readonly members: Members;
  private readonly remembered = new Map<number, number>();
  private bytes = new Uint8Array(0);

  constructor(
    tf: Tf,
    private readonly settings: Settings,
    weights: Learned['weights'],
    dbuNm: number,
  ) {
    this.eye = new Fisheye(lensOf(settings, dbuNm));
    const { viewLength } = this.eye;
    const scoutWeights = Array.from({ length: settings.scouts }, (_, i) => weights[`scout${i}`]);
    this.scouts = new Networks(tf, [viewLength, ...settings.scout_units], scoutWeights);
    this.members = new Members(
      tf,
      [viewLength, ...settings.member_units],
      settings.forest_floors.map((forestFloor, i) => ({
        network: weights[`network${i}`],
        forest: weights[`forest${i}`],
        forestFloor,
      })),
    );
  }

  scores(outlines: Polygons, frames: readonly Frame[]): number[] {
    const { eye, remembered } = this;
    const { viewLength } = eye;
    if (this.bytes.length < frames.length * viewLength) this.bytes = new Uint8Array(2 * frames.length * viewLength);
    if (remembered.size > MOST_REMEMBERED) remembered.clear();
    const views = { bytes: this.bytes, viewLength };
    const fresh = new Set<number>();
    eye.show(outlines);
    const keys = frames.map((frame) => {
      eye.draw(frame, views.bytes, fresh.size * viewLength);
      const key = viewKey(viewAt(views, fresh.size));
      if (!remembered.has(key)) fresh.add(key);
      return key;
    });
    const scores = this.scoresOfFirst(views, fresh.size);
    [...fresh].forEach((key, i) => remembered.set(key, scores[i]));
    return keys.map((key) => remembered.get(key) ?? 0);
  }

  dispose(): void {
    this.scouts.dispose();
    this.members.dispose();
  }

  private scoresOfFirst(views: Views, count: number): Float32Array {
    const { gate } = this.settings;
    const all = upTo(count);
    const logits = this.scouts.meanLogits(views, all);
    const scores = logits.map((logit) => scoreBelowGate(gate - logit));
    const passed = all.filter((i) => logits[i] >= gate);
    this.members.evidence(views, passed).forEach((value, i) => (scores[passed[i]] = scoreOfEvidence(value)));
    return scores;
  }
}
