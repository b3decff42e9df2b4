// What is known about a whole layout, such as a layer's pitch. An index stores it, so that a shard need not look at all
// the shapes. A question that the index lacks is answered from the shapes, so this only ever saves time and memory.

export interface Memory {
  readonly known: Map<string, unknown>;
  /** The answers in an index, each read when it is first asked for. */
  readonly stored?: ReadonlyMap<string, () => unknown>;
}

/** Only a layout that is being indexed or comes from an index has an entry, and so have its masks. */
const memories = new WeakMap<object, { readonly memory: Memory; readonly scope: string }>();

export const memoryOf = (subject: object): Memory | undefined => memories.get(subject)?.memory;

export function giveMemory(subject: object, memory: Memory | undefined, scope = ''): void {
  if (memory) memories.set(subject, { memory, scope });
}

/** `subject` is a layout or a `MaskView`. `question` must name all else that the answer, plain data, depends on. */
export function remembered<Answer>(subject: object, question: string, compute: () => Answer): Answer {
  const entry = memories.get(subject);
  if (!entry) return compute();
  const [{ known, stored }, key] = [entry.memory, entry.scope + question];
  if (!known.has(key)) known.set(key, (stored?.get(key) ?? compute)());
  return known.get(key) as Answer;
}
