// The labels that an oracle has given, in the CSV of `--ledger`. They are saved as they come, since each is costly.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { InputError } from '../../base/io/input-error.js';
import { writeWhole } from '../../base/io/output-files.js';
import { numbersOf } from '../../base/io/table-numbers.js';
import { readTable } from '../../base/io/table.js';
import type { Site } from '../../base/units.js';
import { readLabelTable, type Label } from '../../report/index.js';
import type { OpenLabelledLayout } from '../train/train.js';

/** A label with the site that it answers. A site has one for each hotspot in its core. */
export interface Answer extends Label {
  readonly site: Site;
}

const SITE = ['site_x_um', 'site_y_um'] as const;

export const siteKey = ({ x_um, y_um }: Site): string => `${x_um} ${y_um}`;

export class LabelCache {
  private constructor(
    readonly path: string,
    /** A hash of the layout, the cell and the layer, to refuse another layout's cache. */
    private readonly source: string,
    readonly answers: Answer[],
  ) {}

  static async open(path: string, { layout, cell, layer }: OpenLabelledLayout): Promise<LabelCache> {
    // The hash starts with a letter, so that no spreadsheet takes it for a number.
    const source = `s${createHash('sha256').update([layout.sha256, cell, layer].join('\n')).digest('hex').slice(0, 11)}`;
    if (!existsSync(path)) return new LabelCache(path, source, []);
    const table = await readTable(path, [...SITE, 'source']);
    const foreign = table.rows.find(({ cells }) => cells.source !== source);
    if (foreign) {
      throw new InputError(
        `${path}: line ${foreign.line} was labelled on another layout, cell or layer. Name another --ledger. If its labels still hold, give it as --labels too.`,
      );
    }
    const sites = numbersOf(table, SITE).map(({ site_x_um, site_y_um }) => ({ x_um: site_x_um, y_um: site_y_um }));
    return new LabelCache(
      path,
      source,
      (await readLabelTable(path)).map((label, i) => ({ ...label, site: sites[i] })),
    );
  }

  /** For each labelled site, whether it holds a hotspot. */
  labelledSites(): Map<string, Site & { readonly isHotspot: boolean }> {
    const hotLast = this.answers.toSorted((a, b) => +a.isHotspot - +b.isHotspot);
    return new Map(hotLast.map(({ site, isHotspot }) => [siteKey(site), { ...site, isHotspot }]));
  }

  /** Answers for a site that has some already are repeats, and are dropped. */
  async add(answers: readonly Answer[]): Promise<void> {
    const known = this.labelledSites();
    for (const answer of answers.filter(({ site }) => !known.has(siteKey(site)))) {
      this.answers.push({ ...answer, origin: `${this.path}, line ${this.answers.length + 2}` });
    }
    if (this.answers.length === 0) return;
    const rows = this.answers.map(({ x_um, y_um, w_um, h_um, isHotspot, site }) => [
      ...[x_um, y_um, w_um, h_um, isHotspot ? 'hotspot' : 'clean'],
      ...[site.x_um, site.y_um, this.source],
    ]);
    const header = ['x_um', 'y_um', 'w_um', 'h_um', 'label', ...SITE, 'source'];
    await writeWhole([{ path: this.path, content: [header, ...rows].map((row) => `${row.join(',')}\n`) }]);
  }
}
