// Which keys the page takes. The others, and these wherever they would act unseen, scroll and edit as usual.
import { byId } from './dom.js';

export interface KeyActions {
  stepClass(by: number): void;
  stepPage(by: number): void;
  stepPlace(by: number): void;
  search(): void;
  clear(): void;
}

type Keys = Partial<Record<string, () => void>>;

/** In a narrow window the page itself scrolls. */
const pageScrolls = (): boolean => document.documentElement.scrollHeight > innerHeight + 1;

function keysFor(target: HTMLElement, actions: KeyActions): Keys {
  const [classes, pages, places] = (['stepClass', 'stepPage', 'stepPlace'] as const).map(
    (name) => (by: number) => (): void => actions[name](by),
  );
  const anywhere = { Escape: (): void => actions.clear() };
  const rows = { ArrowDown: classes(1), ArrowUp: classes(-1) };
  if (target.id === 'search') return { ...anywhere, ...rows, Enter: () => byId('list').focus() };
  const search = { '/': (): void => actions.search() };
  if (target instanceof HTMLSelectElement) return { ...anywhere, ...search };
  const walks = target.id === 'list' || (!pageScrolls() && !target.closest('main, aside'));
  return {
    ...{ ...anywhere, ...search, j: classes(1), k: classes(-1), ArrowRight: places(1), ArrowLeft: places(-1) },
    ...(walks && { ...rows, Home: classes(-Infinity), End: classes(Infinity) }),
    ...(walks && !pageScrolls() && { PageDown: pages(1), PageUp: pages(-1) }),
  };
}

export function listenToKeys(actions: KeyActions): void {
  document.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const action = keysFor(event.target as HTMLElement, actions)[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
}
