// What the methods do, for one connection.
import { createHash } from 'node:crypto';
import { JSONRPCErrorCode, JSONRPCErrorException } from 'json-rpc-2.0';
import { ENGINE_VERSION } from '../engine/base/index.js';
import { DEFAULT_DETECTOR } from '../engine/detectors/index.js';
import { parseLayout, type Layout } from '../engine/layout/index.js';
import { PRESET_NAMES } from '../engine/litho/index.js';
import { parseReport, reportAsJson, summaryText, type Explanations, type Report } from '../engine/report/index.js';
import {
  loadSettings,
  recheck,
  scanWith,
  TECHNOLOGY_NAMES,
  type Guess,
  type ScanRequest,
  type WarmAnswers,
  type Workers,
} from '../engine/scan/index.js';
import { explain, printSpot, repairOf, setUpLayer, type LayerChoice } from '../engine/workflows/index.js';
import { reportAsLyrdb } from '../lyrdb-export/write.js';
import { Files } from './files.js';
import {
  ERROR,
  LIMITS,
  PROTOCOL_VERSION,
  type Handlers,
  type Notify,
  type ParamsOf,
  type ResultOf,
} from './protocol.js';
import { capturePatterns, waiveMarkers } from './review-jobs.js';
import { scanUpdates } from './scan-updates.js';
import { trainJob } from './train-job.js';

/** Few, as someone is waiting. */
const USUAL_PICTURES = 30;

export interface Threads {
  /** For scans. All connections share them. */
  readonly workers: Workers;
  /** What those have computed, so that a scan after an edit computes only what changed. */
  readonly store: WarmAnswers;
  /** A training starts this many of its own. */
  readonly jobs?: number;
}

function refuseGuess({ layer, reason, technologies }: Guess): never {
  const message = `The process of layer ${layer} would be a guess: ${reason}.`;
  throw new JSONRPCErrorException(message, ERROR.guess, { layer, technologies });
}

export class Session {
  isGreeted = false;
  readonly files = new Files();
  private running?: { readonly job: string; readonly controller: AbortController };
  /** An editor sends an unchanged layout again and again. Its parsed form keeps its indexes. */
  private lastLayout?: Layout;
  /** Of the last scan. Waiving has no layout to draw them from. */
  explanations?: Explanations;

  readonly handlers: Handlers = {
    hello: ({ protocol }) => this.greet(protocol),
    'upload/begin': ({ name, bytes }) => ({ file: this.files.begin(name, bytes) }),
    'upload/chunk': ({ file, offset, data }) => ({ received: this.files.append(file, offset, data) }),
    'file/read': ({ file, offset }) => ({ data: this.files.read(file, offset) }),
    'file/release': ({ file }) => (this.files.release(file), {}),
    scan: (params) => this.runJob(params.job, (signal) => this.scan(params, signal)),
    contours: (params) =>
      this.runJob(params.job, async (signal) => {
        const [layout, choice] = [await this.layoutOf(params), await this.simulatorChoice(params)];
        signal.throwIfAborted();
        return printSpot(layout, choice, params);
      }),
    fix: (params) =>
      this.runJob(params.job, async (signal) => {
        const [layout, choice] = [await this.layoutOf(params), await this.simulatorChoice(params)];
        signal.throwIfAborted();
        const rules = { ...choice, minWidthUm: params.min_width_um, minSpaceUm: params.min_space_um };
        return repairOf(layout, params.cell, setUpLayer(layout, choice, true), rules).hintFor(params, false);
      }),
    train: (params) =>
      this.runJob(params.job, async (signal) =>
        trainJob(await this.layoutOf(params), params, { signal, jobs: this.threads.jobs }, this.notify),
      ),
    'patterns/capture': (params) =>
      this.runJob(params.job, async (signal) => {
        const layout = await this.layoutOf(params);
        signal.throwIfAborted();
        return capturePatterns(layout, params);
      }),
    waive: (params) =>
      this.runJob(params.job, async (signal) => {
        this.files.checkRoom(2);
        const { report, text } = await waiveMarkers(this.reportOf(params.report), params);
        return this.findings(report, text, signal);
      }),
    cancel: ({ job }) => (this.cancel(job), {}),
  };

  constructor(
    private readonly threads: Threads,
    private readonly notify: Notify,
  ) {}

  /** Without a name, whatever job is running. */
  cancel(job = this.running?.job): void {
    if (job === this.running?.job)
      this.running?.controller.abort(new JSONRPCErrorException('The job was cancelled.', ERROR.cancelled));
  }

  private greet(protocol: number): ResultOf<'hello'> {
    const versions = { protocol: PROTOCOL_VERSION, engine_version: ENGINE_VERSION };
    if (protocol !== PROTOCOL_VERSION) {
      const message = `The client speaks protocol ${protocol}, and engine ${ENGINE_VERSION} speaks ${PROTOCOL_VERSION}. Install versions that match.`;
      throw new JSONRPCErrorException(message, ERROR.protocol, versions);
    }
    this.isGreeted = true;
    return { ...versions, presets: PRESET_NAMES, technologies: TECHNOLOGY_NAMES, limits: LIMITS };
  }

  private async runJob<Result>(job: string, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.running) throw new JSONRPCErrorException(`The job ${this.running.job} is still running.`, ERROR.busy);
    this.running = { job, controller: new AbortController() };
    try {
      return await work(this.running.controller.signal);
    } finally {
      this.running = undefined;
    }
  }

  private async layoutOf({ layout }: { layout: number }): Promise<Layout> {
    const { name, content } = this.files.whole(layout);
    const sha256 = createHash('sha256').update(content).digest('hex');
    if (this.lastLayout?.sha256 !== sha256 || this.lastLayout.source !== name)
      this.lastLayout = await parseLayout(content, name);
    return this.lastLayout;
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

  /** A model or a library that has since been moved does no harm to what only the simulator answers. */
  private async simulatorChoice(params: ParamsOf<'contours' | 'fix'>): Promise<LayerChoice> {
    const { cell, layer, technology, technology_hint: technologyHint, process, deck } = params;
    return { ...(await loadSettings({ process, deck })), cell, layer, technology, technologyHint };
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
    const { job, weakest, region_um: regionUm, stream_markers = false, pictures = USUAL_PICTURES } = params;
    this.files.checkRoom(2);
    const earlier = this.earlierReport(params);
    const { flush, ...updates } = scanUpdates(job, stream_markers, this.notify);
    const { workers, store } = this.threads;
    const request = { ...(await this.settingsOf(params)), ...updates, weakest, signal, workers, store };
    const layout = await this.layoutOf(params);
    const result = await (regionUm ? recheck(layout, { ...request, regionUm }, earlier) : scanWith(layout, request));
    flush();
    const { deck, process } = request;
    this.explanations = await explain(layout, result, { deck, process, pictures, details: 0, signal });
    return this.findings(result, summaryText(result), signal);
  }

  private async findings(result: Report, text: string, signal: AbortSignal): Promise<ResultOf<'scan'>> {
    const [report, lyrdb] = await this.files.keep(
      { report: reportAsJson(result), lyrdb: reportAsLyrdb(result, this.explanations) },
      signal,
    );
    return { summary: result.summary, text, report, lyrdb };
  }
}
