// The search box, the dropdowns and the ticks.
import type { PageData } from './data.js';
import { byId, html } from './dom.js';
import { STATES, type Filter } from './filter.js';
import { layerName } from './names.js';

export class FilterForm {
  readonly search = byId<HTMLInputElement>('search');
  private readonly layer = byId<HTMLSelectElement>('layer');
  private readonly kind = byId<HTMLSelectElement>('kind');
  /** A page has no tick for a state that it cannot have. */
  private readonly ticks = new Map(
    STATES.map((state) => [state, byId<HTMLInputElement>(state) as HTMLInputElement | null]),
  );

  constructor(data: PageData, onInput: () => void) {
    const marked = new Set(data.columns.layer as string[] | undefined);
    const layers = [...new Set([...data.layers.map(({ layer }) => layer), ...marked])].filter((one) => marked.has(one));
    const kinds = [...new Set(data.columns.kind as string[] | undefined)];
    const option = (value: string, text: string): HTMLElement => html('option', { value }, text);
    this.layer.append(option('', 'every layer'), ...layers.map((layer) => option(layer, layerName(layer, data))));
    this.kind.append(option('', 'every kind'), ...kinds.map((kind) => option(kind, kind)));
    byId('filters').addEventListener('input', onInput);
    byId('filters').addEventListener('submit', (event) => event.preventDefault());
  }

  read(): Filter {
    const states = new Set(STATES.filter((state) => this.ticks.get(state)?.checked ?? true));
    return { states, layer: this.layer.value, kind: this.kind.value, search: this.search.value };
  }

  /** A layer or kind that the report lacks is left out. */
  show({ states, layer, kind, search }: Filter): void {
    [this.search.value, this.layer.value, this.kind.value] = [search, layer, kind];
    for (const select of [this.layer, this.kind]) select.selectedIndex = Math.max(0, select.selectedIndex);
    for (const [state, tick] of this.ticks) if (tick) tick.checked = states.has(state);
  }
}
