// The answers of windows, by the hash of their shapes.
import { deserialize, serialize } from 'node:v8';
import { SpillFile, type Spilled } from '../../base/io/spill-file.js';
import type { WindowAnswer } from './window-answer.js';

const MAX_HELD_BYTES = 64 << 20;

/** Holds the answers as bytes. They hold every fault that was found, so past `maxHeldBytes` they go to a file. */
export class Answers {
  bytes = 0;
  private readonly packed = new Map<string, Buffer | Spilled>();
  private readonly spill = new SpillFile();

  constructor(private readonly maxHeldBytes = MAX_HELD_BYTES) {}

  get size(): number {
    return this.packed.size;
  }

  keys(): Iterable<string> {
    return this.packed.keys();
  }

  get(key: string): WindowAnswer | undefined {
    const packed = this.packed.get(key);
    return packed && (deserialize(Buffer.isBuffer(packed) ? packed : this.spill.read(packed)) as WindowAnswer);
  }

  add(key: string, answer: WindowAnswer): void {
    if (!this.packed.has(key)) this.keep(key, serialize(answer));
  }

  protected keep(key: string, packed: Buffer): void {
    this.bytes += packed.length;
    this.packed.set(key, (this.bytes > this.maxHeldBytes && this.spill.add(packed)) || packed);
  }
}

/** Where answers outlive a scan. */
export interface AnswerStore {
  /** The answers under settings with this fingerprint. What is added to them is kept too. */
  open(settings: string): Answers;
}

const MAX_WARM_BYTES = 256 << 20;

/** The store of an engine that stays running. The settings used longest ago are forgotten first. */
export class WarmAnswers implements AnswerStore {
  private readonly bySettings = new Map<string, Answers>();

  open(settings: string): Answers {
    const answers = this.bySettings.get(settings) ?? new Answers(MAX_WARM_BYTES);
    this.bySettings.delete(settings);
    this.bySettings.set(settings, answers);
    let excess = [...this.bySettings.values()].reduce((sum, { bytes }) => sum + bytes, -MAX_WARM_BYTES);
    for (const [old, { bytes }] of this.bySettings) {
      if (excess <= 0) break;
      this.bySettings.delete(old);
      excess -= bytes;
    }
    return answers;
  }
}
