// Bossung curves: one CD through focus, at several doses.
import type { Point } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { rounded } from '../../base/units.js';
import { windowAround, type OpenLayer } from '../../layout/index.js';
import type { BossungCurves } from '../../report/index.js';
import { Exposure } from '../exposure.js';
import type { Lithography } from '../lithography.js';
import { outlineOf } from '../measurement/drawn-outline.js';
import { MATERIAL } from '../measurement/gauge.js';
import { throughFocus } from '../measurement/process-window.js';
import { Imager } from '../optics/imager.js';
import { buildImagingModel } from '../optics/imaging-model.js';
import { maxDefocusNm } from '../process/process-schema.js';
import type { Process } from '../process/process.js';
import { windowSizeOf, WindowPrinter } from '../window-printer.js';

/** As multiples of the process's own range of dose, or of the least one. */
const [DOSE_STEPS, MIN_DOSE_RANGE] = [[-2, -1, 0, 1, 2], 0.03];
/** The focus runs to twice the process's own range, or twice this share of the greatest defocus. */
const MIN_FOCUS_RANGE = 0.2;
/** In λ/NA. */
const MAX_LENGTH = 30;
const SHARES_OF_REACH = Array.from({ length: 200 }, (_, i) => (i + 1) / 200);

/** Of the shape or the space under the middle of a cut line, whose ends are in database units. */
export function bossungCurvesOf(
  layer: OpenLayer,
  [from, to]: readonly Point[],
  { lithography, process, corrected }: { lithography: Lithography; process: Process; corrected: boolean },
): BossungCurves {
  const printer = new WindowPrinter(lithography, 1000 * layer.geometry.dbuUm);
  const { pixelNm, resolutionNm } = lithography.model;
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const half = length / 2 / printer.pixelDbu;
  if (!(half > 0 && 2 * half <= MAX_LENGTH * printer.unit))
    throw new InputError(
      `With this process, a cut line must be longer than 0 and at most ${rounded((MAX_LENGTH * resolutionNm) / 1000, 2)} µm.`,
    );
  const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
  const window = windowAround(middle, windowSizeOf(lithography.model, printer.dbuNm), printer.pixelDbu);
  const [x, y] = [printer.toPixel(middle.x - window.left), printer.toPixel(middle.y - window.bottom)];
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const outline = outlineOf(printer.toPixels(layer.view.outlinesIn(window)));
  const side = outline.sideAt({ x, y });
  const [ahead, behind] = [1, -1].map((way) => outline.grid.cast(x, y, way * dx, way * dy, half, side));
  const kind = side === MATERIAL ? 'width' : 'space';
  if (ahead + behind === Infinity) {
    throw new InputError(
      `${layer.label}: the middle of the cut line lies in a ${side === MATERIAL ? 'shape' : 'space'}, and the line does not cross both of its edges.`,
    );
  }
  const shift = (ahead - behind) / 2;
  const ray = { x: x + shift * dx, y: y + shift * dy, dx, dy };
  const reach = half - Math.abs(shift);

  const { optics } = process;
  const swept = throughFocus(
    process,
    optics.kind === 'projector' ? Math.round(MIN_FOCUS_RANGE * maxDefocusNm(optics.projector)) : 0,
  );
  const imager = new Imager(buildImagingModel(swept.process, lithography.keptEnergy));
  imager.setMask(printer.maskOf(layer, window, corrected));
  imager.exposeAll();
  const { nominal, doseRange } = printer.exposure;
  const exposure = new Exposure(imager, lithography);
  const curves = DOSE_STEPS.map((step) => step * Math.max(doseRange, MIN_DOSE_RANGE))
    .filter((offset) => offset > -1)
    .map((offset) => ({
      dose_percent: rounded(100 * offset, 1),
      cd_nm: swept.columns.map(({ focus }) => {
        const corner = { name: '', focus, dose: nominal.dose * (1 + offset) };
        const printsAt = (along: number): boolean =>
          -side * exposure.excess(corner, ray.x + along * dx, ray.y + along * dy) > 0;
        const runsOut = (way: number): boolean => SHARES_OF_REACH.every((share) => printsAt(way * share * reach));
        if (runsOut(1) || runsOut(-1)) return null;
        return rounded(
          Math.max(0, exposure.cutLine(corner, ray, -side).printedLength(ahead + behind, reach)) * pixelNm,
          2,
        );
      }),
    }));
  const focus = swept.columns.map(({ name, defocusNm }) => defocusNm ?? name);
  return { kind, drawn_nm: rounded((ahead + behind) * pixelNm, 2), focus, curves };
}
