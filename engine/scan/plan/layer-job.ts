import { basename } from 'node:path';
import type { Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { boxFromUm, boxToUm, type Site } from '../../base/units.js';
import type { Detector, Preparation } from '../../detectors/index.js';
import {
  holdsShapes,
  isEmpty,
  layersIn,
  maskGeometry,
  maskName,
  openLayer,
  parseMask,
  refuseEmpty,
  type Layout,
  type MaskGeometry,
  type OpenLayer,
} from '../../layout/index.js';
import type { MemoryCore } from '../../litho/index.js';
import type { ScanBackendName } from '../../ml/index.js';
import { codedNote, siteCore, type LibraryRecord, type Note } from '../../report/index.js';
import { Exclusions } from '../markers/exclusions.js';
import type { Fault } from '../markers/faults.js';
import type { Check } from './check.js';
import type { Chosen } from './choose.js';
import { chosenScaleOf, pitchWithoutRules, toCheck } from './layer-to-check.js';
import { useModel, type ModelUse } from './model-use.js';
import { chainsOf, type Stage } from './stages.js';

/** One layer and one detector, checked for bad input and ready to scan. */
export interface LayerJob extends OpenLayer, Preparation<unknown> {
  readonly name?: string;
  readonly pitchNm: number;
  readonly memoryCore?: MemoryCore;
  readonly isMultiPatterned?: boolean;
  readonly detector: Detector;
  readonly exclusions: Exclusions;
  readonly model?: ModelUse;
  readonly library?: LibraryRecord;
  /** The shapes of each of `otherMasks`, or undefined for a mask that has none. */
  readonly others: readonly (MaskGeometry | undefined)[];
  readonly warnings: readonly Note[];
  /** In a chain, the detector before this one. Its job comes just before. */
  readonly after?: string;
  /** This detector only flags places, and a later one in the chain decides on them. */
  readonly isScreen: boolean;
}

export interface LayerOutcome {
  /** The worst spot of each kind, failing or not. */
  readonly margins: readonly Fault[];
  readonly areaDbu2: number;
  readonly windows: number;
  readonly distinctWindows: number;
}

export interface Scope {
  readonly region?: Box;
  readonly sites?: readonly Site[];
  /** Leaves out a layer that has nothing in the scope, unless all have nothing. */
  readonly skipsEmpty: boolean;
}

export class AllLayersEmptyError extends InputError {
  constructor(
    message: string,
    readonly layers: readonly string[],
  ) {
    super(message);
  }
}

function openInScope(
  layout: Layout,
  cell: number,
  check: Check,
  chains: readonly Stage[][],
  { region, sites, skipsEmpty }: Scope,
): OpenLayer | undefined {
  const layer = openLayer(layout, cell, check);
  const isEmptyFor = (site: Site, [first]: Stage[]): boolean =>
    !holdsShapes(layer, boxFromUm(siteCore(site, first.trained?.model.core_nm), layout.dbuUm));
  const missesSites = sites?.every((site) => chains.every((chain) => isEmptyFor(site, chain)));
  if (skipsEmpty) return missesSites || isEmpty(layer, region) ? undefined : layer;
  refuseEmpty(layer, region);
  if (missesSites)
    throw new InputError(`${layer.label} has nothing at any of the sites. They are x_um,y_um in the checked cell.`);
  return layer;
}

/** Design rules that are too fine by mistake choose a finer process, under which every shape prints well. */
function warningsOnRules(layer: OpenLayer, check: Check): Note[] {
  const { scale, drawnPitchNm } = chosenScaleOf(layer, check);
  if (drawnPitchNm === undefined) return [];
  const text =
    `Layer ${layer.layer} is drawn at a pitch of ${drawnPitchNm} nm, but its rules allow ${scale.pitchNm} and so ` +
    'chose a finer scanner. If that is not the one that prints it, state its pitch in a deck, or name the process.';
  return [codedNote('coarser-than-rules', text)];
}

/** Everything that can be wrong with the request is found here, before any long work. */
export function prepareJobs(
  layout: Layout,
  cell: number,
  { checks, areFromMap }: Chosen,
  scope: Scope,
  backend: ScanBackendName,
): { jobs: LayerJob[]; skipped: string[] } {
  let present: string[] | undefined;
  const isAbsent = (mask: Check['mask']): boolean =>
    !mask.some(({ operation, layer }) => operation === 'or' && (present ??= layersIn(layout, cell)).includes(layer));
  const wanted = checks
    .map((check) => ({
      check,
      chains: chainsOf(check.detectors, {
        mask: maskName(check.statedMask ?? check.mask),
        mayHaveNone: areFromMap,
        isForSites: scope.sites !== undefined,
      }),
    }))
    .filter(({ chains }) => chains.length > 0);
  const opened = wanted.flatMap(({ check, chains }) => {
    const skipsEmpty = scope.skipsEmpty || check.mayBeEmpty === true;
    const layer =
      skipsEmpty && isAbsent(check.mask)
        ? undefined
        : openInScope(layout, cell, check, chains, { ...scope, skipsEmpty });
    return layer ? [{ check, layer, chains }] : [];
  });
  const skipped = wanted
    .filter(({ check }) => !opened.some((open) => open.check === check))
    .map(({ check }) => check.layer);
  if (opened.length === 0) {
    const where = scope.region
      ? `in the region ${boxToUm(scope.region, layout.dbuUm).join(',')}`
      : scope.sites
        ? 'at the sites'
        : 'in this cell';
    throw new AllLayersEmptyError(`${layout.source}: there is nothing ${where} on ${skipped.join(', ')}.`, skipped);
  }

  const jobs = opened.flatMap(({ check, layer, chains }) => {
    const exclusions = new Exclusions(layout, cell, check, layer);
    exclusions.refuseIfAll(scope.region ?? layer.geometry.bounds);
    const checked = toCheck(layer, check);
    const { name, memoryCore, isMultiPatterned, statedMask } = check;
    const common = { ...layer, name, memoryCore, isMultiPatterned, exclusions, pitchNm: checked.scale.pitchNm };
    return chains.flatMap((chain) =>
      chain.map(({ detector, trained, search }, i): LayerJob => {
        const runsOn = backend === 'onnx' && !detector.learner?.asOnnx ? 'wasm' : backend;
        const pitchNm = detector.simulates ? common.pitchNm : pitchWithoutRules(layer, check);
        const model =
          trained && useModel(trained, { ...common, pitchNm, mask: maskName(statedMask ?? check.mask) }, runsOn);
        const place = { after: chain[i - 1]?.detector.name, isScreen: i < chain.length - 1 };
        const scale = { ...checked.scale, pitchNm };
        const prepared = detector.prepare({ ...checked, scale, model: model?.trained, patterns: search?.patterns });
        const { areaWarning, siteWarning, otherMasks = [] } = prepared;
        const others = otherMasks
          .map(parseMask)
          .map((mask) => (isAbsent(mask) ? undefined : maskGeometry(layout, cell, mask)));
        const ofDetector = scope.sites ? siteWarning : areaWarning;
        const warnings = [
          ...(model?.warnings ?? []),
          ...(prepared.process ? warningsOnRules(layer, check) : []),
          ...(ofDetector === undefined ? [] : [codedNote('detector-warning', ofDetector)]),
          ...otherMasks
            .filter((_, i) => !others[i])
            .map((mask) =>
              codedNote('absent-pattern-layer', `Patterns look at layer ${mask}, which has no shapes in this cell.`),
            ),
        ];
        const library = search && {
          file: basename(search.library.path),
          sha256: search.library.sha256,
          patterns: search.patterns.length,
        };
        // Patterns are captured from drawn layers, so fill beside one must not spoil its match.
        const drawn =
          search && statedMask && !isAbsent(statedMask) && openLayer(layout, cell, { ...check, mask: statedMask });
        return { ...common, ...drawn, ...prepared, detector, model, library, others, warnings, ...place };
      }),
    );
  });
  return { jobs, skipped };
}
