import { XMLBuilder } from 'fast-xml-parser';

const builder = new XMLBuilder({ ignoreAttributes: false, attributeNamePrefix: '', suppressEmptyNode: true });

/** One line. The attribute `#text` is its content, and all is escaped. */
export const svgElement = (name: string, attributes: object): string => `${builder.build({ [name]: attributes })}\n`;

/** The opening tag and a white ground. */
export function svgStart(width: number, height: number): string {
  const frame = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const ground = svgElement('rect', { width, height, fill: 'white' });
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame} font-family="sans-serif" font-size="13">\n${ground}`;
}
