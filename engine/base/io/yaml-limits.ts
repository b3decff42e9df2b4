import { Lexer } from 'yaml';

const MAX_DEPTH = 100;
/** The parser takes about 300 bytes for each token. A library of 2,000 captured patterns has a million or two. */
const MAX_TOKENS = 6_000_000;

/** Which limit a text passes, and where. Only the lexer runs, which keeps nothing. */
export function limitPassedBy(text: string): { cause: string; offset: number } | undefined {
  let [tokens, brackets, dashes, offset] = [0, 0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') brackets++;
    else if (token === ']' || token === '}') brackets--;
    else if (token === '-' || token === '?') dashes++;
    else if (token.endsWith('\n')) dashes = 0;
    if (brackets + dashes > MAX_DEPTH) return { cause: `it nests deeper than the limit of ${MAX_DEPTH}`, offset };
    if (++tokens > MAX_TOKENS)
      return { cause: `it passes the limit of ${MAX_TOKENS / 1e6} million words and signs. Split it`, offset };
    // The lexer also gives control characters of its own, which are not in the text.
    if (token >= '\t' && token !== '\x18' && token !== '\x1f') offset += token.length;
  }
  return undefined;
}
