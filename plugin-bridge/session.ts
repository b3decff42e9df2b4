// What the methods do, for one connection.
import { createHash } from 'node:crypto';
import { JSONRPCErrorCode, JSONRPCErrorException } from 'json-rpc-2.0';
import { ENGINE_VERSION } from '../engine/base/index.js';
import { DEFAULT_DETECTOR, isSimulated } from '../engine/detectors/index.js';
import { parseLayout, type Layout } from '../engine/layout/index.js';
import { parseReport, reportAsJson, summaryText, type Explanations, type Report } from '../engine/report/index.js';
import {
  asClip,
  ClipTooSmallError,
  compareDetectors,
  loadSettings,
  recheck,
  scanWith,
  type ClippedLayout,
  type Guess,
  type ScanRequest,
  type WarmAnswers,
  type Workers,
} from '../engine/scan/index.js';
import { explain, printArea } from '../engine/workflows/index.js';
import { parseRecord } from '../lyrdb-export/record.js';
import { restoreReport } from '../lyrdb-export/restore.js';
import { parseReviewMarks } from '../lyrdb-export/review-marks.js';
import { reportAsLyrdb } from '../lyrdb-export/write.js';
import { listChoices } from './choices.js';
import { Files } from './files.js';
import { JobSlot } from './job-slot.js';
import { explainFresh } from './kept-pictures.js';
import {
  ERROR,
  LIMITS,
  PROTOCOL_VERSION,
  type Findings,
  type Handlers,
  type Notify,
  type ParamsOf,
  type ResultOf,
} from './protocol.js';
import { capturePatterns, waiveMarkers } from './review-jobs.js';
import { scanUpdates } from './scan-updates.js';
import { contoursJob, fixJob } from './spot-jobs.js';
import { trainJob } from './train-job.js';

/** Fewer than a batch draws, since the user is waiting. */
const DEFAULT_PICTURES = 30;

export interface Threads {
  /** The scans' worker pool, which all connections share. */
  readonly workers: Workers;
  /** What the workers have computed, so that a scan after an edit computes only what changed. */
  readonly store: WarmAnswers;
  /** A training starts this many threads of its own. */
  readonly jobs?: number;
}

function refuseGuess({ layer, reason, technologies }: Guess): never {
  const message = `The process of layer ${layer} would be a guess: ${reason}.`;
  throw new JSONRPCErrorException(message, ERROR.guess, { layer, technologies });
}

/** The report as the client wants it in the marker database. */
const listed = (report: Report, { list_weak_spots }: ParamsOf<'scan' | 'waive' | 'lyrdb/write'>): Report =>
  list_weak_spots ? report : { ...report, weak_spots: [] };

export class Session {
  isGreeted = false;
  readonly files = new Files();
  readonly jobs = new JobSlot();
  /** An editor sends an unchanged layout again and again. Its parsed form keeps its indexes. */
  private lastLayout?: Layout;
  /** The last layout that a scan got whole. It outlasts other jobs, since clips need its indexes and pitches. */
  private whole?: { readonly layout: Layout; readonly file: number };
  /** The report that `explanations` are of. */
  private lastScan?: Pick<Report['summary'], 'layout_sha256' | 'cell'>;
  /** The last scan's pictures. `waive` and `lyrdb/write` have no layout to draw them from. */
  explanations?: Explanations;

