import { InputError } from '../base/io/input-error.js';
import { Recent } from '../base/recent.js';
import type { ProcessRecord } from '../report/index.js';
import type { BarRule } from './opc/assist-bars.js';
import { imageDenseLines } from './optics/dense-lines.js';
import { Imager } from './optics/imager.js';
import { buildImagingModel, KEPT_ENERGY, scanEnergy, type ImagingModel } from './optics/imaging-model.js';
import { MIN_PRESET_PITCH_NM, presetForPitch } from './process/presets.js';
import { describeProcess, type Corner, type Process, type Tone } from './process/process.js';

/** A process with its kernels computed and its dose set for one layer. Plain data that workers can share. */
export interface Lithography {
  readonly model: ImagingModel;
  /** The share of the TCC's energy that the model's kernels hold. */
  readonly keptEnergy: number;
  readonly corners: readonly Corner[];
  readonly threshold: number;
  /** How much of the intensity at an edge the draft kernels miss. */
  readonly draftShortfall: number;
  readonly tone: Tone;
  /** In pixels: how far outside the resist's edge the final one lies. */
  readonly edgeBias: number;
  /** The image contrast of dense lines at the layer's pitch. */
  readonly denseContrast: number;
  readonly barRule?: BarRule;
  readonly record: ProcessRecord;
}

type Accuracy = 'scan' | 'reference';

/** With less contrast, dense lines have no process window at all. */
const MIN_CONTRAST = 0.2;

const wordDoubt = (guessReason: string | undefined): string =>
  guessReason === undefined
    ? ''
    : ` The pitch may be a fault's, as ${guessReason}: state it with --technology, or --min-width and --min-space.`;

function presetFor({ label, scale: { pitchNm }, guessReason }: LithographyChoice): Process {
  const preset = presetForPitch(pitchNm);
  if (preset) return preset;
  throw new InputError(
    `${label} has a pitch of ${pitchNm} nm, and no preset prints below ${MIN_PRESET_PITCH_NM} nm in one exposure. ` +
      'Check each mask of a multi-patterned layer on its own, or describe your process with --process FILE.' +
      wordDoubt(guessReason),
  );
}

/** What decides a layer's lithography. Without a process, it is the preset for the pitch. */
export interface LithographyChoice {
  /** For messages: the file and the layer. */
  readonly label: string;
  readonly scale: { readonly pitchNm: number };
  /** Why the pitch is not to be trusted, if it is not. */
  readonly guessReason?: string;
  readonly process?: Process;
  /** Replaces the process's own tone. */
  readonly tone?: Tone;
  /** The layers of the user's own corrected mask, which is then imaged in place of the scan's OPC. */
  readonly finishedMask?: string;
}

export function processOf(choice: LithographyChoice): Process {
  const chosen = choice.process ?? presetFor(choice);
  return { ...chosen, tone: choice.tone ?? chosen.tone };
}

const recent = new Recent<Lithography>(32);

/** Sets the dose for the layer's pitch, unless the process has a threshold. */
export function setUpLithography(choice: LithographyChoice, wanted: Accuracy): Lithography {
  // The scan's OPC makes up for the light that weak kernels would add. A finished mask does not.
  const accuracy = choice.finishedMask === undefined ? wanted : 'reference';
  const {
    scale: { pitchNm },
    process: given,
    guessReason,
  } = choice;
  const process = processOf(choice);
  const { optics, ...rest } = process;
  const key = JSON.stringify([rest, optics.kind === 'projector' && optics, pitchNm, accuracy, given === undefined]);
  const lithography = recent.get(key, () => setDose(process, pitchNm, accuracy, given ? 'user' : 'pitch'));
  if (given || guessReason === undefined) return lithography;
  return { ...lithography, record: { ...lithography.record, guessed: true, guess_reason: guessReason } };
}

function setDose(
  process: Process,
  pitchNm: number,
  accuracy: Accuracy,
  chosenBy: ProcessRecord['chosen_by'],
): Lithography {
  const keptEnergy = accuracy === 'scan' ? scanEnergy(process.optics, pitchNm) : KEPT_ENERGY.reference;
  const model = buildImagingModel(process, keptEnergy);
  const { assistRule: rule } = process;
  const { pixelNm } = model;
  const [nominal] = process.corners;
  const lines = imageDenseLines(new Imager(model), nominal.focus, pitchNm);
  const threshold = process.threshold ?? +(nominal.dose * lines.edgeIntensity).toFixed(4);
  return {
    model,
    keptEnergy,
    corners: process.corners,
    threshold,
    draftShortfall: lines.draftShortfall,
    tone: process.tone,
    edgeBias: (process.biasNm ?? 0) / 2 / pixelNm,
    denseContrast: lines.contrast,
    ...(rule && {
      barRule: { width: rule.widthNm / pixelNm, space: rule.spaceNm / pixelNm, minSpace: rule.minSpaceNm / pixelNm },
    }),
    record: {
      name: process.name,
      chosen_by: chosenBy,
      guessed: false,
      generic: process.sha256 === undefined,
      description: describeProcess(process),
      threshold,
      sha256: process.sha256 ?? null,
      calibrated: process.calibration !== undefined,
      ...(process.calibration && { calibration: process.calibration }),
    },
  };
}

export const isPrintable = ({ denseContrast }: Lithography): boolean => denseContrast >= MIN_CONTRAST;

/** A process that cannot print the layer's own pitch would only flood the report. */
export function refuseUnprintable(
  { label, scale: { pitchNm }, guessReason, finishedMask, process }: LithographyChoice,
  lithography: Lithography,
): void {
  // With a finished mask and a threshold, nothing rests on the pitch.
  if (isPrintable(lithography) || (finishedMask !== undefined && process?.threshold !== undefined)) return;
  const { denseContrast, record } = lithography;
  throw new InputError(
    `${label} has a pitch of ${pitchNm} nm, which the process ${record.name} cannot print in one exposure: ` +
      `dense lines have a contrast of ${denseContrast.toFixed(2)}, and need ${MIN_CONTRAST}. Choose a finer process.` +
      (process?.calibration ? ' If only a few places are that fine, state the usual pitch in a deck.' : '') +
      wordDoubt(guessReason),
  );
}
