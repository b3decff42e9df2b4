/** What is refused, so that no file can exhaust the stack, the memory or the user's patience. See docs/layouts.md. */
export const LIMITS = {
  coordinateDbu: 2 ** 31 - 1,
  magnification: 1e6,
  nesting: 500,
  cells: 4_000_000,
  layers: 100_000,
  /** Pairs of a cell and an orientation. */
  references: 8_000_000,
  /** Shapes and instances in a file. An array counts once. */
  elements: 250_000_000,
  outlines: 100_000_000,
  points: 500_000_000,
  pointsPerShape: 4_000_000,
  arrays: 25_000_000,
  arraySide: 2 ** 31 - 1,
  listedOffsets: 250_000_000,
  nameBytes: 65_530,
  names: 16_000_000,
  oasisBytes: 2 ** 31,
  blockBytes: 2 ** 30,
  allBlocksBytes: 2 ** 35,
  /** Packed data may unpack to this much, and beyond that to `expansion` times its size. */
  freeUnpackedBytes: 2 ** 25,
  expansion: 250,
  flatShapes: 1e15,
  /** Shapes and instances in the index of one layer. A regular array counts once. */
  indexed: 100_000_000,
  /** Shapes and instances met in one window. */
  windowElements: 2_000_000,
  windowPoints: 10_000_000,
  /** Where a window has more than `stackedShapes`, they may cover it `overdraw` times. Merging them takes the square. */
  stackedShapes: 5_000,
  overdraw: 30,
  tiles: 25_000_000,
  writtenBytes: 2 ** 31,
} as const;

export const expandsTooFar = (packedBytes: number, unpackedBytes: number): boolean =>
  unpackedBytes > LIMITS.freeUnpackedBytes + LIMITS.expansion * packedBytes;

export const EXPANSION_REFUSAL = `the packed data expands past the limit of ${LIMITS.expansion} times its size`;
