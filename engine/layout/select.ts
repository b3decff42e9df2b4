import { InputError } from '../base/io/input-error.js';
import { quoteName, shortList } from '../base/text.js';
import { cellsUnder, topCells } from './hierarchy.js';
import { PLACEMENT_WIDTH, type LayerShapes, type Layout } from './layout.js';
import { nearestNames } from './names.js';
import { remembered } from './paging/remembered.js';

/** The named cell, or the only top cell. Every cell under it must be defined. */
export function selectCell(layout: Layout, name?: string): number {
  const cell = name === undefined ? onlyTopCell(layout) : namedCell(layout, name);
  cellsUnder(layout, cell);
  return cell;
}

export function cellName(layout: Layout, cell: number): string {
  return layout.cells[cell].name;
}

/** Gives 'L/D'. The datatype is 0 if left out. */
export function parseLayerName(text: string): string {
  const match = /^\s*(\d{1,15})\s*(?:\/\s*(\d{1,15})\s*)?$/.exec(text);
  if (!match) throw new InputError(`${quoteName(text)} is not a layer. Give its number and datatype, such as 68/20.`);
  return `${Number(match[1])}/${Number(match[2] ?? 0)}`;
}

/** The layers with shapes of some area in the cell or under it, in numeric order. */
export function layersIn(layout: Layout, cell: number): string[] {
  return remembered(layout, `layers ${cell}`, () => {
    const tree = new Set(cellsUnder(layout, cell));
    return [...layout.layers].filter(([, shapes]) => hasArea(layout, shapes, tree)).map(([name]) => name);
  });
}

function hasArea({ outlines }: Layout, { shapes, rowsByCell }: LayerShapes, tree: ReadonlySet<number>): boolean {
  for (const [cell, { first, end }] of rowsByCell) {
    if (!tree.has(cell)) continue;
    for (let row = first; row < end; row++) if (outlines.areas[shapes[PLACEMENT_WIDTH * row]] > 0) return true;
  }
  return false;
}

function onlyTopCell(layout: Layout): number {
  const tops = topCells(layout);
  if (tops.length === 1) return tops[0];
  if (tops.length === 0) throw new InputError(`${layout.source}: the layout has no cell.`);
  throw new InputError(
    `${layout.source}: there are ${tops.length} top cells: ${listCells(layout, tops)}. Choose one with --cell.`,
  );
}

function namedCell(layout: Layout, name: string): number {
  const found = layout.cells.findIndex((cell) => cell.defined && cell.name === name);
  if (found >= 0) return found;
  const names = layout.cells.filter((cell) => cell.defined).map((cell) => cell.name);
  const nearest = nearestNames(name, names, 5).map(quoteName);
  const hints = [
    nearest.length > 0 ? ` Nearest names: ${nearest.join(', ')}.` : '',
    names.length > 0 ? ` Top cells: ${listCells(layout, topCells(layout))}.` : ' The layout has no cell.',
  ];
  throw new InputError(`${layout.source}: no cell named ${quoteName(name)} is defined.${hints.join('')}`);
}

function listCells(layout: Layout, cells: readonly number[]): string {
  return shortList(cells.map((cell) => quoteName(cellName(layout, cell))));
}
