// The pictures and hints in the reports that people look at.
import type { Layout } from '../engine/layout/index.js';
import { withMarginsListed, type Explanations, type LazyReport } from '../engine/report/index.js';
import { DEFAULT_DETAILS, DEFAULT_PICTURES, explain, type ExplainOptions } from '../engine/workflows/index.js';
import { wholeNumber } from './flags.js';
import { tell, type Progress } from './terminal.js';

export const PICTURE_FLAGS = {
  pictures: wholeNumber('pictures', `Draw N classes in .html and .lyrdb. Default: ${DEFAULT_PICTURES}`, 0),
  details: wholeNumber(
    'details',
    `For N classes, shared among kinds and layers, find a fix, or what a model looked at: about 1 s each. Default: ${DEFAULT_DETAILS} with .html`,
    0,
  ),
};

interface PictureFlags {
  readonly output?: readonly string[];
  readonly pictures?: number;
  readonly details?: number;
  readonly 'list-weak-spots'?: boolean;
}

export async function explained(
  layout: Layout,
  report: LazyReport,
  flags: PictureFlags,
  options: Omit<ExplainOptions, 'pictures' | 'details' | 'onProgress'>,
  progress: Progress,
): Promise<{ report: LazyReport; explanations?: Explanations }> {
  const writes = (ending: string): boolean =>
    flags.output?.some((path) => path.toLowerCase().endsWith(ending)) ?? false;
  const isForPage = writes('.html');
  if (!isForPage && !writes('.lyrdb')) return { report };
  const { pictures = DEFAULT_PICTURES, details = isForPage ? DEFAULT_DETAILS : 0 } = flags;
  progress.clear();
  const onProgress = (done: number, total: number): void => progress.show('Pictures', done, total, 'classes');
  const onFailure = (note: string): void => (progress.clear(), tell(`Warning: ${note}`));
  const shown = isForPage
    ? withMarginsListed(report)
    : flags['list-weak-spots']
      ? report
      : { ...report, weak_spots: [] };
  const explanations = await explain(layout, shown, {
    ...options,
    pictures,
    details,
    isForPage,
    onProgress,
    onFailure,
  }).finally(() => progress.clear());
  return { report, explanations };
}
