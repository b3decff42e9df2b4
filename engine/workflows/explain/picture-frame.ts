import { simplify, within } from '../../base/geometry/booleans.js';
import { boxAround, growBox, overlap, scaleBox, type Box, type Point } from '../../base/geometry/box.js';
import { placePolygons, scaleToWhole, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { roundBox } from '../../base/geometry/transform.js';
import { asBox, type BoxUm } from '../../base/units.js';
import { PICTURE_SIDE, type Rings } from '../../report/index.js';

/** Outlines are closed this far outside the picture, so that no stroke shows along its border. */
export const BLEED = 0.02;

/** The square that a picture shows. Lengths are nanometres. */
export class PictureFrame {
  readonly box: Box;
  private readonly scale: number;

  constructor(
    middle: Point,
    readonly sideNm: number,
  ) {
    this.box = boxAround(middle, sideNm / 2);
    this.scale = PICTURE_SIDE / sideNm;
  }

  /** The picture's box with its bleed. */
  boxInDbu(dbuNm: number): Box {
    return roundBox(scaleBox(growBox(this.box, BLEED * this.sideNm), 1 / dbuNm));
  }

  ringsOf(outlines: Polygons): Rings {
    const { left, bottom } = this.box;
    const placed = placePolygons(outlines, this.scale, -left * this.scale, -bottom * this.scale);
    const shown = within(
      placed,
      growBox({ left: 0, bottom: 0, right: PICTURE_SIDE, top: PICTURE_SIDE }, BLEED * PICTURE_SIDE),
    );
    return unpackRings(scaleToWhole(simplify(shown, 0.5), 1)).map((ring) => Array.from(ring));
  }

  boxOf(boxUm: BoxUm): Box | undefined {
    const shown = overlap(scaleBox(asBox(boxUm), 1000), growBox(this.box, BLEED * this.sideNm));
    const [x, y] = [this.box.left, this.box.bottom];
    return (
      shown &&
      roundBox(
        scaleBox(
          { left: shown.left - x, bottom: shown.bottom - y, right: shown.right - x, top: shown.top - y },
          this.scale,
        ),
      )
    );
  }
}