  readonly handlers: Handlers = {
    hello: ({ protocol }) => this.greet(protocol),
    'upload/begin': ({ name, bytes }) => ({ file: this.files.begin(name, bytes) }),
    'upload/chunk': ({ file, offset, data }) => ({ received: this.files.append(file, offset, data) }),
    'file/read': ({ file, offset }) => ({ data: this.files.read(file, offset) }),
    'file/release': ({ file }) => (this.files.release(file), {}),
    scan: (params) => this.jobs.run(params.job, (signal) => this.scan(params, signal)),
    'lyrdb/write': (params) => this.jobs.run(params.job, (signal) => this.writeLyrdb(params, signal)),
    'lyrdb/read': (params) => this.jobs.run(params.job, (signal) => this.readLyrdb(params, signal)),
    contours: (params) =>
      this.jobs.run(params.job, async (signal) => contoursJob(await this.layoutOf(params), params, signal)),
    print: (params) => this.jobs.run(params.job, (signal) => this.print(params, signal)),
    fix: (params) => this.jobs.run(params.job, async (signal) => fixJob(await this.layoutOf(params), params, signal)),
    train: (params) =>
      this.jobs.run(params.job, async (signal) =>
        trainJob(await this.layoutOf(params), this.files, params, { signal, jobs: this.threads.jobs }, this.notify),
      ),
    'patterns/capture': (params) =>
      this.jobs.run(params.job, async (signal) => {
        const layout = await this.layoutOf(params);
        signal.throwIfAborted();
        return capturePatterns(layout, params);
      }),
    waive: (params) =>
      this.jobs.run(params.job, async (signal) => {
        this.files.checkRoom(2);
        const { report, text, covered } = await waiveMarkers(this.reportOf(params.report), params);
        return { ...(await this.findings(report, text, params, signal)), covered };
      }),
    cancel: ({ job }) => (this.jobs.cancel(job), {}),
  };

  constructor(
    private readonly threads: Threads,
    private readonly notify: Notify,
  ) {}

  private greet(protocol: number): ResultOf<'hello'> {
    const versions = { protocol: PROTOCOL_VERSION, engine_version: ENGINE_VERSION };
    if (protocol !== PROTOCOL_VERSION) {
      const message = `The client speaks protocol ${protocol}, and engine ${ENGINE_VERSION} speaks ${PROTOCOL_VERSION}. Install versions that match.`;
      throw new JSONRPCErrorException(message, ERROR.protocol, versions);
    }
    this.isGreeted = true;
    return { ...versions, ...listChoices(), limits: LIMITS };
  }

  private async layoutOf({ layout }: { layout: number }): Promise<Layout> {
    const { name, content } = this.files.whole(layout);
    const sha256 = createHash('sha256').update(content).digest('hex');
    if (this.lastLayout?.sha256 !== sha256 || this.lastLayout.source !== name)
      this.lastLayout = await parseLayout(content, name);
    return this.lastLayout;
  }

  private async layoutToScan(
    params: ParamsOf<'scan'>,
    cell: string | undefined,
    earlier?: Report,
  ): Promise<ClippedLayout> {
    const { clip, region_um: regionUm } = params;
    if (!clip) {
      this.whole = undefined;
      this.whole = { layout: await this.layoutOf(params), file: params.layout };
      return this.whole.layout;
    }
    if (!regionUm) throw new JSONRPCErrorException('clip needs region_um.', JSONRPCErrorCode.InvalidParams);
    if (this.whole?.file !== clip.of) throw new ClipTooSmallError('The engine no longer holds the whole cell.');
    const { layout_sha256, cell: scanned } = this.lastScan ?? {};
    if (earlier && (earlier.summary.layout_sha256 !== layout_sha256 || earlier.summary.cell !== scanned))
      throw new ClipTooSmallError('The pictures of the earlier markers need the whole cell.');
    const { name, content } = this.files.whole(params.layout);
    return asClip(await parseLayout(content, name), this.whole.layout, { cell, regionUm, marginUm: clip.margin_um });
  }

  private async settingsOf(params: ParamsOf<'scan'>): Promise<Omit<ScanRequest, 'workers'>> {
    const settings = await loadSettings(params);
    const others = [...(settings.patterns ? ['patterns'] : []), ...(settings.model ? [settings.model.detector] : [])];
    return {
      detector: params.also_simulate ? [DEFAULT_DETECTOR, ...others] : undefined,
      cell: params.cell,
      technology: params.technology,
      technologyHint: params.technology_hint,
      onGuess: params.refuse_guess ? refuseGuess : undefined,
      layers: params.layers,
      fallbackLayers: params.fallback_layers,
      recall: params.recall,
      ...settings,
    };
  }

