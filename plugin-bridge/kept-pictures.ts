// A clip has no shapes around the markers that are kept from the scan before, so their pictures are kept with them.
import { isDeepStrictEqual } from 'node:util';
import { isSimulated } from '../engine/detectors/index.js';
import type { Layout } from '../engine/layout/index.js';
import { classKey, groupByClass, type Explanations, type Finding, type Report } from '../engine/report/index.js';
import { explain } from '../engine/workflows/index.js';

/** As `explain` gives them. */
const PICTURES_PER_WEAK_SPOT = 5;

const findingsOf = ({ markers, weak_spots = [] }: Report): Finding[] => [...markers, ...weak_spots];

/** Draws those of the report's worst classes and weak spots that this scan found, and that have changed. */
export async function explainFresh(
  layout: Layout,
  report: Report,
  earlier: { readonly report?: Report; readonly explanations?: Explanations },
  options: Parameters<typeof explain>[2],
): Promise<Explanations> {
  const kept = earlier.report && earlier.explanations?.classes;
  const before = earlier.report ? findingsOf(earlier.report) : [];
  const weakBefore = new Set<Finding>(earlier.report?.weak_spots);
  const isFresh = (finding: Finding): boolean => !('found_by' in finding) && !weakBefore.has(finding);
  // An edit that shows in a picture also moves the measures at its middle.
  const isDrawn = (finding: Finding): boolean => {
    const { x_um, y_um } = kept?.get(classKey(finding)) ?? {};
    const isSame = (one: Finding): boolean =>
      one.x_um === x_um && one.y_um === y_um && isDeepStrictEqual(one, JSON.parse(JSON.stringify(finding)));
    return isSimulated(finding) && before.some(isSame);
  };
  const markers = groupByClass(report.markers)
    .slice(0, options.pictures)
    .flatMap(({ markers: places }) => places.find(isFresh) ?? [])
    .filter((marker) => !isDrawn(marker));
  const weakSpots = report.weak_spots
    ?.slice(0, Math.ceil(options.pictures / PICTURES_PER_WEAK_SPOT))
    .filter((spot) => isFresh(spot) && !isDrawn(spot));
  const fresh = await explain(layout, { ...report, markers, weak_spots: weakSpots }, options);
  const listed = new Set(findingsOf(report).map(classKey));
  return { ...fresh, classes: new Map([...(kept ?? []), ...fresh.classes].filter(([key]) => listed.has(key))) };
}
