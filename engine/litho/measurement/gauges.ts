// Where to measure: across the drawn widths and spaces, along line ends, between corners, and through small islands.
import { boxArea, growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import type { SegmentGrid } from '../../base/geometry/segment-grid.js';
import type { Fragments } from '../opc/fragments.js';
import { cornerGauges } from './corner-gauges.js';
import { pointOn, type DrawnWindow } from './drawn-outline.js';
import { BRIDGE, GaugeTable, PINCH } from './gauge-table.js';
import { FACING_COSINE, MATERIAL, SPACE, type Gauge, type GaugeRules } from './gauge.js';
import { islandGauges } from './island-gauges.js';

/** About the area that a gauge has to itself in dense wiring. */
const PIXELS_A_GAUGE = 5;

/** Where a channel ends along its axis, as a pullback gauge. Nothing if it goes on, bends or opens out. */
function endOf(grid: SegmentGrid, gauge: Gauge, side: number, way: number, endZone: number): Gauge | undefined {
  const { dx, dy, drawn, ring } = gauge;
  const alongX = -way * dy;
  const alongY = way * dx;
  const distance = grid.cast(gauge.x, gauge.y, alongX, alongY, endZone, side);
  if (distance === Infinity) return undefined;
  const back = Math.max(0, distance - Math.min(drawn, endZone) / 4);
  let x = gauge.x + alongX * back;
  let y = gauge.y + alongY * back;
  const left = grid.cast(x, y, dx, dy, drawn, side);
  const right = grid.cast(x, y, -dx, -dy, drawn, side);
  if (left + right === Infinity) return undefined;
  // The end may be narrower than the channel, and off its axis.
  x += (dx * (left - right)) / 2;
  y += (dy * (left - right)) / 2;
  const rest = grid.cast(x, y, alongX, alongY, endZone, side);
  if (rest === Infinity) return undefined;
  return {
    kind: 'pullback',
    x: x + alongX * rest,
    y: y + alongY * rest,
    dx: -alongX,
    dy: -alongY,
    drawn: 0,
    breadth: left + right,
    ring,
  };
}

/** The width or the space at a fragment if the outline itself has one there, and not only its chords. */
function exactSize({ fragments, outline }: DrawnWindow, i: number, side: number, reach: number): number | undefined {
  const [dx, dy] = [side * fragments.nx[i], side * fragments.ny[i]];
  const start = pointOn({ x: fragments.x[i], y: fragments.y[i], dx, dy }, 1e-6);
  return outline.cutThrough({ ...start, dx, dy }, side, reach)?.length;
}

/** Whether two fragments face each other far from any corner. Gauges measure all along such a stretch. */
export function isStraightChannel(fragments: Fragments, i: number, opposite: number, { endZone }: GaugeRules): boolean {
  const { straight, length } = fragments;
  return (
    straight[i] > endZone &&
    straight[opposite] > endZone + length[opposite] &&
    fragments.turnCosine(i, opposite) <= -FACING_COSINE
  );
}

/** Of two facing sides, the shorter one does the measuring. */
function measures(fragments: Fragments, i: number, opposite: number): boolean {
  if (opposite < 0 || fragments.sideLength[i] > fragments.sideLength[opposite] + 1e-6) return false;
  return !fragments.isCut[opposite] && fragments.turnCosine(i, opposite) <= -FACING_COSINE;
}

/** The gauge across the width or the space at a fragment. Near the end of a line, the line end's gauge instead. */
function channelGauge(
  drawing: DrawnWindow,
  i: number,
  ring: number,
  side: number,
  rules: GaugeRules,
): Gauge | undefined {
  const { fragments, outline } = drawing;
  const { endZone, reach } = rules;
  const opposite = side === MATERIAL ? fragments.acrossWidth[i] : fragments.acrossSpace[i];
  const dx = fragments.nx[i];
  const dy = fragments.ny[i];
  const drawn =
    outline.ends !== fragments.chords
      ? exactSize(drawing, i, side, reach)
      : side === MATERIAL
        ? fragments.width[i]
        : fragments.space[i];
  if (drawn === undefined) return undefined;
  const x = fragments.x[i] + (side * dx * drawn) / 2;
  const y = fragments.y[i] + (side * dy * drawn) / 2;
  const gauge: Gauge = {
    kind: side === MATERIAL ? 'pinch' : 'bridge',
    x,
    y,
    dx,
    dy,
    drawn,
    breadth: fragments.length[i],
    ring,
  };
  if (isStraightChannel(fragments, i, opposite, rules)) return gauge;

  const end = endOf(outline.grid, gauge, side, 1, endZone) ?? endOf(outline.grid, gauge, side, -1, endZone);
  return !end ? gauge : side === MATERIAL ? end : undefined;
}

/** The gauges that lie in an area of the window. */
export function gaugesIn(drawing: DrawnWindow, area: Box, rules: GaugeRules): GaugeTable {
  const { fragments, outline } = drawing;
  const { ringStarts, x, y, nx, ny, length, isCut, width, space, acrossWidth, acrossSpace } = fragments;
  const gauges = new GaugeTable(Math.min(fragments.count, Math.ceil(boxArea(area) / PIXELS_A_GAUGE)));
  const areFragments = outline.ends === fragments.chords;
  const nearby = growBox(area, rules.reach + rules.endZone);
  let lastEnd: Gauge | undefined;
  const offer = (gauge: Gauge | undefined): void => {
    if (!gauge || !holdsPoint(area, gauge)) return;
    if (gauge.kind === 'pullback') {
      if (lastEnd && Math.abs(gauge.x - lastEnd.x) + Math.abs(gauge.y - lastEnd.y) < 1e-6) return;
      lastEnd = gauge;
    }
    gauges.add(gauge);
  };
  const offerAcross = (ring: number, side: number): void => {
    const [across, sizes] = side === MATERIAL ? [acrossWidth, width] : [acrossSpace, space];
    for (let i = ringStarts[ring], end = ringStarts[ring + 1]; i < end; i++) {
      if (!measures(fragments, i, across[i]) || isCut[i]) continue;
      if (x[i] < nearby.left || x[i] > nearby.right || y[i] < nearby.bottom || y[i] > nearby.top) continue;
      if (!areFragments || !isStraightChannel(fragments, i, across[i], rules)) {
        offer(channelGauge(drawing, i, ring, side, rules));
        continue;
      }
      // Most gauges cross a straight channel, and need no object on their way.
      const atX = x[i] + (side * nx[i] * sizes[i]) / 2;
      const atY = y[i] + (side * ny[i] * sizes[i]) / 2;
      if (atX >= area.left && atX <= area.right && atY >= area.bottom && atY <= area.top)
        gauges.addRow(side === MATERIAL ? PINCH : BRIDGE, atX, atY, nx[i], ny[i], sizes[i], length[i], ring);
    }
  };

  for (let ring = 0; ring + 1 < ringStarts.length; ring++) {
    const island = islandGauges(drawing, ring, rules);
    island.forEach(offer);
    // Widths and spaces apart, so that one row after another lies along one channel.
    if (island.at(0)?.kind !== 'missing') offerAcross(ring, MATERIAL);
    if (island.at(0)?.kind !== 'extra') offerAcross(ring, SPACE);
  }
  cornerGauges(drawing, nearby, rules.reach).forEach(offer);
  return gauges;
}

export function forEachGauge(drawing: DrawnWindow, area: Box, rules: GaugeRules, visit: (gauge: Gauge) => void): void {
  const gauges = gaugesIn(drawing, area, rules);
  for (let i = 0; i < gauges.count; i++) visit(gauges.at(i));
}
