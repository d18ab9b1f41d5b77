import { Definitions } from '../../frontend/check/definitions.ts';
import type { Diagnostic } from '../../frontend/diagnostics.ts';
import { ItemChecker } from '../../frontend/item-checker.ts';
import type { PlacedItem } from '../../frontend/load/includes.ts';
import { Inclusions } from '../../frontend/load/inclusions.ts';
import type { Program } from './workspace.ts';

/**
 * One run of the checker over a program. The body of a definition matters to no other definition, so an editor checks
 * only the bodies that it has a question about. Headings and types take little time.
 */
export class Pass extends ItemChecker {
  readonly diagnostics: Diagnostic[] = [];
  private visit: ((placed: PlacedItem) => void) | undefined;
  private isCutShort = false;

  constructor(
    private readonly program: Program,
    readonly checker = new Definitions(),
  ) {
    super(checker);
    checker.begin(program.includes.items, this.diagnostics);
  }

  override get hasStopped(): boolean {
    return this.isCutShort || super.hasStopped;
  }

  /**
   * Visits the items in the order in which they take effect. A visit must `define` its item, or others in its place.
   * The items of a module are visited while its import is being defined.
   */
  run(visit: (placed: PlacedItem) => void): void {
    this.visit = visit;
    new Inclusions(this, this.program.includes.hasRepeats).read(this.program.main);
    this.isCutShort = false;
  }

  override take(placed: PlacedItem): undefined {
    if (!this.isCutShort) this.visit?.(placed);
  }

  define(placed: PlacedItem, withBodies: boolean): void {
    this.checker.skipsBodies = !withBodies;
    super.take(placed);
    this.checker.skipsBodies = true;
  }

  /** Ends the run. */
  stop(): void {
    this.isCutShort = true;
  }
}
