// One pass over a window's corners finds every pattern of shapes, in all eight orientations.
import { groupBy } from '../../../base/collections.js';
import { boxAround, boxMiddle, growBox, sweepBox, type Box, type Point } from '../../../base/geometry/box.js';
import { boxOfEdge, edgesOf } from '../../../base/geometry/edges.js';
import type { Polygons } from '../../../base/geometry/polygons.js';
import { Slabs, UNSURE } from '../../../base/geometry/slabs.js';
import { EIGHT_ORIENTATIONS, transformBox, transformPoint, type Transform } from '../../../base/geometry/transform.js';
import { longerSide } from '../entry.js';
import { clipTo, type Fit } from '../fits.js';
import { RISE_PM, type FixedForm, type MatchCriteria } from './dissect.js';
import { facingOf, FEATURE_KEYS, featureKey, vertexKey } from './origin.js';
import { outlinesFit } from './outline-check.js';
import { fittingPlacements } from './placements.js';
import { passesProbes, ProbeTree, type Probed } from './probe-tree.js';
import { ProbedLayer } from './probed-layer.js';

interface FixedPattern {
  readonly pattern: number;
  readonly form: FixedForm;
  /** For each of the pattern's layers, its index among the window's layers. */
  readonly layers: readonly number[];
}

/** A pattern in one orientation. */
interface OrientedPattern extends FixedPattern, Probed {
  readonly turn: Transform;
  readonly origin: Point;
  readonly maxShift: Point;
  readonly key: number;
}

interface WindowSearch {
  readonly outlines: readonly Polygons[];
  readonly probed: readonly ProbedLayer[];
  /** Only placements in this box are reported. */
  readonly searchArea: Box;
  /** Only a feature in this box can be the origin of such a placement. */
  readonly featureArea: Box;
  readonly fits: Fit[];
}

const TOLERANT_SCORE = 0.9;

/** An origin on an edge may lie anywhere along it, so edges are tried in pieces of `edgeStep`. */
function oriented(fixed: FixedPattern, turn: Transform, edgeStep: number): OrientedPattern {
  const { form, layers } = fixed;
  const [origin, facing, spread] = [form.origin, form.origin.facing, form.origin.maxShift].map((point) =>
    transformPoint(turn, point),
  );
  const maxShift = { x: Math.abs(spread.x), y: Math.abs(spread.y) };
  const along = form.origin.feature === 'edge' ? edgeStep / 2 : 0;
  const [dx, dy] = [maxShift.x + along * Math.abs(facing.y), maxShift.y + along * Math.abs(facing.x)];
  const required: number[] = [];
  for (const member of form.members) {
    const box = transformBox(turn, member);
    const [left, right] = [box.left - origin.x + dx, box.right - origin.x - dx];
    const [bottom, top] = [box.bottom - origin.y + dy, box.top - origin.y - dy];
    if (left < right && bottom < top) required.push(layers[member.layer], member.state, left, bottom, right, top);
  }
  const key = FEATURE_KEYS * layers[form.origin.layer] + featureKey(form.origin.feature, facing.x, facing.y);
  return { ...fixed, turn, origin, maxShift, key, required: Float64Array.from(required) };
}

export class FixedSearch {
  private readonly byFeature: (ProbeTree<OrientedPattern> | undefined)[] = [];
  /** The length of the pieces in which edges are tried. Infinite if every pattern's origin is a corner. */
  private readonly edgeStep: number;
  private readonly farthestOrigin: number;

  constructor(
    patterns: readonly FixedPattern[],
    private readonly dbuPm: number,
  ) {
    const forms = patterns.map(({ form }) => form);
    this.edgeStep = forms
      .filter(({ origin }) => origin.feature === 'edge')
      .reduce((least, { window }) => Math.min(least, 0.9 * longerSide(window)), Infinity);
    this.farthestOrigin = forms.reduce(
      (most, { origin: { x, y, maxShift } }) => Math.max(most, Math.abs(x) + maxShift.x, Math.abs(y) + maxShift.y),
      0,
    );
    const all = patterns.flatMap((one) => EIGHT_ORIENTATIONS.map((turn) => oriented(one, turn, this.edgeStep)));
    for (const [key, items] of groupBy(all, (item) => item.key)) this.byFeature[key] = new ProbeTree(items);
  }

