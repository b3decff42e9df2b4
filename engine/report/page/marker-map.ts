// The chip, with the worst state of the listed markers in each square. Dragging chooses an area.
import { boxAround, growBox, joinBoxes, type Box, type Point } from '../../base/geometry/box.js';
import { asBox, rounded } from '../../base/units.js';
import type { PageData } from './data.js';
import { byId, html } from './dom.js';
import { placeOf, stateOf, STATES, type ListedClass, type State } from './filter.js';
import { axesOf } from './map-axes.js';

const [PIXELS, BINS] = [640, 40];
const MAX_RINGS = 2000;
/** A thin cell is shown with room beside it. */
const MAX_ASPECT = 3;
/** In pixels of the screen. Less is a click. */
const MIN_DRAG = 4;

const STATE_NAMES: Record<State, string> = {
  error: 'error',
  warning: 'warning',
  waived: 'waived',
  fixed: 'fixed',
  info: 'weak spot',
};

function boundsOf(data: PageData): Box {
  const known = data.chip?.box_um ?? data.region_um;
  let box = known ? asBox(known) : undefined;
  for (const row of data.columns.x_um?.keys() ?? []) {
    const place = boxAround(placeOf(data, row), 0);
    box = joinBoxes(box ?? place, place);
  }
  const { left, bottom, right, top } = box ?? asBox([0, 0, 1, 1]);
  const longer = Math.max(right - left, top - bottom, 1);
  const least = boxAround({ x: (left + right) / 2, y: (bottom + top) / 2 }, longer / MAX_ASPECT / 2);
  return growBox(joinBoxes({ left, bottom, right, top }, least), 0.02 * longer);
}

export class MarkerMap {
  private readonly canvas = byId<HTMLCanvasElement>('map');
  private readonly box: Box;
  private readonly scale: number;
  private readonly binUm: number;
  /** For each square, the position in STATES of its worst marker. */
  private worst = new Map<number, number>();
  private shown: [ListedClass | undefined, number, Box | undefined] = [undefined, 0, undefined];

  constructor(
    private readonly data: PageData,
    onPick: (area: Box | undefined) => void,
  ) {
    const box = (this.box = boundsOf(data));
    const [width, height] = [box.right - box.left, box.top - box.bottom];
    this.scale = PIXELS / Math.max(width, height);
    this.binUm = Math.max(width, height) / BINS;
    [this.canvas.width, this.canvas.height] = [Math.ceil(width * this.scale), Math.ceil(height * this.scale)];
    byId('map-frame').style.setProperty('--aspect', String(width / height));
    byId('map-frame').append(...axesOf(box));
    this.listen(onPick);
  }

  count(entries: readonly ListedClass[]): void {
    this.worst = new Map();
    const present = new Set<number>();
    for (const { rows } of entries) {
      for (const row of rows) {
        const [bin, state] = [this.binAt(placeOf(this.data, row)), STATES.indexOf(stateOf(this.data, row))];
        this.worst.set(bin, Math.min(state, this.worst.get(bin) ?? state));
        present.add(state);
      }
    }
    const advice =
      ' A square has the colour of its worst marker, and rings are the selected class. Drag to list only an area.';
    byId('map-caption').replaceChildren(
      ...STATES.flatMap((state, i) =>
        present.has(i) ? html('span', { class: `key ${state}` }, STATE_NAMES[state]) : [],
      ),
      `The axes are in µm.${this.data.region_um ? ' Only the green frame was checked.' : ''}`,
      html('span', { class: 'advice' }, present.size > 0 ? advice : ''),
    );
  }

  draw(selected: ListedClass | undefined, place: number, area: Box | undefined): void {
    this.shown = [selected, place, area];
    this.paint(selected, place, area);
  }

  private listen(onPick: (area: Box | undefined) => void): void {
    const { canvas } = this;
    let start: PointerEvent | undefined;
    const dragged = (event: PointerEvent): Box | undefined =>
      start && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) >= MIN_DRAG
        ? joinBoxes(boxAround(this.pointOf(start), 0), boxAround(this.pointOf(event), 0))
        : undefined;
    canvas.addEventListener('pointerdown', (event) => {
      start = event.button === 0 ? event : undefined;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener(
      'pointermove',
      (event) => start && this.paint(this.shown[0], this.shown[1], dragged(event)),
    );
    canvas.addEventListener('pointercancel', () => ((start = undefined), this.paint(...this.shown)));
    canvas.addEventListener('pointerup', (event) => {
      if (!start) return;
      const bin = this.binAt(this.pointOf(event));
      // A click chooses a square with markers, or else the whole map again.
      const area = dragged(event) ?? (this.worst.has(bin) && !this.shown[2] ? this.boxOfBin(bin) : undefined);
      start = undefined;
      const tidy = (um: number): number => rounded(um, 4);
      onPick(area && asBox([tidy(area.left), tidy(area.bottom), tidy(area.right), tidy(area.top)]));
    });
  }

  private pointOf({ clientX, clientY }: PointerEvent): Point {
    const { left, bottom, width } = this.canvas.getBoundingClientRect();
    const perPixel = this.canvas.width / width / this.scale;
    return { x: this.box.left + (clientX - left) * perPixel, y: this.box.bottom + (bottom - clientY) * perPixel };
  }

  private paint(selected: ListedClass | undefined, place: number, area: Box | undefined): void {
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
    for (let i = 0; i < tiles.length; i += 2) {
      const middle = { x: (tiles[i] + 0.5) * step, y: (tiles[i + 1] + 0.5) * step };
      paint(boxAround(middle, step / 2 + 0.5 / scale), '#dfe7f2', 'fillRect');
    }
    if (chip) paint(asBox(chip), '#8894a6', 'strokeRect');
    if (data.region_um) paint(asBox(data.region_um), '#008c46', 'strokeRect');
    const colours = STATES.map((state) => getComputedStyle(canvas).getPropertyValue(`--map-${state}`));
    for (const [bin, state] of this.worst) paint(this.boxOfBin(bin), colours[state], 'fillRect');
    if (area) {
      paint(area, '#1450c826', 'fillRect');
      paint(area, '#000', 'strokeRect');
    }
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
