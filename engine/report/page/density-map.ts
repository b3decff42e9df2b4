import { boxAround, growBox, joinBoxes, type Box, type Point } from '../../base/geometry/box.js';
import { asBox, rounded } from '../../base/units.js';
import { counted } from '../wording.js';
import type { PageData } from './data.js';
import { placeOf, type ListedClass } from './filter.js';

const [PIXELS, BINS] = [640, 40];
const MAX_RINGS = 2000;

/** The chip, with how many of the listed markers lie in each square. */
export class DensityMap {
  private readonly box: Box;
  private readonly scale: number;
  private readonly binUm: number;
  private counts = new Map<number, number>();

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly caption: HTMLElement,
    private readonly data: PageData,
    onPick: (area: Box) => void,
  ) {
    const known = data.chip?.box_um ?? data.region_um;
    let box = known ? asBox(known) : undefined;
    for (const row of data.columns.x_um?.keys() ?? []) {
      const place = boxAround(placeOf(data, row), 0);
      box = joinBoxes(box ?? place, place);
    }
    box ??= asBox([0, 0, 1, 1]);
    this.box = growBox(box, 0.02 * Math.max(box.right - box.left, box.top - box.bottom, 1));
    const [width, height] = [this.box.right - this.box.left, this.box.top - this.box.bottom];
    this.scale = PIXELS / Math.max(width, height);
    this.binUm = Math.max(width, height) / BINS;
    [canvas.width, canvas.height] = [Math.ceil(width * this.scale), Math.ceil(height * this.scale)];
    canvas.addEventListener('click', ({ offsetX, offsetY }) => {
      const perPixel = canvas.width / canvas.clientWidth / this.scale;
      const bin = this.binAt({
        x: this.box.left + offsetX * perPixel,
        y: this.box.bottom + (canvas.clientHeight - offsetY) * perPixel,
      });
      onPick(this.boxOfBin(bin));
    });
  }

  count(entries: readonly ListedClass[]): void {
    this.counts = new Map();
    for (const { rows } of entries) {
      for (const row of rows) {
        const bin = this.binAt(placeOf(this.data, row));
        this.counts.set(bin, (this.counts.get(bin) ?? 0) + 1);
      }
    }
  }

  draw(selected: ListedClass | undefined, place: number, area: Box | undefined): void {
    const { canvas, box, scale, data } = this;
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    pen.setTransform(scale, 0, 0, -scale, -box.left * scale, canvas.height + box.bottom * scale);
    const paint = ({ left, bottom, right, top }: Box, colour: string, how: 'fillRect' | 'strokeRect'): void => {
      pen.fillStyle = pen.strokeStyle = colour;
      pen[how](left, bottom, right - left, top - bottom);
    };
    pen.lineWidth = 2 / scale;
    paint(growBox(box, 1 / scale), '#fff', 'fillRect');
    const { tiles = [], step_um: step = 0, box_um: chip } = data.chip ?? {};
    for (let i = 0; i < tiles.length; i += 2)
      paint(
        growBox(boxAround({ x: (tiles[i] + 0.5) * step, y: (tiles[i + 1] + 0.5) * step }, step / 2), 0.5 / scale),
        '#dfe7f2',
        'fillRect',
      );
    if (chip) paint(asBox(chip), '#8894a6', 'strokeRect');
    if (data.region_um) paint(asBox(data.region_um), '#008c46', 'strokeRect');
    const maxCount = Math.max(0, ...this.counts.values());
    for (const [bin, count] of this.counts) {
      const share = maxCount > 1 ? Math.log(count) / Math.log(maxCount) : 0.5;
      paint(this.boxOfBin(bin), `hsl(${45 - 50 * share} 90% ${66 - 32 * share}%)`, 'fillRect');
    }
    if (area) paint(area, '#000', 'strokeRect');
    pen.strokeStyle = '#1450c8';
    const ring = (row: number, radius: number): void => {
      const { x, y } = placeOf(data, row);
      pen.beginPath();
      pen.arc(x, y, radius / scale, 0, 2 * Math.PI);
      pen.stroke();
    };
    for (const row of selected?.rows.slice(0, MAX_RINGS) ?? []) ring(row, 4);
    pen.lineWidth = 4 / scale;
    if (selected) ring(selected.rows[place], 15);

    const { left, bottom, right, top } = chip ? asBox(chip) : box;
    const size = `${rounded(right - left, 1)} × ${rounded(top - bottom, 1)} µm${data.region_um ? '; only the green frame was checked' : ''}.`;
    const legend = ` The darkest square has ${counted(maxCount, 'marker')}. Rings are the selected class. Click a square to list only its markers.`;
    this.caption.textContent = size + (maxCount > 0 ? legend : '');
  }

  private binAt({ x, y }: Point): number {
    return Math.floor((y - this.box.bottom) / this.binUm) * (BINS + 1) + Math.floor((x - this.box.left) / this.binUm);
  }

  private boxOfBin(bin: number): Box {
    const [left, bottom] = [
      this.box.left + (bin % (BINS + 1)) * this.binUm,
      this.box.bottom + Math.floor(bin / (BINS + 1)) * this.binUm,
    ];
    return { left, bottom, right: left + this.binUm, top: bottom + this.binUm };
  }
}
