// What the host provides. The module name of these imports is the name of this file.

/** Milliseconds on a clock that all workers share. */
export declare function now(): f64;

/** `descriptor` is 1 for standard output, and 2 for standard error. */
export declare function write(bytes: u32, length: u32, descriptor: u32): void;

/** Ends the run. The cause is in the global state. */
export declare function abandon(): void;

/** Runs the current process with the compiled engine, and gives what is left of the budget. */
export declare function enter(budget: i32): i32;

/** Reports the transition that the instruction at `pc` is about to make. `subject` is the slot that it acts on. */
export declare function trace(rule: i32, pc: u32, frame: u32, subject: u32): void;

/** A process on the first worker has made a request. Gives an integer as its answer, or NaN and answers by itself. */
export declare function request(request: u32, key: u32, payload: u32): f64;
