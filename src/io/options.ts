// Kept apart from the readers, so that a user's program needs no types of Node's to import these.

/**
 * Receives the text of a warning.
 *
 * @inline
 */
export type Warn = (message: string) => void;

export interface TableOptions {
  /**
   * The decimal mark of a text table. It is needed only if the file leaves it in doubt, as `1,234` between tabs does.
   * On the command line it is `--decimal`.
   */
  decimal?: "point" | "comma";
  /**
   * Whether a first row 0, 1, 2, … of a text table is a header, as pandas writes one, or data. By default it is dropped
   * only if that makes the sizes agree. On the command line it is `--header` or `--no-header`.
   */
  header?: boolean;
}

/** The options of `readProblem` and `readMatrix`. */
export interface ReadOptions extends TableOptions {
  /**
   * Reads the integer and semi-continuous variables of an MPS or SDPA file as continuous ones, and drops an SDPA
   * file's conditions of rank 1. By default such a file is refused. On the command line it is `--relax`.
   */
  relaxIntegers?: boolean;
  /**
   * Minimises or maximises the file's objective, whatever the file says. It is an error if there is no objective. On
   * the command line it is `--minimize` or `--maximize`.
   */
  sense?: "minimize" | "maximize";
  /** Receives each warning. By default warnings are printed on the console. */
  onWarning?: Warn;
}
