// One pass over a window's corners finds every pattern of shapes, in all eight orientations.
import { groupBy } from '../../../base/collections.js';
import { boxAround, boxMiddle, growBox, type Box, type Point } from '../../../base/geometry/box.js';
import { boxOfEdge, edgesOf } from '../../../base/geometry/edges.js';
import type { Polygons } from '../../../base/geometry/polygons.js';
import { Slabs, UNSURE } from '../../../base/geometry/slabs.js';
import { EIGHT_ORIENTATIONS, transformBox, transformPoint, type Transform } from '../../../base/geometry/transform.js';
import { longerSide } from '../entry.js';
import { clipTo, type Fit } from '../fits.js';
import { RISE_PM, type Demand, type Dissected } from './dissect.js';
import { facingOf, FEATURE_KEYS, featureKey, vertexKey } from './origin.js';
import { outlinesFit } from './outline-check.js';
import { placementsOf, sweptBy } from './placements.js';
import { passesProbes, ProbeTree, type Probed } from './probe-tree.js';
import { ProbedLayer } from './probed-layer.js';

interface Wanted {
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
  readonly probed: readonly ProbedLayer[];
  /** Only placements in it are wanted. */
  readonly sight: Box;
  /** A feature outside it is the origin of no such placement. */
  readonly searched: Box;
  readonly fits: Fit[];
}

const TOLERANT_SCORE = 0.9;

/** `piece` is the length in which edges are tried. An origin on an edge may lie anywhere on one. */
function turned(wanted: Wanted, turn: Transform, piece: number): Turned {
  const { form, layers } = wanted;
  const [origin, facing, spread] = [form.origin, form.origin.facing, form.origin.leeway].map((point) =>
    transformPoint(turn, point),
  );
  const leeway = { x: Math.abs(spread.x), y: Math.abs(spread.y) };
  const along = form.origin.feature === 'edge' ? piece / 2 : 0;
  const [dx, dy] = [leeway.x + along * Math.abs(facing.y), leeway.y + along * Math.abs(facing.x)];
  const certain: number[] = [];
  for (const member of form.members) {
    const box = transformBox(turn, member);
    const [left, right] = [box.left - origin.x + dx, box.right - origin.x - dx];
    const [bottom, top] = [box.bottom - origin.y + dy, box.top - origin.y - dy];
    if (left < right && bottom < top) certain.push(layers[member.layer], member.state, left, bottom, right, top);
  }
  const key = FEATURE_KEYS * layers[form.origin.layer] + featureKey(form.origin.feature, facing.x, facing.y);
  return { ...wanted, turn, origin, leeway, key, certain: Float64Array.from(certain) };
}

export class FixedSearch {
  private readonly byFeature: (ProbeTree<Turned> | undefined)[] = [];
  /** Infinite if every pattern has a corner. */
  private readonly piece: number;
  private readonly farthestOrigin: number;

  constructor(
    wanted: readonly Wanted[],
    private readonly dbuPm: number,
  ) {
    const forms = wanted.map(({ form }) => form);
    this.piece = forms
      .filter(({ origin }) => origin.feature === 'edge')
      .reduce((least, { window }) => Math.min(least, 0.9 * longerSide(window)), Infinity);
    this.farthestOrigin = forms.reduce(
      (most, { origin: { x, y, leeway } }) => Math.max(most, Math.abs(x) + leeway.x, Math.abs(y) + leeway.y),
      0,
    );
    const all = wanted.flatMap((one) => EIGHT_ORIENTATIONS.map((turn) => turned(one, turn, this.piece)));
    for (const [key, items] of groupBy(all, (item) => item.key)) this.byFeature[key] = new ProbeTree(items);
  }

  /** Lengths are picometres. */
  fitsIn(outlines: readonly Polygons[], sight: Box): Fit[] {
    const scene = {
      outlines,
      probed: outlines.map((layer) => new ProbedLayer(new Slabs(layer, RISE_PM))),
      sight,
      searched: growBox(sight, this.farthestOrigin),
      fits: [],
    };
    for (const layer of outlines.keys()) {
      this.tryCorners(scene, layer);
      if (this.piece < Infinity) this.tryEdges(scene, layer);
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
        const x = xy[at];
        const y = xy[at + 1];
        const key = vertexKey(x - xy[before], y - xy[before + 1], xy[after] - x, xy[after + 1] - y);
        const tree = this.byFeature[FEATURE_KEYS * layer + key];
        if (tree) this.tryFeature(scene, tree, x, y, x, y);
      }
    }
  }

  private tryEdges(scene: Scene, layer: number): void {
    for (const edge of edgesOf(scene.outlines[layer])) {
      const facing = facingOf(edge);
      const tree = this.byFeature[FEATURE_KEYS * layer + featureKey('edge', facing.x, facing.y)];
      if (!tree) continue;
      const { left, bottom, right, top } = boxOfEdge(edge);
      const step = Math.floor(this.piece);
      for (let from = 0; from < right - left + top - bottom; from += step) {
        const [x0, y0] = [Math.min(right, left + from), Math.min(top, bottom + from)];
        this.tryFeature(scene, tree, x0, y0, Math.min(right, x0 + step), Math.min(top, y0 + step));
      }
    }
  }

  private tryFeature(
    scene: Scene,
    tree: ProbeTree<Turned>,
    left: number,
    bottom: number,
    right: number,
    top: number,
  ): void {
    const { searched } = scene;
    if (right < searched.left || left > searched.right || top < searched.bottom || bottom > searched.top) return;
    const x = (left + right) / 2;
    const y = (bottom + top) / 2;
    for (const item of tree.candidatesAt(scene.probed, x, y)) {
      if (passesProbes(item, scene.probed, x, y)) this.verify(scene, item, { left, bottom, right, top });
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
    if (!candidates) return;
    const places = this.placesOf(scene, item, form, candidates);
    if (places.length === 0) return;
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
    const slabs = layers.map((layer) => scene.probed[layer].slabs);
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
