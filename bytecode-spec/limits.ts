/** The limits of the format. The compiler refuses a source file that would pass one, and so does the loader. */
export const LIMITS = {
  /** Bytes in a `.sambc` file. */
  fileBytes: 32 * 1024 * 1024,
  /** Instructions, elements of lists and arguments of named types in a file. Each costs far more memory than bytes. */
  items: 2_000_000,
  /** Registers in one frame, and type variables in one process. */
  registers: 4096,
  /** Characters in a label. */
  nameLength: 1024,
  /** Blocks inside blocks. */
  nesting: 256,
  /** Tuples, arrays and maps inside each other in the type of a value, counting the innermost scalar. */
  valueDepth: 64,
  /** Nodes in the type of a value, when it is written out as a tree. */
  valueSize: 4096,
  /** Distinct types, those met while unfolding included. */
  types: 1_000_000,
  /** Steps spent on unfolding and comparing the types of one program. */
  typeSteps: 8_000_000,
  /** Registers copied or inspected at branches and closures while one program is verified. */
  verifierSteps: 10_000_000,
  /** Characters in a disassembly, which may repeat a long string or type many times. */
  listing: 2 ** 27,
} as const;
