import { ByteSink } from '../byte-sink.js';
import type { Chunks } from '../byte-source.js';
import type { ElementEdit, NextEdit } from '../editing/element-edits.js';
import { readGds } from './read-gds.js';
import { putBoundary } from './write-gds.js';

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly bytes: Uint8Array;
}

async function findSplices(chunks: Chunks, source: string, nextEdit: NextEdit): Promise<Splice[]> {
  const splices: Splice[] = [];
  let element = { start: 0, flags: [] as Buffer[], properties: [] as Buffer[] };
  let edit: ElementEdit | undefined;
  await readGds(chunks, source, {
    shape: (layer, datatype) => (edit = nextEdit(layer, datatype)),
    record(name, bytes, offset = 0) {
      if (name === 'BOUNDARY' || name === 'PATH' || name === 'BOX')
        element = { start: offset, flags: [], properties: [] };
      else if (name === 'ELFLAGS' || name === 'PLEX') element.flags.push(bytes);
      else if (name === 'PROPATTR' || name === 'PROPVALUE') element.properties.push(bytes);
      else if (name === 'ENDEL') {
        if (edit) {
          const sink = new ByteSink();
          const { layer, datatype, inserted = [], replacement } = edit;
          for (const ring of inserted) putBoundary(sink, layer, datatype, ring);
          for (const ring of replacement?.rings ?? []) putBoundary(sink, layer, datatype, ring, element);
          const end = replacement ? offset + bytes.length : element.start;
          splices.push({ start: element.start, end, bytes: sink.written() });
        }
        edit = undefined;
        element.flags.length = element.properties.length = 0;
      }
    },
  });
  return splices;
}

/** Every byte stays but those of the edited elements, which become boundaries with the same properties. */
export async function* editGds(read: () => Chunks, source: string, nextEdit: NextEdit): AsyncGenerator<Uint8Array> {
  const splices = await findSplices(read(), source, nextEdit);
  let [offset, copiedTo, next] = [0, 0, 0];
  for await (const chunk of read()) {
    for (; next < splices.length && splices[next].start < offset + chunk.length; next++) {
      yield chunk.subarray(copiedTo - offset, splices[next].start - offset);
      yield splices[next].bytes;
      copiedTo = splices[next].end;
    }
    yield chunk.subarray(copiedTo - offset);
    offset += chunk.length;
    copiedTo = Math.max(copiedTo, offset);
  }
}
