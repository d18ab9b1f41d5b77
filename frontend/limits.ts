/** The limits of source text, beside those of the bytecode that it becomes. */
export const SOURCE_LIMITS = {
  /** Bytes in a file together with all that it includes. */
  bytes: 8 * 1024 * 1024,
  /** Brackets inside brackets. It is below the bytecode's limit, since the checker adds a few blocks of its own. */
  nesting: 200,
  /** `include` commands carried out for one program. */
  includes: 1000,
  /** Actions and operations in one program, those that are inferred included. */
  instructions: 1_000_000,
  /** Names copied or inspected at branches, closures and inferred cuts while one program is checked. */
  checkerSteps: 20_000_000,
  /** Names in use where the paths of a block, a loop or an expression meet, summed over each path of a program. */
  carriedNames: 1_000_000,
  /** Copies of functions and processes that are generic in values, one for each list of types that a program uses. */
  instances: 10_000,
  /** Checks of one definition. Each but the last learns the type of a value from a later use; two or three are usual. */
  checks: 32,
  /** Errors reported in one run, and likewise warnings and notes. */
  errors: 100,
} as const;
