/** Union–find over the numbers from 0. */
export class DisjointSets {
  private readonly leaders: Int32Array;

  constructor(count: number) {
    this.leaders = Int32Array.from({ length: count }, (_, index) => index);
  }

  leaderOf(index: number): number {
    const { leaders } = this;
    while (leaders[index] !== index) index = leaders[index] = leaders[leaders[index]];
    return index;
  }

  join(one: number, other: number): void {
    this.leaders[this.leaderOf(one)] = this.leaderOf(other);
  }
}
