// Has a labelled sample simulated on worker threads.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { batchesOf } from '../../../base/collections.js';
import { InputError } from '../../../base/io/input-error.js';
import { Recent } from '../../../base/recent.js';
import type { OpenLayer } from '../../../layout/index.js';
import {
  MEASURE_NAMES,
  pixelNmOf,
  windowSizeOf,
  type LayerToSimulate,
  type MeasureName,
  type Process,
  type Thresholds,
} from '../../../litho/index.js';
import type { LabelledSample } from './labelled-sample.js';
import { sheetsOf, type Sheet } from './sheets.js';
import type { SheetReadings, SheetReply, SheetTask } from './worker.js';

/** A process at some multiple of its own dose. */
export interface Trial {
  readonly process: Process;
  readonly dose: number;
}

const MAX_THREADS = 8;
const SHEETS_IN_TASK = 64;

function joined([first, ...rest]: readonly SheetReadings[]): SheetReadings {
  const measures = MEASURE_NAMES.map((name) => {
    const parts = [first, ...rest].map((one) => one.measures[name]);
    const places = parts[0].places.map((_, i) => Math.max(...parts.map((part) => part.places[i])));
    return [
      name,
      {
        places,
        alarms: Float64Array.from(parts.flatMap(({ alarms }) => [...alarms]))
          .sort()
          .reverse(),
      },
    ];
  });
  return { ...first, measures: Object.fromEntries(measures) as SheetReadings['measures'] };
}

export class SampleReader {
  private readonly piscina: Piscina<SheetTask, SheetReply>;
  private readonly sheets = new WeakMap<LabelledSample, Recent<Sheet[]>>();

  constructor(
    private readonly layer: OpenLayer,
    private readonly toSimulate: LayerToSimulate,
    private readonly options: { readonly jobs?: number; readonly signal?: AbortSignal },
  ) {
    this.piscina = new Piscina({
      filename: createRequire(import.meta.url).resolve('#calibration-worker'),
      minThreads: 0,
      maxThreads: options.jobs ?? Math.min(MAX_THREADS, availableParallelism()),
      idleTimeout: 60_000,
      // Flags such as --eval or --import belong to the calling program, not to its workers.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    });
    // A worker's death also rejects its task, which is where it is reported.
    this.piscina.on('error', () => undefined);
  }

  /** The alarms come worst first. Nothing if the process cannot print the pitch. Near `thresholds`, readings are exact. */
  async read(
    { process, dose }: Trial,
    sample: LabelledSample,
    {
      wanted = MEASURE_NAMES,
      thresholds = {},
      onShare,
    }: { wanted?: readonly MeasureName[]; thresholds?: Thresholds; onShare?: (share: number) => void } = {},
  ): Promise<SheetReadings | undefined> {
    const { signal } = this.options;
    const size = windowSizeOf({ pixelNm: pixelNmOf(process.optics) }, this.toSimulate.dbuNm);
    const known = this.sheets.get(sample) ?? new Recent<Sheet[]>(4);
    this.sheets.set(sample, known);
    const batches = batchesOf(
      known.get(`${size.coreDbu}`, () => sheetsOf(this.layer, sample, size)),
      SHEETS_IN_TASK,
    );
    const layer = { ...this.toSimulate, process, thresholds };
    const placeCount = sample.hotspots.length + sample.probes.length;
    let done = 0;
    const readBatch = async (sheets: readonly Sheet[]): Promise<SheetReadings | undefined> => {
      // Each task gets a signal of its own, since Node warns of many listeners on one.
      const reply = await this.piscina.run(
        { layer, dose, sheets, placeCount, wanted },
        { signal: signal && AbortSignal.any([signal]) },
      );
      if (reply && 'refusal' in reply) throw new InputError(reply.refusal);
      onShare?.(++done / batches.length);
      return reply;
    };
    const replies = await Promise.all(batches.map(readBatch)).catch((error: unknown) => {
      signal?.throwIfAborted();
      throw error;
    });
    return replies.every((reply) => reply !== undefined) ? joined(replies) : undefined;
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
