// The kinds of value that the keys of a deck share.
import { z } from 'zod';
import { InputError } from '../../base/io/input-error.js';
import { parseMask, type MaskTerm } from '../../layout/index.js';

export const text = z.union([z.string().min(1), z.number().transform(String)]);
export const lengthUm = z.number().min(0.001).max(10, { error: 'must be at most 10: it is in µm' });

export const mask = text.transform((formula, context): MaskTerm[] => {
  try {
    return parseMask(formula);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
    return z.NEVER;
  }
});

export const toNm = (um: number | undefined): number | undefined => um && +(1000 * um).toFixed(3);
