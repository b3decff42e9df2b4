// Only the rows in view exist, so the list is as quick for 100,000 classes as for ten.
import { counted, wordMeasurement } from '../wording.js';
import { markerAt, type PageData } from './data.js';
import { html } from './dom.js';
import { badgeOf, pictureFigure } from './figures.js';
import { stateOf, type ListedClass } from './filter.js';

const ROW_PIXELS = 72;
/** Browsers cap an element's height. Past this, a pixel of scrolling moves the rows by more. */
const MAX_HEIGHT_PIXELS = 8e6;

export class ClassList {
  private entries: readonly ListedClass[] = [];
  private selected = 0;
  private readonly track = html('div', { class: 'track' });

  constructor(
    private readonly element: HTMLElement,
    private readonly data: PageData,
    private readonly onSelect: (position: number) => void,
  ) {
    element.append(this.track);
    element.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(element);
  }

  get rowsInView(): number {
    return Math.max(1, Math.floor(this.element.clientHeight / ROW_PIXELS));
  }

  show(entries: readonly ListedClass[], selected: number): void {
    [this.entries, this.selected] = [entries, selected];
    this.track.style.height = `${Math.min(MAX_HEIGHT_PIXELS, entries.length * ROW_PIXELS)}px`;
    const [top, seen] = [selected * ROW_PIXELS, this.element.scrollTop * this.stretch];
    const lowest = top + ROW_PIXELS - this.element.clientHeight;
    if (seen > top || seen < lowest) this.element.scrollTop = (seen > top ? top : lowest) / this.stretch;
    this.draw();
  }

  private get stretch(): number {
    const [height, view] = [this.entries.length * ROW_PIXELS, this.element.clientHeight];
    return height <= MAX_HEIGHT_PIXELS ? 1 : (height - view) / (MAX_HEIGHT_PIXELS - view);
  }

  private draw(): void {
    const { scrollTop } = this.element;
    const first = Math.floor((scrollTop * this.stretch) / ROW_PIXELS);
    const rows = this.entries.slice(first, first + this.rowsInView + 2).map((entry, i) => {
      const row = this.rowOf(entry, first + i);
      row.style.top = `${(first + i) * ROW_PIXELS - scrollTop * (this.stretch - 1)}px`;
      return row;
    });
    this.track.replaceChildren(...rows);
    this.element.setAttribute('aria-activedescendant', `class-${this.selected}`);
  }

  private rowOf({ index, rows }: ListedClass, position: number): HTMLElement {
    const marker = markerAt(this.data, rows[0]);
    const [state, picture] = [stateOf(this.data, rows[0]), this.data.explanations[index]?.picture];
    const row = html(
      'div',
      {
        id: `class-${position}`,
        class: 'row',
        role: 'option',
        'aria-selected': String(position === this.selected),
        'aria-setsize': this.entries.length,
        'aria-posinset': position + 1,
      },
      picture ? pictureFigure(picture, '', { isSmall: true }) : html('span', { class: 'picture' }),
      html(
        'p',
        {},
        badgeOf(state),
        ` ${marker.kind} on ${marker.layer} · ${counted(this.data.counts[index], 'place')}`,
      ),
      html('p', {}, wordMeasurement(marker)),
      html('p', {}, html('code', {}, marker.class), marker.cell === undefined ? '' : ` in ${marker.cell}`),
    );
    row.addEventListener('pointerdown', () => this.onSelect(position));
    return row;
  }
}
