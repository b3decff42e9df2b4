// A .hsmodel is one JSON object. Its weights are little-endian 32-bit floats in base64.
import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import { z } from 'zod';
import { InputError } from '../../../base/io/input-error.js';
import { writeWhole } from '../../../base/io/output-files.js';
import { checkSchema } from '../../../base/io/schema-problem.js';
import { NotTextError, readTextFile } from '../../../base/io/text-file.js';
import { sharedFloats } from '../../../base/shared-memory.js';
import { excerpt } from '../../../base/text.js';
import { learnerNamed, listDetectors } from '../../registry.js';
import { factsSchema, type Model } from './model.js';

const KIND = 'klayout-hotspots model';
const FORMAT = 1;
const fileSchema = factsSchema.extend({ settings: z.unknown(), weights: z.record(z.string(), z.string()) });

/** The checksum is of the data and not of the text, so that a change of line ends does no harm. */
const checksumOf = (content: object): string => createHash('sha256').update(JSON.stringify(content)).digest('hex');

const littleEndian = (bytes: Buffer): Buffer => (endianness() === 'LE' ? bytes : bytes.swap32());

function encodeFloats(floats: Float32Array): string {
  return littleEndian(Buffer.from(floats.slice().buffer)).toString('base64');
}

function decodeFloats(text: string): Float32Array {
  const bytes = Buffer.from(text, 'base64');
  const floats = new Float32Array(bytes.length >> 2);
  new Uint8Array(floats.buffer).set(littleEndian(bytes.subarray(0, floats.byteLength)));
  return sharedFloats(floats);
}

/** One key a line, so that the head of the file says what it is. */
export function* modelAsFile(model: Model): Generator<string> {
  const weights = Object.fromEntries(
    Object.entries(model.weights).map(([name, floats]) => [name, encodeFloats(floats)]),
  );
  const { validation, at_sites, known_hotspots, ...facts } = factsSchema.parse(model);
  const content = {
    kind: KIND,
    format: FORMAT,
    ...facts,
    settings: model.settings,
    validation,
    ...(at_sites && { at_sites }),
    ...(known_hotspots && { known_hotspots }),
    weights,
  };
  yield '{\n';
  for (const [key, value] of Object.entries(content)) yield `"${key}": ${JSON.stringify(value)},\n`;
  yield `"checksum": "${checksumOf(content)}"\n}\n`;
}

function parseModel(text: string, path: string): Model {
  const damaged = (cause: string): InputError =>
    new InputError(`${path}: the model is damaged: ${cause}. Copy it again, or train it again.`);
  const foreign = new InputError(`${path}: it is not a model of klayout-hotspots. Make one with engine train.`);
  let data: Record<string, unknown> | null;
  try {
    data = JSON.parse(text) as typeof data;
  } catch {
    if (text.trim() === '') throw damaged('the file is empty');
    throw text.slice(0, 200).includes(KIND) ? damaged('it is cut short, or is no longer JSON') : foreign;
  }
  if (data?.kind !== KIND) throw foreign;
  const { checksum, ...content } = data;
  if (typeof content.format === 'number' && content.format > FORMAT) {
    throw new InputError(
      `${path}: the model has format ${content.format}, and this engine reads up to ${FORMAT}. Update the engine.`,
    );
  }
  if (content.format !== FORMAT) throw damaged('it states no known format');
  const checked = checkSchema(content, fileSchema);
  if ('problem' in checked) throw damaged(`${excerpt(checked.problem.path.join('.'))}: ${checked.problem.message}`);
  if (checksum !== checksumOf(content)) throw damaged('its content does not match its checksum');

  const { detector } = checked.value;
  if (!listDetectors().some(({ name, trainable }) => trainable && name === detector)) {
    throw new InputError(
      `${path}: the model is for the detector "${excerpt(detector)}", which this engine lacks. Update the engine.`,
    );
  }
  const weights = Object.entries(checked.value.weights).map(([name, floats]) => [name, decodeFloats(floats)] as const);
  const notNumbers = weights.find(([, floats]) => !floats.every(Number.isFinite));
  if (notNumbers) throw damaged(`${excerpt(notNumbers[0])} holds a weight that is not a number`);
  const model = { ...checked.value, weights: Object.fromEntries(weights) };
  const problem = learnerNamed(detector).problemIn(model);
  if (problem) throw damaged(problem);
  return model;
}

/** Reads a `.hsmodel`. A damaged or foreign file gives an InputError with the cause. */
export async function loadModel(path: string): Promise<Model> {
  const { text, sha256 } = await readTextFile(path).catch((error: unknown) => {
    if (!(error instanceof NotTextError)) throw error;
    // Other tools' checkpoints are ZIP archives, and nobody takes a spreadsheet for a model.
    const what = error.isZip ? 'it is a ZIP archive, as a PyTorch or Keras file is' : error.reason;
    throw new InputError(`${path}: it is damaged, or is not a model of klayout-hotspots: ${what}.`);
  });
  return { ...parseModel(text, path), path, sha256 };
}

/** Writes a `.hsmodel`, whole or not at all. */
export async function saveModel(model: Model, path: string): Promise<void> {
  await writeWhole([{ path, content: modelAsFile(model) }]);
}
