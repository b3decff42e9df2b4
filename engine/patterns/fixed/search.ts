// One pass over a window's corners finds every pattern of shapes, in all eight orientations.
import { boxAround, boxMiddle, type Box, type Point } from '../../geometry/box.js';
import { boxOfEdge, edgesOf, isSlanted } from '../../geometry/edges.js';
import type { Polygons } from '../../geometry/polygons.js';
import { Slabs, UNSURE } from '../../geometry/slabs.js';
import { EIGHT_ORIENTATIONS, transformBox, transformPoint, type Transform } from '../../geometry/transform.js';
import { clipTo, type Fit } from '../fits.js';
import { RISE_PM, type Demand, type Dissected } from './dissect.js';
import { facingOf, FEATURE_KEYS, featureKey, vertexKey } from './origin.js';
import { outlinesFit } from './outline-check.js';
import { placementsOf, sweptBy } from './placements.js';
import { passesProbes, ProbeTree, type Probed } from './probe-tree.js';

export interface Wanted {
  readonly pattern: number;
  readonly form: Dissected;
  /** For each of its layers, the place among the window's. */
  readonly layers: readonly number[];
}

/** A pattern in one orientation. */
interface Turned extends Wanted, Probed {
  readonly turn: Transform;
  readonly origin: Point;
  readonly leeway: Point;
  readonly key: number;
}

interface Scene {
  readonly outlines: readonly Polygons[];
  readonly slabs: readonly Slabs[];
  /** Only placements in it are wanted. */
  readonly sight: Box;
  readonly fits: Fit[];
}

const TOLERANT_SCORE = 0.9;

function turned(wanted: Wanted, turn: Transform): Turned {
  const { form, layers } = wanted;
  const [origin, facing, spread] = [form.origin, form.origin.facing, form.origin.leeway].map((point) =>
    transformPoint(turn, point),
  );
  const leeway = { x: Math.abs(spread.x), y: Math.abs(spread.y) };
  const certain: number[] = [];
  for (const member of form.members) {
    const box = transformBox(turn, member);
    const [left, right] = [box.left - origin.x + leeway.x, box.right - origin.x - leeway.x];
    const [bottom, top] = [box.bottom - origin.y + leeway.y, box.top - origin.y - leeway.y];
    if (left < right && bottom < top) certain.push(layers[member.layer], member.state, left, bottom, right, top);
  }
  const key = FEATURE_KEYS * layers[form.origin.layer] + featureKey(form.origin.feature, facing.x, facing.y);
  return { ...wanted, turn, origin, leeway, key, certain: Float64Array.from(certain) };
}

export class FixedSearch {
  private readonly byCorner: (ProbeTree<Turned> | undefined)[] = [];
  private readonly byEdge = new Map<number, Turned[]>();

  constructor(
    wanted: readonly Wanted[],
    private readonly dbuPm: number,
  ) {
    const byCorner = new Map<number, Turned[]>();
    for (const item of wanted.flatMap((one) => EIGHT_ORIENTATIONS.map((turn) => turned(one, turn)))) {
      const lists = item.form.origin.feature === 'edge' ? this.byEdge : byCorner;
      if (!lists.get(item.key)?.push(item)) lists.set(item.key, [item]);
    }
    for (const [key, items] of byCorner) this.byCorner[key] = new ProbeTree(items);
  }

  /** Lengths are picometres. */
  fitsIn(outlines: readonly Polygons[], sight: Box): Fit[] {
    const scene = { outlines, slabs: outlines.map((layer) => new Slabs(layer, RISE_PM)), sight, fits: [] };
    for (const layer of outlines.keys()) {
      this.tryCorners(scene, layer);
      if (this.byEdge.size > 0) this.tryEdges(scene, layer);
    }
    return scene.fits;
  }

  private tryCorners(scene: Scene, layer: number): void {
    const { xy, starts } = scene.outlines[layer];
    for (let ring = 0; ring + 1 < starts.length; ring++) {
      const end = 2 * starts[ring + 1];
      for (
        let before = end - 4, at = end - 2, after = 2 * starts[ring];
        after < end;
        before = at, at = after, after += 2
      ) {
        const [x, y] = [xy[at], xy[at + 1]];
        const key = vertexKey(x - xy[before], y - xy[before + 1], xy[after] - x, xy[after + 1] - y);
        for (const item of this.byCorner[FEATURE_KEYS * layer + key]?.candidatesAt(scene.slabs, x, y) ?? []) {
          if (passesProbes(item, scene.slabs, x, y)) this.verify(scene, item, boxAround({ x, y }, 0));
        }
      }
    }
  }

  private tryEdges(scene: Scene, layer: number): void {
    for (const edge of edgesOf(scene.outlines[layer]).filter((edge) => !isSlanted(edge))) {
      const { x, y } = facingOf(edge);
      for (const item of this.byEdge.get(FEATURE_KEYS * layer + featureKey('edge', x, y)) ?? []) {
        this.verify(scene, item, boxOfEdge(edge));
      }
    }
  }

  private verify(scene: Scene, item: Turned, feature: Box): void {
    const { pattern, form, origin, leeway, turn } = item;
    const candidates = clipTo(scene.sight, {
      left: feature.left - origin.x - leeway.x,
      bottom: feature.bottom - origin.y - leeway.y,
      right: feature.right - origin.x + leeway.x,
      top: feature.top - origin.y + leeway.y,
    });
    const places = candidates ? this.placesOf(scene, item, form, candidates) : [];
    if (!candidates || places.length === 0) return;
    const marker = transformBox(turn, form.marker);
    const add = (found: typeof places, isExact: boolean): void => {
      for (const one of found)
        scene.fits.push({ ...one, pattern, marker, isExact, score: isExact ? 1 : TOLERANT_SCORE });
    };
    add(places, !form.exact);
    if (form.exact) add(this.placesOf(scene, item, form.exact, candidates), true);
  }

  private placesOf(
    scene: Scene,
    { form, turn, layers }: Turned,
    demand: Demand,
    candidates: Box,
  ): Pick<Fit, 'places' | 'home'>[] {
    const slabs = layers.map((layer) => scene.slabs[layer]);
    const outlines = layers.map((layer) => scene.outlines[layer]);
    const window = transformBox(turn, demand.window);
    const home = form.origin.feature === 'edge' ? undefined : boxMiddle(candidates);
    return placementsOf(demand.members, turn, slabs, candidates).flatMap((places) => {
      const isUnsure = (layer: Slabs): boolean =>
        [...layer.piecesIn(sweptBy(window, places))].some(({ state }) => state === UNSURE);
      if (!form.hasSlants && !slabs.some(isUnsure)) return [{ places }];
      const fitting = samplesOf(places, candidates).find(({ x, y }) =>
        outlinesFit(demand, form, { ...turn, dx: x, dy: y }, outlines, 0.25 * this.dbuPm),
      );
      return fitting ? [{ places: boxAround(fitting, 0), home }] : [];
    });
  }
}

/** The placement that puts the origin right on the layout's feature, then the middle and the corners. */
function samplesOf(places: Box, candidates: Box): Point[] {
  const { left, bottom, right, top } = places;
  const onFeature = clipTo(places, boxAround(boxMiddle(candidates), 0));
  const corners = [left, right].flatMap((x) => [bottom, top].map((y) => ({ x, y })));
  const points = [...(onFeature ? [boxMiddle(onFeature)] : []), boxMiddle(places), ...corners];
  return points.filter(({ x, y }, i) => points.findIndex((other) => other.x === x && other.y === y) === i);
}
