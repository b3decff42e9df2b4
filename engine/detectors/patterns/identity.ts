// Tells which patterns are the same, however they are turned, cut into rectangles or named.
import { createHash } from 'node:crypto';
import { holdsBox, moveBox, type Box } from '../../base/geometry/box.js';
import { edgesOf } from '../../base/geometry/edges.js';
import { EIGHT_ORIENTATIONS, transformBox, transformPolygons, type Transform } from '../../base/geometry/transform.js';
import type { PatternEntry } from './entry.js';
import { geometryOf, type PatternGeometry } from './fixed/geometry.js';

/** A pattern turned and shifted into its canonical position. */
export interface Pose {
  /** Takes the middle of the marker to (dx, dy). */
  readonly transform: Transform;
  readonly window: Box;
}

export interface Identity {
  /** Equal if the same edges lie in the window, wherever its borders cut them. */
  readonly key: string;
  /** A symmetric pattern has several poses. One with ranges, `dont_care` or tolerances on single edges has none. */
  readonly poses: readonly Pose[];
}

/** As a share of the window's side. Markers of one fault differ by this little from copy to copy. */
const SAME_PLACE_SHARE = 0.025;

const hashOf = (data: unknown): string => createHash('sha256').update(JSON.stringify(data)).digest('hex');

function poseOf({ window: stated, layers }: PatternGeometry, turn: Transform): Pose & { shapes: string } {
  const window = transformBox(turn, stated);
  const edges = layers.map(({ outlines }) => edgesOf(transformPolygons(turn, outlines)));
  const all = edges.flat();
  const firstInside = (axis: 'x0' | 'y0', low: number, high: number): number => {
    const inner = all.map((edge) => edge[axis]).filter((value) => value > low && value < high);
    return inner.length > 0 ? inner.reduce((a, b) => Math.min(a, b)) : low;
  };
  const dx = -firstInside('x0', window.left, window.right);
  const dy = -firstInside('y0', window.bottom, window.top);
  const x = (value: number): string => (value <= window.left ? '<' : value >= window.right ? '>' : `${value + dx}`);
  const y = (value: number): string => (value <= window.bottom ? '<' : value >= window.top ? '>' : `${value + dy}`);
  const shapes = edges
    .map((list) => list.map(({ x0, y0, x1, y1 }) => `${x(x0)} ${y(y0)} ${x(x1)} ${y(y1)}`).sort())
    .join(';');
  return { shapes, transform: { ...turn, dx, dy }, window: moveBox(window, dx, dy) };
}

export function identityOf(entry: PatternEntry): Identity {
  const { layer, other_layers = [], severity = 'error', tolerance = 0, partial = false } = entry;
  const shapes = [entry, ...other_layers].flatMap((one) => one.shapes ?? []);
  if (entry.ranges || entry.dont_care?.length || shapes.some((shape) => 'tolerance' in shape)) {
    return { key: hashOf(Object.entries({ ...entry, name: '', note: '', severity }).sort()), poses: [] };
  }
  const geometry = geometryOf(entry);
  const all = EIGHT_ORIENTATIONS.map((turn) => poseOf(geometry, turn));
  const [first] = all.map((pose) => pose.shapes).sort();
  const layers = [layer, ...other_layers.map((other) => other.layer)];
  return {
    key: hashOf([layers, severity, tolerance, partial, first]),
    poses: all.filter((pose) => pose.shapes === first),
  };
}

/** Whether two poses of one key mark the same place. */
export function markSamePlace({ transform: a, window }: Pose, { transform: b }: Pose): boolean {
  const side = Math.min(window.right - window.left, window.top - window.bottom);
  return Math.max(Math.abs(a.dx - b.dx), Math.abs(a.dy - b.dy)) <= SAME_PLACE_SHARE * side;
}

export class KnownPatterns {
  private readonly byKey = new Map<string, Pose[]>();

  constructor(entries: readonly PatternEntry[]) {
    for (const entry of entries) this.add(entry);
  }

  /** Adds a pattern. Returns false, and adds nothing, if a known one already matches wherever this one would. */
  add(entry: PatternEntry): boolean {
    const { key, poses } = identityOf(entry);
    const known = this.byKey.get(key);
    const covers = (old: Pose): boolean =>
      poses.some((pose) => markSamePlace(old, pose) && holdsBox(pose.window, old.window));
    if (known && (poses.length === 0 || known.some(covers))) return false;
    this.byKey.set(key, [...(known ?? []), ...poses.slice(0, 1)]);
    return true;
  }
}