  private async print(params: ParamsOf<'print'>, signal: AbortSignal): Promise<ResultOf<'print'>> {
    const { job, region_um: regionUm, visible_layers: visibleLayers } = params;
    const onLayer = (layer: string, layer_index: number, layer_count: number): void =>
      this.notify('print/progress', { job, layer, layer_index, layer_count });
    const request = { ...(await this.settingsOf(params)), regionUm, visibleLayers, signal, onLayer };
    return printArea(await this.layoutOf(params), request);
  }

  private earlierReport({ previous, region_um }: ParamsOf<'scan'>): Report | undefined {
    if (previous === undefined) return undefined;
    if (!region_um) throw new JSONRPCErrorException('previous needs region_um.', JSONRPCErrorCode.InvalidParams);
    return this.reportOf(previous);
  }

  private reportOf(file: number): Report {
    const { name, content } = this.files.whole(file);
    return parseReport(content, name);
  }

  private async scan(params: ParamsOf<'scan'>, signal: AbortSignal): Promise<ResultOf<'scan'>> {
    const { job, weakest, region_um: regionUm, stream_markers = false, pictures = DEFAULT_PICTURES } = params;
    this.files.checkRoom(2);
    const earlier = this.earlierReport(params);
    const { flush, ...updates } = scanUpdates(job, stream_markers, this.notify);
    const { workers, store } = this.threads;
    const request = { ...(await this.settingsOf(params)), ...updates, weakest, signal, workers, store };
    const layout = await this.layoutToScan(params, request.cell ?? request.deck?.cell, earlier);
    const result = await (regionUm ? recheck(layout, { ...request, regionUm }, earlier) : scanWith(layout, request));
    flush();
    const { deck, process } = request;
    const [shown, options] = [listed(result, params), { deck, process, pictures, details: 0, signal }];
    this.explanations = await (layout.clip
      ? explainFresh(layout, shown, { report: earlier, explanations: this.explanations }, options)
      : explain(layout, shown, options));
    const { detectors, change } = compareDetectors(params.earlier_detectors ?? [], result.summary);
    const findings = await this.findings(result, summaryText(result), params, signal);
    this.lastScan = result.summary;
    return { ...findings, detectors, detector_change: change };
  }

  private async findings(
    result: Report,
    text: string,
    params: ParamsOf<'scan' | 'waive'>,
    signal: AbortSignal,
  ): Promise<Findings> {
    const shown = listed(result, params);
    const [report, lyrdb] = await this.files.keep(
      { report: reportAsJson(result), lyrdb: params.defer_lyrdb ? [] : reportAsLyrdb(shown, this.explanations) },
      signal,
    );
    const { markers, weak_spots = [] } = shown;
    const fixable_kinds = [...new Set([...markers, ...weak_spots].filter(isSimulated).map(({ kind }) => kind))];
    return { summary: result.summary, text, report, lyrdb, listed_weak_spots: weak_spots.length, fixable_kinds };
  }

  private async readLyrdb(params: ParamsOf<'lyrdb/read'>, signal: AbortSignal): Promise<ResultOf<'lyrdb/read'>> {
    this.files.checkRoom(1);
    const { name, content } = this.files.whole(params.items);
    const restored = restoreReport(parseRecord(params.record, params.cell), content, name);
    const [report] = await this.files.keep({ report: reportAsJson(restored) }, signal);
    return { report };
  }

  private async writeLyrdb(params: ParamsOf<'lyrdb/write'>, signal: AbortSignal): Promise<ResultOf<'lyrdb/write'>> {
    this.files.checkRoom(1);
    const { name, content } = this.files.whole(params.marks);
    const report = listed(this.reportOf(params.report), params);
    const pieces = reportAsLyrdb(report, this.explanations, parseReviewMarks(content, name));
    const [lyrdb] = await this.files.keep({ lyrdb: pieces }, signal);
    return { lyrdb };
  }
}
