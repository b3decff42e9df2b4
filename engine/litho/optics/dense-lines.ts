import { packRings } from '../../base/geometry/polygons.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import type { Imager } from './imager.js';

export interface DenseLineImage {
  /** The intensity at the drawn edge: the threshold at which the lines print to size. */
  readonly edgeIntensity: number;
  /** How much of that intensity the draft kernels miss. */
  readonly draftShortfall: number;
  /** (bright − dark) / (bright + dark), between the middles of a line and a space. */
  readonly contrast: number;
}

/** Lines this far apart no longer see each other. */
const MAX_PITCH_PIXELS = 40;

/** Equal lines and spaces at a pitch, in whichever direction the optics image better. */
export function imageDenseLines(imager: Imager, focus: number, pitchNm: number): DenseLineImage {
  // Below two pixels nothing is resolved, and finer lines would only cost time.
  const pitch = Math.max(1, Math.min(MAX_PITCH_PIXELS, pitchNm / imager.model.pixelNm));
  const middle = WINDOW_PIXELS / 2;
  const reach = middle - 8;
  const each = Math.floor(reach / pitch - 0.25);
  const [upright, lying] = [0, 1].map((turned) => {
    const place = (x: number, y: number): [number, number] =>
      turned ? [middle - y, middle + x] : [middle + x, middle + y];
    const lines = Array.from({ length: 2 * each + 1 }, (_, i) => {
      const [left, right] = [(i - each - 0.25) * pitch, (i - each + 0.25) * pitch];
      return [place(left, -reach), place(right, -reach), place(right, reach), place(left, reach)].flat();
    });
    imager.setMask(packRings(lines));
    // The middle lines lie at many phases of the pixel grid.
    const middleLines = Array.from({ length: (each & ~1) + 1 }, (_, i) => i - (each >> 1));
    const meanAt = (...shares: number[]): number => {
      const values = middleLines.flatMap((i) =>
        shares.map((share) => imager.intensity(focus, ...place((i + share) * pitch, 0))),
      );
      return values.reduce((a, b) => a + b) / values.length;
    };
    imager.expose(focus, imager.model.kernelSets[focus].draftCount);
    const draftEdge = meanAt(-0.25, 0.25);
    imager.expose(focus);
    const [line, edge, space] = [meanAt(0), meanAt(-0.25, 0.25), meanAt(0.5)];
    return { edgeIntensity: edge, draftShortfall: edge - draftEdge, contrast: Math.abs(line - space) / (line + space) };
  });
  return lying.contrast > upright.contrast + 0.01 ? lying : upright;
}
