// Finds the places whose surroundings equal a labelled hotspot's, shifted, turned or mirrored.
import { boxAround, type Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { StepTools } from '../../detectors/index.js';
import { MaskView, type MaskGeometry, type Tile } from '../../layout/index.js';
import {
  Fisheye,
  framesOf,
  surveyBox,
  surveyGrid,
  surveyWindow,
  viewKey,
  type Frame,
  type SurveyGrid,
} from '../../ml/index.js';

/** In pitches. A copy is equal as far as light reaches. A twin is equal as far as a model looks. */
const REACH = { glance: 1.5, copy: 4, twin: 5 };

export interface Scale {
  readonly pitchNm: number;
  readonly errorNm: number;
}

/** How to know a hotspot again: from the anchor nearest to it, by a glance and then by a wider look. */
interface Signature {
  readonly hotspot: number;
  readonly glance: number;
  /** Of the label from that anchor, along the frame's axes. */
  readonly uNm: number;
  readonly vNm: number;
  readonly copy: number;
  readonly twin: number;
}

/** Hashes of one layout's surroundings, which do not depend on its database unit. */
export class Looks {
  readonly view: MaskView;
  readonly dbuNm: number;
  readonly grid: SurveyGrid;
  private readonly eyes: Record<keyof typeof REACH, Fisheye>;
  private readonly bytes = new Uint8Array(32 ** 2);

  constructor(geometry: MaskGeometry, { pitchNm, errorNm }: Scale) {
    this.view = new MaskView(geometry);
    this.dbuNm = 1000 * geometry.dbuUm;
    // The odd fraction keeps drawn edges off the steps of the lens's table, where rounding could tip them.
    const reachDbu = (pitches: number, moreNm: number): number =>
      ((pitches * pitchNm + moreNm) * 1.000_123_7) / this.dbuNm;
    const eye = (pixels: number, reach: number): Fisheye =>
      new Fisheye({ pixels, reach, finest: (2 * reach) / pixels });
    this.eyes = {
      glance: eye(8, reachDbu(REACH.glance, 0)),
      copy: eye(32, reachDbu(REACH.copy, errorNm)),
      twin: eye(32, reachDbu(REACH.twin, errorNm)),
    };
    this.grid = surveyGrid(pitchNm / this.dbuNm, reachDbu(REACH.twin + REACH.copy, errorNm));
  }

  show(outlines: Polygons): void {
    for (const eye of Object.values(this.eyes)) eye.show(outlines);
  }

  key(look: keyof typeof REACH, frame: Frame): number {
    this.eyes[look].draw(frame, this.bytes);
    return viewKey(this.bytes.subarray(0, this.eyes[look].viewLength));
  }

  /** The same for places whose surroundings are equal in any of the eight orientations. */
  patternAt(place: Point): number {
    const window = boxAround({ x: Math.round(place.x), y: Math.round(place.y) }, this.grid.haloDbu);
    this.eyes.twin.show(this.view.outlinesIn(window));
    const [x, y] = [place.x - window.left, place.y - window.bottom];
    const axes = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ];
    return Math.min(...axes.flatMap(([ux, uy]) => [1, -1].map((hand) => this.key('twin', { x, y, ux, uy, hand }))));
  }

  /** Nothing if no outline is near. Corners are preferred, since points along edges depend on the grid. */
  signatureAt(place: Point, hotspot: number): Signature | undefined {
    const { window, outlines, anchors } = surveyBox(this.view, boxAround(place, this.grid.stepDbu), this.grid);
    const [x, y] = [place.x - window.left, place.y - window.bottom];
    const corners = anchors.filter(({ inX, inY, outX, outY }) => inX !== outX || inY !== outY);
    const distance = (anchor: Point): number => Math.hypot(anchor.x - x, anchor.y - y);
    const nearest = (corners.length > 0 ? corners : anchors).toSorted((a, b) => distance(a) - distance(b)).at(0);
    if (!nearest) return undefined;
    this.show(outlines);
    const [frame] = framesOf(nearest);
    const [dx, dy] = [(x - frame.x) * this.dbuNm, (y - frame.y) * this.dbuNm];
    const inNm = (length: number): number => Math.round(length * 100) / 100;
    const offset = { uNm: inNm(dx * frame.ux + dy * frame.uy), vNm: inNm(dy * frame.ux - dx * frame.uy) };
    const atLabel = this.moved(frame, offset);
    return {
      hotspot,
      ...offset,
      glance: this.key('glance', frame),
      copy: this.key('copy', atLabel),
      twin: this.key('twin', atLabel),
    };
  }

  moved(frame: Frame, { uNm, vNm }: Pick<Signature, 'uNm' | 'vNm'>): Frame {
    const [u, v] = [uNm / this.dbuNm, (frame.hand * vNm) / this.dbuNm];
    return { ...frame, x: frame.x + u * frame.ux - v * frame.uy, y: frame.y + u * frame.uy + v * frame.ux };
  }
}

interface CopySearch extends Scale {
  readonly geometry: MaskGeometry;
  readonly tiles: readonly Tile[];
  readonly signatures: readonly Signature[];
}

/** The labelled places themselves are found too. Lengths are database units. */
export interface Copy extends Point {
  readonly hotspot: number;
  readonly isTwin: boolean;
}

export function findCopies({ geometry, tiles, signatures, ...scale }: CopySearch, tools: StepTools): Copy[] {
  const looks = new Looks(geometry, scale);
  // By glance, then by offset, so that each wider look is taken once.
  const known = new Map<number, Map<string, Signature[]>>();
  for (const signature of signatures) {
    const byOffset = known.get(signature.glance) ?? new Map<string, Signature[]>();
    const offset = `${signature.uNm} ${signature.vNm}`;
    const alike = byOffset.get(offset) ?? [];
    if (!alike.some(({ twin }) => twin === signature.twin)) alike.push(signature);
    known.set(signature.glance, byOffset.set(offset, alike));
  }

  const copies: Copy[] = [];
  tiles.forEach((tile, done) => {
    tools.progress(done / tiles.length);
    const { window, outlines, anchors } = surveyWindow(looks.view, tile, looks.grid);
    looks.show(outlines);
    for (const frame of anchors.flatMap(framesOf)) {
      for (const alike of known.get(looks.key('glance', frame))?.values() ?? []) {
        const atLabel = looks.moved(frame, alike[0]);
        const key = looks.key('copy', atLabel);
        const matches = alike.filter(({ copy }) => copy === key);
        if (matches.length === 0) continue;
        const twinKey = looks.key('twin', atLabel);
        const twin = matches.find((match) => match.twin === twinKey);
        const { hotspot } = twin ?? matches[0];
        copies.push({ x: atLabel.x + window.left, y: atLabel.y + window.bottom, hotspot, isTwin: twin !== undefined });
      }
    }
  });
  return copies;
}
