// The anchor boxes that a region network scores and regresses, and their matching to hotspots.
import type { Tensor } from '@tensorflow/tfjs-core';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxAround, boxMiddle, holdsPoint, type Box } from '../../../../base/geometry/box.js';
import { sigmoid } from '../../../../base/sigmoid.js';
import { decodeBox, iou, resized, sizedBox, type Detection } from './boxes.js';
import { cellAt } from './input-image.js';

const RATIOS = [0.5, 1, 2];
/** Four sizes in each ratio. */
export const ANCHORS_PER_PLACE = 12;
const POSITIVE_ABOVE = 0.5;
const NEGATIVE_BELOW = 0.4;

/** The match of an anchor that has no hotspot. Any other match is the index of a hotspot's box. */
export const NEGATIVE = -1;
export const IGNORED = -2;

/** One logit and four regression codes (see `encodeBox`) for each anchor. */
export interface BoxOutputs {
  readonly logits: Tensor;
  readonly codes: Tensor;
}

/** Row after row of places `stride` apart, each with every size in every ratio. */
export function anchorBoxGrid(side: number, stride: number, sizes: readonly number[]): Box[] {
  const places = side / stride;
  return Array.from({ length: places ** 2 }, (_, place) => {
    const middle = { x: ((place % places) + 0.5) * stride, y: (Math.floor(place / places) + 0.5) * stride };
    return sizes.flatMap((size) => RATIOS.map((ratio) => sizedBox(middle, size * ratio ** 0.5, size / ratio ** 0.5)));
  }).flat();
}

export class AnchorBoxes {
  private readonly middles: BoxIndex;
  private readonly cells: Int32Array;

  constructor(readonly boxes: readonly Box[]) {
    this.middles = new BoxIndex(boxes.map((box) => boxAround(boxMiddle(box), 0)));
    this.cells = Int32Array.from(boxes, (box) => cellAt(boxMiddle(box)));
  }

  /**
   * Matches anchors to hotspots by IoU. A hotspot with no match takes its best anchor. Only an anchor on a clean cell
   * can be negative.
   */
  match(hotspots: readonly Box[], isClean: Uint8Array): Int32Array {
    const matches = this.cells.map((cell) => (isClean[cell] ? NEGATIVE : IGNORED));
    const highest = new Float64Array(matches.length);
    const bestAnchors = hotspots.map((hotspot, number) => {
      let best = { anchor: -1, overlap: 0 };
      // No anchor whose middle lies farther out can reach an IoU of 0.4.
      for (const anchor of this.middles.touching(resized(hotspot, 1.5))) {
        const overlap = iou(this.boxes[anchor], hotspot);
        if (overlap > best.overlap && holdsPoint(hotspot, boxMiddle(this.boxes[anchor]))) best = { anchor, overlap };
        if (overlap < NEGATIVE_BELOW || overlap <= highest[anchor]) continue;
        highest[anchor] = overlap;
        matches[anchor] = overlap > POSITIVE_ABOVE ? number : IGNORED;
      }
      return best.anchor;
    });
    bestAnchors.forEach((anchor, number) => {
      if (anchor >= 0 && matches[anchor] < 0) matches[anchor] = number;
    });
    return matches;
  }

  /** The regressed box of each place's best anchor. Non-maximum suppression would remove the others there. */
  detections(outputs: BoxOutputs): Detection[] {
    const [logits, codes] = [outputs.logits.dataSync(), outputs.codes.dataSync()];
    return Array.from({ length: logits.length / ANCHORS_PER_PLACE }, (_, place) => {
      const first = place * ANCHORS_PER_PLACE;
      let best = first;
      for (let i = first + 1; i < first + ANCHORS_PER_PLACE; i++) if (logits[i] > logits[best]) best = i;
      return { box: decodeBox(codes, best, this.boxes[best]), score: sigmoid(logits[best]) };
    });
  }
}