  /** Lengths are picometres. */
  fitsIn(outlines: readonly Polygons[], searchArea: Box): Fit[] {
    const search = {
      outlines,
      probed: outlines.map((layer) => new ProbedLayer(new Slabs(layer, RISE_PM))),
      searchArea,
      featureArea: growBox(searchArea, this.farthestOrigin),
      fits: [],
    };
    for (const layer of outlines.keys()) {
      this.tryCorners(search, layer);
      if (this.edgeStep < Infinity) this.tryEdges(search, layer);
    }
    return search.fits;
  }

  private tryCorners(search: WindowSearch, layer: number): void {
    const { xy, starts } = search.outlines[layer];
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
        if (tree) this.tryFeature(search, tree, x, y, x, y);
      }
    }
  }

  private tryEdges(search: WindowSearch, layer: number): void {
    for (const edge of edgesOf(search.outlines[layer])) {
      const facing = facingOf(edge);
      const tree = this.byFeature[FEATURE_KEYS * layer + featureKey('edge', facing.x, facing.y)];
      if (!tree) continue;
      const { left, bottom, right, top } = boxOfEdge(edge);
      const step = Math.floor(this.edgeStep);
      for (let from = 0; from < right - left + top - bottom; from += step) {
        const [x0, y0] = [Math.min(right, left + from), Math.min(top, bottom + from)];
        this.tryFeature(search, tree, x0, y0, Math.min(right, x0 + step), Math.min(top, y0 + step));
      }
    }
  }

  private tryFeature(
    search: WindowSearch,
    tree: ProbeTree<OrientedPattern>,
    left: number,
    bottom: number,
    right: number,
    top: number,
  ): void {
    const { featureArea } = search;
    if (right < featureArea.left || left > featureArea.right || top < featureArea.bottom || bottom > featureArea.top)
      return;
    const x = (left + right) / 2;
    const y = (bottom + top) / 2;
    for (const item of tree.candidatesAt(search.probed, x, y)) {
      if (passesProbes(item, search.probed, x, y)) this.verify(search, item, { left, bottom, right, top });
    }
  }

  private verify(search: WindowSearch, item: OrientedPattern, feature: Box): void {
    const { pattern, form, origin, maxShift, turn } = item;
    const candidates = clipTo(search.searchArea, {
      left: feature.left - origin.x - maxShift.x,
      bottom: feature.bottom - origin.y - maxShift.y,
      right: feature.right - origin.x + maxShift.x,
      top: feature.top - origin.y + maxShift.y,
    });
    if (!candidates) return;
    const places = this.placesOf(search, item, form, candidates);
    if (places.length === 0) return;
    const marker = transformBox(turn, form.marker);
    const add = (found: typeof places, isExact: boolean): void => {
      for (const one of found)
        search.fits.push({ ...one, pattern, marker, isExact, score: isExact ? 1 : TOLERANT_SCORE });
    };
    add(places, !form.exact);
    if (form.exact) add(this.placesOf(search, item, form.exact, candidates), true);
  }

  private placesOf(
    search: WindowSearch,
    { form, turn, layers }: OrientedPattern,
    criteria: MatchCriteria,
    candidates: Box,
  ): Pick<Fit, 'places' | 'anchor'>[] {
    const slabs = layers.map((layer) => search.probed[layer].slabs);
    const outlines = layers.map((layer) => search.outlines[layer]);
    const window = transformBox(turn, criteria.window);
    const anchor = form.origin.feature === 'edge' ? undefined : boxMiddle(candidates);
    return fittingPlacements(criteria.members, turn, slabs, candidates).flatMap((places) => {
      const isUnsure = (layer: Slabs): boolean =>
        [...layer.piecesIn(sweepBox(window, places))].some(({ state }) => state === UNSURE);
      if (!form.hasSlants && !slabs.some(isUnsure)) return [{ places }];
      const fitting = samplesOf(places, candidates).find(({ x, y }) =>
        outlinesFit(criteria, form, { ...turn, dx: x, dy: y }, outlines, 0.25 * this.dbuPm),
      );
      return fitting ? [{ places: boxAround(fitting, 0), anchor }] : [];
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
