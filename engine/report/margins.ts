// What a page shows of a run that has no weak spots, such as a model's or one of an earlier release.
import type { LazyReport } from './lazy-report.js';
import type { WeakSpot } from './report.js';

/** A clean run's smallest margins, as weak spots. */
export function withMarginsListed<Whole extends LazyReport>(report: Whole): Whole {
  const { markers, weak_spots = [], summary } = report;
  if (markers.length + weak_spots.length > 0) return report;
  const spots = summary.layers.flatMap(({ layer, detector, margins, pitch_nm }) =>
    margins.map((margin): WeakSpot => {
      const [{ x_um, y_um }, half] = [margin, pitch_nm / 2000];
      const box_um = [x_um - half, y_um - half, x_um + half, y_um + half] as const;
      return {
        ...margin,
        layer,
        detector,
        box_um,
        severity: 'info',
        class: 'margin',
        waived: false,
        tags: [],
        count: 1,
      };
    }),
  );
  return { ...report, weak_spots: spots.sort((a, b) => b.score - a.score) };
}
