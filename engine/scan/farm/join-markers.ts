// The markers of all the shards, each fault once.
import {
  Groups,
  concatenated,
  itemAt,
  LazySequence,
  mapped,
  Numbering,
  TupleNumbering,
  worstOfEachClass,
  type Marker,
  type Sequence,
} from '../../report/index.js';

/** The rows of each fault, counted through the lists. Two detectors of one run can give equal markers: both stay. */
function faultsOf(lists: readonly Sequence<Marker>[], total: number): Groups {
  const [names, faults] = [new Numbering<string>(), new TupleNumbering(4, total)];
  const [faultOfRow, lastList, copies] = [0, 1, 2].map(() => new Int32Array(total));
  let row = 0;
  for (const [i, markers] of lists.entries()) {
    for (const { layer, detector, kind, class: name, pattern, x_um, y_um } of markers) {
      const key = [names.add(JSON.stringify([layer, detector, kind, name, pattern])), x_um, y_um];
      const first = faults.add([...key, 0]);
      copies[first] = lastList[first] === i + 1 ? copies[first] + 1 : 0;
      lastList[first] = i + 1;
      faultOfRow[row++] = copies[first] === 0 ? first : faults.add([...key, copies[first]]);
    }
  }
  return new Groups(faultOfRow, faults.count);
}

/** Each has the tags that its shard could see. */
const joinCopies = (known: Marker, marker: Marker): Marker =>
  marker.tags.length <= known.tags.length ? { ...known, ...marker, ...known } : { ...known, ...marker };

/** A marker keeps the value by which it was judged. */
function withoutCostlyMeasures(marker: Marker): Marker {
  if (marker.dof_nm === undefined) return marker;
  const { meef, dof_nm: _, exposure_latitude_percent, ...rest } = marker;
  if (marker.kind === 'meef') return { ...rest, meef };
  return marker.kind === 'exposure-latitude' ? { ...rest, exposure_latitude_percent } : rest;
}

/** A fault on the border of two shards is in both reports. */
export function joinMarkers(lists: readonly Sequence<Marker>[]): Sequence<Marker> {
  const all = concatenated(lists);
  const faults = faultsOf(lists, all.length);
  const markers = new LazySequence(faults.count, (fault) => {
    const rows = faults.rowsOf(fault);
    let joined = itemAt(all, rows[0]);
    for (let i = 1; i < rows.length; i++) joined = joinCopies(joined, itemAt(all, rows[i]));
    return joined;
  });
  // Each shard measured its own worst of a class.
  const worst = new Set(worstOfEachClass(markers));
  return mapped(markers, (marker, row) => (worst.has(row) ? marker : withoutCostlyMeasures(marker)));
}
