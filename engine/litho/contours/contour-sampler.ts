import { boxPolygon, combine, grow, simplify } from '../../base/geometry/booleans.js';
import { growBox, scaleBox, type Box } from '../../base/geometry/box.js';
import { traceContours } from '../../base/geometry/contours.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Contours } from '../../report/index.js';
import type { Corner } from '../process/process.js';
import type { WindowPrinter } from '../window-printer.js';

const SMOOTHING_PIXELS = 0.002;

function samplesAlong(from: number, to: number, step: number): number[] {
  const gaps = Math.ceil((to - from) / step);
  return Array.from({ length: gaps + 1 }, (_, i) => from + ((to - from) * i) / gaps);
}

/** Reads a region's image off one printed window after another, and then traces it. Boxes are in database units. */
export class ContourSampler {
  /** The region, and as much around it as the bias can bring into it. */
  readonly sampled: Box;
  private readonly xs: number[];
  private readonly ys: number[];
  private readonly excess: Record<'nominal' | 'most' | 'least', Float32Array>;

  constructor(
    private readonly printer: WindowPrinter,
    private readonly region: Box,
    stepDbu: number,
  ) {
    const box = (this.sampled = growBox(region, 2 * Math.abs(printer.exposure.edgeBias) * printer.pixelDbu));
    [this.xs, this.ys] = [samplesAlong(box.left, box.right, stepDbu), samplesAlong(box.bottom, box.top, stepDbu)];
    const [nominal, most, least] = [0, 1, 2].map(() => new Float32Array(this.xs.length * this.ys.length));
    this.excess = { nominal, most, least };
  }

  /** Takes the samples in `core` from the window that was printed last. */
  take(window: Box, core = window): void {
    const { printer, xs, ys } = this;
    const { exposure } = printer;
    const { nominal, most, least } = this.excess;
    const columns = xs.flatMap((x, column) => (x >= core.left && x < core.right ? [column] : []));
    ys.forEach((y, row) => {
      if (y < core.bottom || y >= core.top) return;
      for (const column of columns) {
        const excessAt = (corner: Corner): number =>
          exposure.excess(corner, printer.toPixel(xs[column] - window.left), printer.toPixel(y - window.bottom));
        const at = row * xs.length + column;
        const excesses = exposure.bandCorners.map(excessAt);
        nominal[at] = excessAt(exposure.nominal);
        most[at] = Math.max(...excesses);
        least[at] = Math.min(...excesses);
      }
    });
  }

  trace(): Pick<Contours, 'box' | 'printed' | 'band'> {
    const { edgeBias, imager } = this.printer.exposure;
    const { pixelNm } = imager.model;
    const [box, sampled] = [this.region, this.sampled].map((one) => scaleBox(one, this.printer.dbuNm));
    const trace = (values: Float32Array): Polygons => {
      const field = { box: sampled, columns: this.xs.length, rows: this.ys.length, values };
      const resist = simplify(traceContours(field), SMOOTHING_PIXELS * pixelNm);
      return edgeBias === 0 ? resist : combine(grow(resist, edgeBias * pixelNm), 'and', boxPolygon(box));
    };
    const { nominal, most, least } = this.excess;
    return { box, printed: trace(nominal), band: combine(trace(most), 'not', trace(least)) };
  }
}
