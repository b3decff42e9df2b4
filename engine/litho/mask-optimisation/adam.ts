const [MOMENTUM, MEMORY] = [0.8, 0.95];

/** Adam (Kingma and Ba, ICLR 2015) on a plain array. */
export class Adam {
  private readonly mean: Float32Array;
  private readonly square: Float32Array;
  private steps = 0;

  /** A value whose gradients stay below `damping` times the typical one moves slowly, and not at the full rate. */
  constructor(
    private readonly values: Float32Array | Float64Array,
    private readonly damping: number,
  ) {
    this.mean = new Float32Array(values.length);
    this.square = new Float32Array(values.length);
  }

  step(gradient: ArrayLike<number>, rate: number): void {
    const { values, mean, square } = this;
    const [meanScale, squareScale] = [MOMENTUM, MEMORY].map((kept) => 1 / (1 - kept ** (this.steps + 1)));
    this.steps++;
    let total = 0;
    for (let i = 0; i < values.length; i++) {
      mean[i] += (1 - MOMENTUM) * (gradient[i] - mean[i]);
      total += square[i] += (1 - MEMORY) * (gradient[i] ** 2 - square[i]);
    }
    const floor = this.damping * Math.sqrt((squareScale * total) / values.length) + 1e-20;
    for (let i = 0; i < values.length; i++)
      values[i] -= (rate * meanScale * mean[i]) / (Math.sqrt(squareScale * square[i]) + floor);
  }
}
