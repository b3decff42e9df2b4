// A layout's file with some shapes changed. All else is carried over from the file itself, since a Layout lacks it.
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { fileError, InputError } from '../../base/io/input-error.js';
import { fileChunks, openSource, type Chunks } from '../byte-source.js';
import { editGds } from '../gds/edit-gds.js';
import type { Layout } from '../layout.js';
import { locate } from '../limits.js';
import { editOasis } from '../oasis/edit-oasis.js';
import { editsInFileOrder } from './element-edits.js';
import type { ShapeEdits } from './shape-edits.js';

/** The file once more, unpacked. */
async function* readAgain({ source, sha256 }: Layout): Chunks {
  const chunks = fileChunks(source);
  try {
    const bytes = await openSource(chunks);
    yield* bytes.chunks;
    if ((await bytes.sha256()) !== sha256)
      throw new InputError(`${source}: it has changed since it was read. Run the command again.`);
  } catch (error) {
    throw fileError(source, 'read', error);
  } finally {
    await chunks.return(undefined);
  }
}

async function* editedBytes(layout: Layout, edits: ShapeEdits): AsyncGenerator<Uint8Array> {
  if (edits.all.length === 0) return yield* readAgain(layout);
  const edit = layout.format === 'GDS2' ? editGds : editOasis;
  try {
    yield* edit(() => readAgain(layout), layout.source, editsInFileOrder(layout, edits));
  } catch (error) {
    throw locate(error, layout.source);
  }
}

/** The bytes of the edited copy, in the layout's own format. */
export async function* editedCopy(layout: Layout, edits: ShapeEdits, isGzipped: boolean): AsyncGenerator<Uint8Array> {
  const bytes = editedBytes(layout, edits);
  // Errors reach the reader through the last stream.
  yield* isGzipped ? pipeline(Readable.from(bytes, { objectMode: false }), createGzip(), () => undefined) : bytes;
}
