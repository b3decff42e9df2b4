// Finds the near twins of a layer's weak spots again. A report counts them, but gives only the weakest place of each.
import { boxAround, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import { ShapeEdits, tileKey, tilesUnder, coreOf, type Tile } from '../../layout/index.js';
import { bandOf, reportedScore, TWIN_BANDS } from '../../scan/index.js';
import type { RepairSetup } from './edited-layer.js';
import type { PrintedLayer, RankedPlace } from './printed-layer.js';
import type { Place } from './risks.js';

/** In windows, either way from a weak spot. Further away its twins are not looked for. */
const TWIN_REACH = 8;
/** A scan takes one of several equal windows for all, so a score may differ by a band. */
const BAND_NOISE = 1;
const AS_SCANNED = new ShapeEdits();

export class TwinFinder {
  private readonly printed: PrintedLayer;
  private readonly bounds: Box;
  private readonly byTile = new Map<string, RankedPlace[]>();
  private readonly taken = new Set<RankedPlace>();

  /** `spots` are all the weak spots of the layer, and `region` is the scan's. */
  constructor(
    private readonly setup: RepairSetup,
    private readonly spots: readonly (Place & { score: number })[],
    region: Box | undefined,
  ) {
    const { printed, geometry } = setup.contextOf(setup.cell);
    [this.printed, this.bounds] = [printed, region ?? geometry.bounds];
  }

  /** Window by window from the spot outwards, so that only as many are simulated as it takes. No twin is given twice. */
  *twinsOf(spot: Place & { score: number }): Iterable<Place> {
    const { plan } = this.printed.model;
    const near = [...tilesUnder(boxAround(spot, plan.linkDbu), plan)].flatMap((tile) => this.placesIn(tile));
    const own = near.find((place) => this.isAt(spot, place));
    if (!own) return;
    const band = bandOf(spot.score);
    for (const tile of this.tilesAround(spot)) {
      for (const place of this.placesIn(tile)) {
        const bandsBelow = band - bandOf(reportedScore(place.score));
        if (place.family !== own.family || bandsBelow < -BAND_NOISE || bandsBelow > TWIN_BANDS) continue;
        if (this.taken.has(place) || this.spots.some((listed) => this.isAt(listed, place))) continue;
        this.taken.add(place);
        if (holdsPoint(this.bounds, place) && !this.setup.isExcluded(place)) yield place;
      }
    }
  }

  private isAt(spot: Place, { kind, x, y }: Place): boolean {
    return kind === spot.kind && Math.hypot(x - spot.x, y - spot.y) <= this.printed.model.plan.linkDbu;
  }

  private tilesAround({ x, y }: Point): Tile[] {
    const { plan } = this.printed.model;
    const reach = TWIN_REACH * plan.coreDbu;
    const { left, bottom, right, top } = this.bounds;
    const near = {
      left: Math.max(left, x - reach),
      bottom: Math.max(bottom, y - reach),
      right: Math.min(right, x + reach),
      top: Math.min(top, y + reach),
    };
    const distanceTo = (tile: Tile): number => {
      const core = coreOf(tile, plan);
      return Math.hypot((core.left + core.right) / 2 - x, (core.bottom + core.top) / 2 - y);
    };
    return [...tilesUnder(near, plan)].sort((a, b) => distanceTo(a) - distanceTo(b));
  }

  private placesIn(tile: Tile): RankedPlace[] {
    const minScore = 0.9 * Math.min(...this.spots.map(({ score }) => score));
    const places = this.byTile.get(tileKey(tile)) ?? this.printed.weakPlacesIn(tile, AS_SCANNED, minScore);
    this.byTile.set(tileKey(tile), places);
    return places;
  }
}
