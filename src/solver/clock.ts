/** The time of one solve. */
export class Clock {
  private readonly began = performance.now();
  private readonly asWritten: boolean;
  private methodSeconds = 0;
  private measureSeconds = 0;
  /** When the limit was last checked, and when the step in progress began, if one is. */
  private checked = 0;
  private stepBegan: number | undefined;

  constructor(asWritten: boolean) {
    this.asWritten = asWritten;
  }

  elapsed(): number {
    return (performance.now() - this.began) / 1000;
  }

  hasReached(limit: number): boolean {
    if (limit < Infinity) this.checked = this.elapsed();
    return this.checked >= limit;
  }

  /** Marks the beginning or the end of a step, without the cost of reading the time. */
  markStep(running: boolean): void {
    this.stepBegan = running ? this.checked : undefined;
  }

  /** Whether a step is in progress that has taken most of the time. */
  isStuck(): boolean {
    return this.stepBegan !== undefined && this.stepBegan < this.checked / 2;
  }

  /** What the run is charged: as written, the method's own work, and otherwise all but the measures. */
  charged(): number {
    return this.asWritten ? this.methodSeconds : this.elapsed() - this.measureSeconds;
  }

  timeMethod<Outcome>(work: () => Outcome): Outcome {
    if (!this.asWritten) return work();
    const before = this.elapsed();
    try {
      return work();
    } finally {
      this.methodSeconds += this.elapsed() - before;
    }
  }

  timeMeasures<Outcome>(work: () => Outcome): Outcome {
    const before = this.elapsed();
    const outcome = work();
    this.measureSeconds += this.elapsed() - before;
    return outcome;
  }
}
