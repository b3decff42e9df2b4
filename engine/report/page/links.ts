// What a link leads to. If that is not exactly what it asks for, the page must say so.
import { SAME_PLACE_UM } from '../review/places.js';
import { addressOf, linkTo, type Link } from './address.js';
import { markerAt, type PageData } from './data.js';
import { html } from './dom.js';
import { placeOf, type ListedClass } from './filter.js';
import { titleOf } from './names.js';

export interface Found {
  /** Absent if the report lacks the class. */
  readonly index?: number;
  readonly row?: number;
  readonly notice?: HTMLElement;
}

const noticeOf = (...content: (Node | string)[]): HTMLElement => html('p', { id: 'notice', role: 'alert' }, ...content);

/** `all` are the classes with no filter. */
export function follow(link: Link, all: readonly ListedClass[], data: PageData): Found {
  const { columns } = data;
  const named = all.filter(({ rows }) => columns.class?.[rows[0]] === link.class);
  const fitting = named.filter(({ rows }) =>
    (['layer', 'kind'] as const).every((key) => link[key] === undefined || columns[key]?.[rows[0]] === link[key]),
  );
  const linksTo = (entries: readonly ListedClass[]): (Node | string)[] =>
    entries.flatMap(({ rows }, i) => {
      const marker = markerAt(data, rows[0]);
      return [i > 0 ? ', ' : '', html('a', { href: addressOf(linkTo(marker)) }, titleOf(marker, data))];
    });
  if (fitting.length === 0) {
    const asked = `The class ${link.class}${link.kind ? ` of ${link.kind}` : ''}${link.layer ? ` on ${link.layer}` : ''}`;
    const instead = named.length > 0 ? [' It has that class as ', ...linksTo(named), '.'] : [];
    return { notice: noticeOf(`${asked} is not in this report.`, ...instead) };
  }

  const [x, y] = link.at?.split(',').map(Number) ?? [];
  const isAt = (row: number): boolean =>
    Math.hypot(placeOf(data, row).x - x, placeOf(data, row).y - y) <= SAME_PLACE_UM;
  const exact = fitting.find(({ rows }) => rows.some(isAt));
  if (exact) return { index: exact.index, row: exact.rows.find(isAt) };
  const [{ index }, ...others] = fitting;
  if (link.at !== undefined)
    return { index, notice: noticeOf(`The place (${link.at}) is not in this report. This is the worst of its class.`) };
  return {
    index,
    notice: others.length > 0 ? noticeOf('The report also has this class as ', ...linksTo(others), '.') : undefined,
  };
}
