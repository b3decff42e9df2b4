// The script of the HTML report: it ties the filters, the map, the list and the keys together.
import type { Box } from '../../base/geometry/box.js';
import { counted } from '../wording.js';
import { ClassList } from './class-list.js';
import { unpack, type PageData } from './data.js';
import { DensityMap } from './density-map.js';
import { detailOf } from './detail.js';
import { byId, html } from './dom.js';
import { filterer, type ListedClass, type State } from './filter.js';

const STATES: readonly State[] = ['error', 'warning', 'waived', 'info'];

const clamped = (position: number, count: number): number => Math.max(0, Math.min(count - 1, position));

const wordShare = (shown: number, all: number, noun: string, plural?: string): string =>
  `${shown < all ? `${shown.toLocaleString('en-US')} of ` : ''}${counted(all, noun, plural)}`;

class Page {
  private entries: readonly ListedClass[] = [];
  private selected = 0;
  private place = 0;
  private area?: Box;
  private readonly search = byId<HTMLInputElement>('search');
  private readonly list: ClassList;
  private readonly map: DensityMap;
  private readonly passing: ReturnType<typeof filterer>;

  constructor(private readonly data: PageData) {
    this.passing = filterer(data);
    this.list = new ClassList(byId('list'), data, (position) => this.select(position));
    this.map = new DensityMap(byId('map'), byId('map-caption'), data, (area) => {
      this.area = area.left === this.area?.left && area.bottom === this.area.bottom ? undefined : area;
      this.filter();
    });
    for (const key of ['layer', 'kind'] as const) {
      const names = [...new Set(data.columns[key] as string[] | undefined)];
      byId(key).append(
        html('option', { value: '' }, `every ${key}`),
        ...names.map((name) => html('option', { value: name }, name)),
      );
    }
    byId('filters').addEventListener('input', () => this.filter());
    byId('filters').addEventListener('submit', (event) => event.preventDefault());
    document.addEventListener('keydown', (event) => this.press(event));
    const linked = location.hash.slice(1);
    this.filter();
    const position = this.entries.findIndex(
      ({ rows }) => encodeURIComponent(String(data.columns.class?.[rows[0]])) === linked,
    );
    if (position > 0) this.select(position);
  }

  private filter(): void {
    const { data, area } = this;
    const kept = this.entries[this.selected]?.index;
    const [layer, kind] = ['layer', 'kind'].map((id) => byId<HTMLSelectElement>(id).value);
    const states = new Set(STATES.filter((state) => byId<HTMLInputElement>(state).checked));
    const filter = { states, layer, kind, search: this.search.value };
    const anywhere = this.passing(filter);
    const hasMarkers = ({ index }: ListedClass): boolean => index < data.marker_classes;
    this.map.count(anywhere.filter(hasMarkers));
    this.entries = area ? this.passing({ ...filter, area }) : anywhere;
    const classes = this.entries.filter(hasMarkers);
    const markers = classes.reduce((sum, { rows }) => sum + rows.length, 0);
    const weakSpots = data.listed.length - data.marker_classes;
    byId('shown').textContent = [
      wordShare(classes.length, data.marker_classes, 'class', 'classes'),
      counted(markers, 'marker'),
      ...(weakSpots > 0 ? [wordShare(this.entries.length - classes.length, weakSpots, 'weak spot')] : []),
      ...(area ? ['in one square of the map'] : []),
    ].join(', ');
    this.select(this.entries.findIndex(({ index }) => index === kept));
  }

  private select(position: number, place = 0): void {
    this.selected = clamped(position, this.entries.length);
    const entry = this.entries.at(this.selected);
    this.place = clamped(place, entry?.rows.length ?? 0);
    this.list.show(this.entries, this.selected);
    this.map.draw(entry, this.place, this.area);
    const nothing =
      this.data.listed.length > 0
        ? 'Nothing matches these filters. Esc clears them.'
        : 'There is no marker in what was checked.';
    byId('detail').replaceChildren(
      ...(entry
        ? detailOf(this.data, entry, this.place, (to) => this.select(this.selected, to))
        : [html('p', {}, nothing)]),
    );
    if (entry)
      history.replaceState(null, '', `#${encodeURIComponent(String(this.data.columns.class?.[entry.rows[0]]))}`);
  }

  private clear(): void {
    byId<HTMLFormElement>('filters').reset();
    this.area = undefined;
    this.filter();
    byId('list').focus();
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLSelectElement) return;
    const step = (classes: number) => (): void => this.select(this.selected + classes);
    const always: Record<string, () => void> = {
      ArrowDown: step(1),
      ArrowUp: step(-1),
      PageDown: step(this.list.rowsInView),
      PageUp: step(-this.list.rowsInView),
      Escape: () => this.clear(),
    };
    const inSearch = { Enter: (): void => byId('list').focus() };
    const elsewhere = {
      j: step(1),
      k: step(-1),
      Home: step(-Infinity),
      End: step(Infinity),
      ArrowRight: (): void => this.select(this.selected, this.place + 1),
      ArrowLeft: (): void => this.select(this.selected, this.place - 1),
      '/': (): void => this.search.select(),
    };
    const actions: Partial<typeof always> = { ...always, ...(event.target === this.search ? inSearch : elsewhere) };
    const action = actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }
}

unpack(byId('data').textContent ?? '')
  .then((data) => new Page(data))
  .catch((error: unknown) =>
    byId('detail').replaceChildren(
      `The markers could not be shown. The file may be damaged, or the browser too old: ${String(error)}`,
    ),
  );
