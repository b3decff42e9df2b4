// What is new, worse, fixed and unchanged between two reports.
import { groupBy } from '../../base/collections.js';
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import { asBox } from '../../base/units.js';
import { classKey } from '../classes.js';
import type { LayerSummary, Marker, Report, Summary } from '../report.js';
import { isExcluded, placeToleranceOf, SAME_PLACE_UM } from './places.js';
import { pitchUmOf, sizeIn, worsening } from './worsening.js';

export interface WorseMarker extends Marker {
  /** Such as "the fault has grown from 3 to 60 µm". */
  readonly change: string;
}

export interface Difference {
  /** Markers of the later report. `new` also holds those that are no worse, but have lost their waiver. */
  readonly new: readonly Marker[];
  readonly worse: readonly WorseMarker[];
  readonly unchanged: readonly Marker[];
  /** Markers of the earlier report that the later run checked for and did not find. */
  readonly fixed: readonly Marker[];
  /** Markers of the earlier report in places that the later run did not check. */
  readonly not_checked: readonly Marker[];
  /** How the two runs' settings differ, each a full sentence. */
  readonly notes: readonly string[];
}

const boxOf = ({ box_um }: Marker): Box => asBox(box_um);
const inCell = ({ cell_x_um = NaN, cell_y_um = NaN }: Marker): Box => boxAround({ x: cell_x_um, y: cell_y_um }, 0);

/** Markers are paired if they have one key and their boxes touch. */
interface Pairing {
  keyOf(marker: Marker): string;
  boxOf(marker: Marker): Box;
}

/**
 * The surest pairing comes first: the same class at the same point, then with touching boxes, then at the same place in
 * a cell that has moved. Last comes the same kind with touching boxes, where shapes nearby were edited.
 */
const PAIRINGS: readonly Pairing[] = [
  { keyOf: classKey, boxOf: (marker) => boxAround({ x: marker.x_um, y: marker.y_um }, SAME_PLACE_UM / 2) },
  { keyOf: classKey, boxOf },
  {
    keyOf: (marker) => `${classKey(marker)}\0${marker.cell}`,
    boxOf: (marker) => growBox(inCell(marker), placeToleranceOf(marker) / 2),
  },
  { keyOf: ({ layer, kind, pattern }) => JSON.stringify([layer, kind, pattern]), boxOf },
];

/** For each later marker, the earlier one that is the same fault. None is used twice. */
function pairUp(earlier: readonly Marker[], later: readonly Marker[]): Map<Marker, Marker> {
  const pairs = new Map<Marker, Marker>();
  const taken = new Set<Marker>();
  for (const { keyOf, boxOf } of PAIRINGS) {
    const isFree = (marker: Marker): boolean =>
      !taken.has(marker) && !pairs.has(marker) && !Number.isNaN(boxOf(marker).left);
    const olds = groupBy(earlier.filter(isFree), keyOf);
    for (const [key, news] of groupBy(later.filter(isFree), keyOf)) {
      // The instances of a cell all share one box, and are searched as one.
      const stacks = [...groupBy(olds.get(key) ?? [], (marker) => JSON.stringify(boxOf(marker))).values()];
      const index = new BoxIndex(stacks.map(([marker]) => boxOf(marker)));
      for (const marker of news) {
        const touching = index.touching(boxOf(marker)).sort((a, b) => a - b);
        const old = stacks[touching.find((i) => stacks[i].length > 0) ?? -1]?.pop();
        if (!old) continue;
        pairs.set(marker, old);
        taken.add(old);
      }
    }
  }
  return pairs;
}

function settingsOf({ summary, sites }: Report): Record<string, unknown> {
  const each = (settingOf: (layer: LayerSummary) => unknown): string[] =>
    [
      ...new Set(summary.layers.flatMap((layer) => (settingOf(layer) ? [JSON.stringify(settingOf(layer))] : []))),
    ].sort();
  return {
    cell: summary.cell,
    region: summary.region_um,
    sites: sites?.map(({ x_um, y_um }) => [x_um, y_um]),
    layers: each(({ layer }) => layer),
    detectors: each(({ detector, after }) => [detector, after]),
    processes: each(({ process }) => process && [process.name, process.sha256, process.threshold]),
    models: each(({ model }) => model && [model.sha256, model.threshold]),
    'pattern libraries': each(({ library }) => library?.sha256),
    'design rules': each(({ rules }) => rules),
    deck: summary.deck_sha256,
    waivers: summary.waivers_sha256,
    'engine version': summary.engine_version,
  };
}

export function differingSettings(one: Report, other: Report): string[] {
  const [a, b] = [one, other].map(settingsOf);
  return Object.keys(a).filter((name) => JSON.stringify(a[name]) !== JSON.stringify(b[name]));
}

function notesOn(earlier: Report, later: Report): string[] {
  const differing = differingSettings(earlier, later);
  if (differing.length === 0) return [];
  return [`The settings differ, so not every change need be the layout's: ${differing.join(', ')}.`];
}

function covers({ layers, region_um, skipped_layers }: Summary, marker: Marker): boolean {
  const isJudged = layers.some(({ layer, detector }) => layer === marker.layer && detector === marker.detector);
  const isInside = !region_um || holdsPoint(asBox(region_um), { x: marker.x_um, y: marker.y_um });
  return isInside && (isJudged || skipped_layers.includes(marker.layer));
}

export function diff(earlier: Report, later: Report): Difference {
  const pairs = pairUp(earlier.markers, later.markers);
  const [fresh, unchanged]: Marker[][] = [[], []];
  const worse: WorseMarker[] = [];
  for (const marker of later.markers) {
    const old = pairs.get(marker);
    const change =
      old && worsening(sizeIn(earlier, old), sizeIn(later, marker), pitchUmOf(later.summary, marker.layer));
    if (change) worse.push({ ...marker, change: change.text });
    else (!old || (old.waived && !marker.waived) ? fresh : unchanged).push(marker);
  }
  const paired = new Set(pairs.values());
  const grown = new BoxIndex(worse.map(boxOf));
  const hasJoinedAnother = ({ layer, kind, x_um, y_um }: Marker): boolean =>
    grown.touching(boxAround({ x: x_um, y: y_um }, 0)).some((i) => worse[i].layer === layer && worse[i].kind === kind);
  const gone = earlier.markers.filter((marker) => !paired.has(marker) && !hasJoinedAnother(marker));
  const sites = later.sites && new BoxIndex(later.sites.map(({ x_um, y_um }) => boxAround({ x: x_um, y: y_um }, 0)));
  const isChecked = (marker: Marker): boolean =>
    covers(later.summary, marker) && !isExcluded(later.summary, marker) && (sites?.touches(boxOf(marker)) ?? true);
  return {
    new: fresh,
    worse,
    unchanged,
    fixed: gone.filter(isChecked),
    not_checked: gone.filter((marker) => !isChecked(marker)),
    notes: notesOn(earlier, later),
  };
}
