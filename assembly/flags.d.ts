// Set for each target in asconfig.json. Code behind a flag that is 0 is not compiled.

/** Several workers share the memory. */
declare const SHARED: i32;

/** The machine checks its own invariants and can report each transition. */
declare const CHECKED: i32;
