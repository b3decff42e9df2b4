// Pictures of patterns, side by side in the library's order.
import { PNG } from 'pngjs';
import { boxMiddle } from '../../base/geometry/box.js';
import { placePolygons, unpackRings } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { svgElement, svgStart } from '../../base/io/svg.js';
import { excerpt } from '../../base/text.js';
import { Canvas } from '../../report/index.js';
import { longerSide } from './entry.js';
import { figureOf, type Figure } from './figure.js';
import { wordSize } from './listing.js';
import type { Pattern } from './pattern.js';

const MAX_SHOWN = 400;
/** In pixels. */
const [SINGLE_SIDE, TILE_SIDE, MARGIN, CAPTION] = [600, 240, 16, 30];

interface Sheet {
  readonly width: number;
  readonly height: number;
  /** In pixels, with y upwards. The caption goes under (x, y). */
  readonly cells: readonly { pattern: Pattern; parts: Figure['parts']; x: number; y: number }[];
}

function sheetOf(patterns: readonly Pattern[], caption: number): Sheet {
  if (patterns.length > MAX_SHOWN)
    throw new InputError(`A picture shows at most ${MAX_SHOWN} patterns. Name those to show.`);
  const side = patterns.length === 1 ? SINGLE_SIDE : TILE_SIDE;
  const columns = Math.ceil(Math.sqrt(patterns.length));
  const height = Math.ceil(patterns.length / columns) * (side + caption);
  const cells = patterns.map((pattern, i) => {
    const { window, parts } = figureOf(pattern);
    const scale = (side - 2 * MARGIN) / longerSide(window);
    const [x, y] = [((i % columns) + 0.5) * side, height - Math.floor(i / columns) * (side + caption) - side];
    const middle = boxMiddle(window);
    const [dx, dy] = [x - scale * middle.x, y + side / 2 - scale * middle.y];
    return {
      pattern,
      x,
      y,
      parts: parts.map((part) => ({ ...part, polygons: placePolygons(part.polygons, scale, dx, dy) })),
    };
  });
  return { width: columns * side, height, cells };
}

export function patternsAsPng(patterns: readonly Pattern[]): Buffer[] {
  const { width, height, cells } = sheetOf(patterns, 0);
  const canvas = new Canvas(width, height);
  for (const { polygons, colour, isOutline } of cells.flatMap(({ parts }) => parts)) {
    if (isOutline) canvas.stroke(polygons, colour, 1.5);
    else canvas.fill(polygons, colour);
  }
  return [PNG.sync.write(canvas.png)];
}

export function* patternsAsSvg(patterns: readonly Pattern[]): Iterable<string> {
  const { width, height, cells } = sheetOf(patterns, CAPTION);
  const pathOf = (ring: Float64Array): string =>
    `M${Array.from(ring, (value, i) => (i & 1 ? height - value : value).toFixed(2)).join(' ')}Z`;
  yield svgStart(width, height);
  for (const { pattern, parts, x, y } of cells) {
    for (const { polygons, colour, isOutline } of parts.filter((part) => part.polygons.xy.length > 0)) {
      const paint = `rgb(${colour.join()})`;
      const style = isOutline ? { fill: 'none', stroke: paint, 'stroke-width': 1.5 } : { fill: paint };
      yield svgElement('path', { d: unpackRings(polygons).map(pathOf).join(''), ...style });
    }
    const caption = [excerpt(pattern.entry.name, 32), `${pattern.layers.join(', ')}, ${wordSize(pattern)}`];
    for (const [line, text] of caption.entries()) {
      yield svgElement('text', { '#text': text, x, y: height - y + 2 + 16 * line, 'text-anchor': 'middle' });
    }
  }
  yield '</svg>\n';
}
