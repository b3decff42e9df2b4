// Walks the outer levels of a JSON text of any length. It only finds where each inner value ends, and leaves that value
// to JSON.parse, which is several times as fast as a parser in JavaScript.
import { constants } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { countText, excerpt } from '../text.js';

/** Its message gives the place and the cause. The caller adds the file. */
export class JsonError extends Error {}

const [QUOTE, BACKSLASH, COMMA, NEWLINE, SPACE] = [34, 92, 44, 10, 32];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
/** Code that takes the values may recurse. */
const MAX_DEPTH = 200;

const isSpace = (code: number): boolean => code === SPACE || code === NEWLINE || code === 13 || code === 9;

/** From UTF-8, or from UTF-16 with its mark, as PowerShell writes it. The first chunk must hold the whole mark. */
function* decoded(chunks: Iterable<Buffer>): Generator<string, void> {
  let decoder: StringDecoder | undefined;
  for (const chunk of chunks) {
    if (decoder) yield decoder.write(chunk);
    else {
      decoder = new StringDecoder(chunk[0] === 0xff && chunk[1] === 0xfe ? 'utf16le' : 'utf8');
      yield decoder.write(chunk).replace(/^\ufeff/, '');
    }
  }
  yield decoder?.end() ?? '';
}

export class JsonReader {
  private readonly texts: Iterator<string, void>;
  private text = '';
  private at = 0;
  /** How many characters came before `text`, and before the current line. */
  private passed = 0;
  private lineStart = 0;
  line = 1;

  constructor(chunks: Iterable<Buffer>) {
    this.texts = decoded(chunks);
  }

  /** The next character that is no white space. Empty at the end. */
  peek(): string {
    do {
      for (; this.at < this.text.length; this.at++) {
        const code = this.text.charCodeAt(this.at);
        if (!isSpace(code)) return this.text[this.at];
        if (code === NEWLINE) this.countLine(this.at);
      }
    } while (this.refill());
    return '';
  }

  /** An object's keys. The caller reads each one's value. */
  *keys(): Iterable<string> {
    for (let isOpen = this.enter('{', '}'); isOpen; isOpen = this.take(',', '}') === ',') {
      if (this.peek() !== '"') throw this.unexpected('a key in quotes');
      const key = this.value(() => 'a key') as string;
      this.take(':');
      yield key;
    }
  }

  /** The positions in a list. The caller reads the value at each. */
  *positions(): Iterable<number> {
    for (let isOpen = this.enter('[', ']'), i = 0; isOpen; isOpen = this.take(',', ']') === ',') yield i++;
  }

  /** Reads a whole value. `name` gives what messages call it. */
  value(name: () => string, maxLength: number = constants.MAX_STRING_LENGTH): unknown {
    if (',:]}'.includes(this.peek())) throw this.unexpected(name());
    const [line, column] = [this.line, this.column];
    const text = this.valueText(name, maxLength);
    try {
      return JSON.parse(text);
    } catch (error) {
      const cause = (error as Error).message.replace(/ in JSON at .*|, (\.\.\.)?".*/s, '');
      throw new JsonError(`line ${line}, column ${column}: ${name()} is damaged: ${excerpt(cause, 80)}`);
    }
  }

  /** Refuses anything after the outermost value. */
  end(): void {
    if (this.peek() !== '') throw this.unexpected('the end of the file');
  }

  refusal(cause: string): JsonError {
    return new JsonError(`line ${this.line}, column ${this.column}: ${cause}`);
  }

  private get column(): number {
    return this.passed + this.at - this.lineStart + 1;
  }

  private valueText(name: () => string, maxLength: number): string {
    const closers: number[] = [];
    let [whole, isInText, isEscaped] = ['', false, false];
    for (;;) {
      const { text, at: start } = this;
      let at = start;
      let problem: string | undefined;
      let isWhole = false;
      for (; at < text.length; at++) {
        const code = text.charCodeAt(at);
        if (isInText) {
          if (code < SPACE) problem = 'a text lacks its closing quote, or holds a control character';
          else if (isEscaped) isEscaped = false;
          else if (code === BACKSLASH) isEscaped = true;
          else if (code === QUOTE) {
            isInText = false;
            if ((isWhole = closers.length === 0)) at++;
          }
        } else if (code === QUOTE) isInText = true;
        else if (code === OPEN_LIST || code === OPEN_OBJECT) {
          if (closers.push(code === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT) > MAX_DEPTH)
            problem = `it nests deeper than the limit of ${MAX_DEPTH}`;
        } else if (closers.length === 0) {
          isWhole = code === COMMA || code === CLOSE_LIST || code === CLOSE_OBJECT || isSpace(code);
        } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
          if (closers.pop() !== code) problem = `the ${text[at]} closes nothing that is open`;
          else if ((isWhole = closers.length === 0)) at++;
        } else if (code === NEWLINE) this.countLine(at);
        if (isWhole || problem !== undefined) break;
      }
      this.at = at;
      if (problem !== undefined) throw this.refusal(`${name()} is damaged: ${problem}`);
      if (whole.length + at - start > maxLength)
        throw this.refusal(`${name()} is longer than the limit of ${countText(maxLength)} characters`);
      whole += text.slice(start, at);
      if (isWhole) return whole;
      if (!this.refill()) throw this.refusal(`it ends within ${name()}. It may have been cut short`);
    }
  }

  /** Whether there is anything between the brackets. */
  private enter(opener: string, closer: string): boolean {
    this.take(opener);
    if (this.peek() !== closer) return true;
    this.at++;
    return false;
  }

  private take(one: string, other = one): string {
    const found = this.peek();
    if (found !== one && found !== other) throw this.unexpected(one === other ? `"${one}"` : `"${one}" or "${other}"`);
    this.at++;
    return found;
  }

  private unexpected(wanted: string): JsonError {
    const found = this.peek();
    if (found !== '') return this.refusal(`expected ${wanted}, found "${excerpt(found)}"`);
    return this.refusal(this.passed === 0 ? 'it is empty' : `it ends before ${wanted}. It may have been cut short`);
  }

  private countLine(newlineAt: number): void {
    this.line++;
    this.lineStart = this.passed + newlineAt + 1;
  }

  private refill(): boolean {
    const { done, value } = this.texts.next();
    this.passed += this.text.length;
    this.text = done ? '' : value;
    this.at = 0;
    return !done;
  }
}
