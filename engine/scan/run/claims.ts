// A table in shared memory through which workers agree on who computes a window, so equal ones are computed once.

export function newClaims(expected: number): BigInt64Array {
  return new BigInt64Array(new SharedArrayBuffer(8 * (4 * expected + 1024)));
}

/** True for the first caller with this digest. If the table is too full to tell, true for every caller. */
export function claim(claims: BigInt64Array, digest: Buffer): boolean {
  const mark = digest.readBigInt64LE(0) | 1n;
  const start = digest.readUInt32LE(8);
  for (let probe = 0; probe < 64; probe++) {
    const holder = Atomics.compareExchange(claims, (start + probe) % claims.length, 0n, mark);
    if (holder === 0n) return true;
    if (holder === mark) return false;
  }
  return true;
}
