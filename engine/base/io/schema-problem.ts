import type { core, ZodType } from 'zod';
import { excerpt } from '../text.js';
import { nearestWord } from './nearest.js';

/** The one thing to tell the user about data that does not fit its schema. */
export interface SchemaProblem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

type Issue = core.$ZodIssue;

const EXPECTED = 'expected ';
const TYPE_WORDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  null: 'nothing',
  number: 'a number',
  object: 'keys with values',
  record: 'keys with values',
  string: 'text',
  tuple: 'a list',
};

export function checkSchema<T>(data: unknown, schema: ZodType<T>): { value: T } | { problem: SchemaProblem } {
  const result = schema.safeParse(data, { error: wordIssue });
  if (result.success) return { value: result.data };

  const issues = result.error.issues.flatMap(throughUnions);
  // A misspelt key also leaves the right one missing. The misspelling is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') {
    return { problem: { path: [...issue.path, issue.keys[0]], message: issue.message } };
  }
  const { path } = issue;
  const message = issue.code === 'invalid_key' ? `not a valid key: ${issue.issues[0].message}` : issue.message;
  if (!message.startsWith(EXPECTED)) return { problem: { path, message } };
  const found = path.reduce((parent, key) => (parent as Record<PropertyKey, unknown> | undefined)?.[key], data);
  return {
    problem: { path, message: found === undefined ? `missing; ${message}` : `${message}, found ${wordValue(found)}` },
  };
}

/** Zod calls this where the schema has no message of its own, and passes the schema that raised the issue. */
function wordIssue(issue: core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const { shape = {} } = (issue.inst?._zod.def ?? {}) as Partial<core.$ZodObjectDef>;
      const known = Object.keys(shape);
      const nearest = nearestWord(issue.keys[0], known);
      if (nearest !== undefined) return `unknown key. Did you mean "${nearest}"?`;
      return known.length > 0 ? `unknown key. The keys here are ${known.join(', ')}` : 'unknown key';
    }
    case 'invalid_type':
      return EXPECTED + (TYPE_WORDS[issue.expected] ?? issue.expected);
    case 'invalid_value':
      return EXPECTED + issue.values.map(wordValue).join(' or ');
    case 'invalid_union':
      return Array.isArray(issue.options) ? EXPECTED + issue.options.map(wordValue).join(' or ') : undefined;
    case 'too_small':
      return EXPECTED + wordBound(issue.inclusive ? 'at least' : 'more than', issue.minimum, issue);
    case 'too_big':
      return EXPECTED + wordBound(issue.inclusive ? 'at most' : 'less than', issue.maximum, issue);
    default:
      return undefined;
  }
}

function wordBound(relation: string, bound: number | bigint, issue: { origin: string; exact?: boolean }): string {
  const unit = { array: ' item', string: ' character' }[issue.origin] ?? '';
  return `${issue.exact ? 'exactly' : relation} ${bound}${unit}${unit && bound !== 1 ? 's' : ''}`;
}

function wordValue(value: unknown): string {
  if (value === null) return 'nothing';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object') return TYPE_WORDS.object;
  return typeof value === 'string' ? `"${excerpt(value)}"` : String(value);
}

/** Replaces a failed union by the issues of the alternative that the user most likely meant. */
function throughUnions(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return [issue];
  const alternatives = issue.errors.map((issues) => issues.flatMap(throughUnions));
  const begun = alternatives.filter((issues) => !issues.some(rejectsOutright));
  if (begun.length === 0) {
    const wanted = new Set(alternatives.map(([first]) => first.message.replace(EXPECTED, '')));
    return [{ ...issue, errors: [], message: EXPECTED + [...wanted].join(' or ') } as Issue];
  }
  const likeliest = begun.reduce((best, issues) => (misfit(issues) < misfit(best) ? issues : best));
  return likeliest.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }));
}

function rejectsOutright({ code, path }: Issue): boolean {
  return path.length === 0 && (code === 'invalid_type' || code === 'invalid_value' || code === 'invalid_union');
}

function misfit(issues: readonly Issue[]): number {
  let sum = 0;
  for (const issue of issues) {
    if (issue.code === 'unrecognized_keys') sum += issue.keys.length;
    // A fixed value such as `shape: annular` names its alternative, and so outweighs a few slips.
    else sum += issue.code === 'invalid_value' && issue.values.length === 1 ? 10 : 1;
  }
  return sum;
}
