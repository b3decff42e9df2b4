import type { Marker } from '../engine/report/index.js';
import type { ScanRequest } from '../engine/scan/index.js';
import type { Notify } from './protocol.js';

const INTERVAL_MS = 100;
const MAX_MARKERS_PER_MESSAGE = 500;

/** Turns a scan's many callbacks into a few notifications a second. `flush` sends the markers still held back. */
export function scanUpdates(
  job: string,
  streamsMarkers: boolean | number,
  notify: Notify,
): Pick<ScanRequest, 'onProgress' | 'onMarkers'> & { flush: () => void } {
  const unsent: Marker[] = [];
  const wanted = streamsMarkers === true ? Infinity : Number(streamsMarkers);
  let found = 0;
  let sentAt = -Infinity;
  const flush = (): void => {
    while (unsent.length > 0) notify('scan/markers', { job, markers: unsent.splice(0, MAX_MARKERS_PER_MESSAGE) });
  };
  return {
    flush,
    onMarkers(markers) {
      for (const marker of markers) if (found++ < wanted) unsent.push(marker);
    },
    onProgress({ layer, layerIndex, layerCount, done, total }) {
      if (performance.now() - sentAt < INTERVAL_MS) return;
      sentAt = performance.now();
      flush();
      notify('scan/progress', {
        job,
        layer,
        layer_index: layerIndex,
        layer_count: layerCount,
        done,
        total,
        markers: found,
      });
    },
  };
}
