/**
 * The work of one solve. Nothing is charged while the account is closed, as it is for the user's measures. The account
 * of a solve within another passes its steps on to that one's, and its products too if they are with the same map.
 */
export class Account {
  iterations = 0;
  innerIterations = 0;
  products = 0;
  projections = 0;
  proxes = 0;
  /** When the step in progress began, if one is. It is the last time that was read, since reading it is not free. */
  stepBegan: number | undefined;
  private readonly outer: Account | undefined;
  private readonly sameMap: boolean;
  private readonly began = performance.now();
  private lastRead = 0;
  /** When it was last opened, if it is open, and the seconds that were charged until then. */
  private opened: number | undefined = 0;
  private earlier = 0;

  constructor(outer?: Account, sameMap: boolean = false) {
    this.outer = outer;
    this.sameMap = sameMap;
  }

  readonly countProducts = (count: number = 1): void => {
    if (this.opened === undefined) return;
    this.products += count;
    if (this.sameMap) this.outer?.countProducts(count);
  };

  countProjection(): void {
    if (this.opened !== undefined) this.projections++;
  }

  beginStep(): void {
    this.stepBegan = this.lastRead;
  }

  endStep(): void {
    this.stepBegan = undefined;
    this.iterations++;
    for (let { outer } = this; outer; outer = outer.outer) outer.innerIterations++;
  }

  /** The seconds since the solve began, charged or not. */
  elapsed(): number {
    this.lastRead = (performance.now() - this.began) / 1000;
    return this.lastRead;
  }

  seconds(): number {
    return this.opened === undefined ? this.earlier : this.earlier + this.elapsed() - this.opened;
  }

  /** Closes it, with no time charged so far. */
  close(): void {
    this.opened = undefined;
  }

  /** Does some work with the account open or closed, and leaves it as it was. */
  charging<Outcome>(open: boolean, work: () => Outcome): Outcome {
    if (open === (this.opened !== undefined)) return work();
    this.turn();
    try {
      return work();
    } finally {
      this.turn();
    }
  }

  private turn(): void {
    this.earlier = this.seconds();
    this.opened = this.opened === undefined ? this.elapsed() : undefined;
  }
}
