// Every number that trades one cost for another in the compiled engine. None of them changes what a program does.
// docs/compiled-engine.md defines the words.

export const TUNING = {
  // Runs of messages. Longer runs mean fewer switches, but more registers and more entries for each frame.
  wordsInRun: 3,
  messagesInRun: 8,
  runsAtState: 16,
  /** Where readers times runs pass this, messages go through the heap, and a frame has one entry and not many. */
  entriesAtState: 600,
  /** Writes beyond this many go to the heap. More would make larger shapes, for the rare long message. */
  pendingWrites: 8,
  /** The same for the runs that have not been read. More may be a list that a loop builds, with a shape for each round. */
  knownRuns: 3,

  /** More variables than this are stowed in memory. It bounds what each suspension stores, at a load for each use. */
  residentVariables: 32,

  // The allowance: how many steps may be specialised before copying stops. It trades compile time for speed.
  baseAllowance: 5000,
  allowancePerStep: 2,

  // Copying. A copy knows more than shared code does, and costs compile time.
  /** Code this small is copied again and again, until the copies add up to this. */
  smallCode: 16,
  /** The steps that an entry may copy freely, so that the way to the next switch is one block and keeps its frame. */
  entryFuel: 48,
  rareEntryFuel: 8,
  /** Each way out of a copy has to store the frames that the path still owes the heap. */
  owedFrames: 2,
  /** A path this long goes on in a new block, which bounds the size of blocks and the depth of recursion. */
  longestPath: 160,
  /** Paths may join at every step this far along a chain, so that long straight code is not copied for each. */
  landmarkDistance: 32,
  /** Paths go through a landmark until their variables add up to this. The others share a version. */
  landmarkVariables: 24,
  /** An unknown server or affine closure is inlined if it is one of so few, and no larger than this. */
  inlinedOffers: 2,
  largestInlinedOffer: 12,
  /** Up to this many servers that are functions of one type share a procedure, which tests for each in turn. */
  calledServers: 8,
  /** How far to look for the first action of a process. */
  lookahead: 48,

  // Versions of one place. Each saves the heap traffic for what it knows, and is one more copy of the code.
  versions: 8,
  fusedVersions: 96,
  /** Writes that await their flush are kept for longer, since their reader would see them late. */
  flushingVersions: 64,

  // Fusion. Beyond these a fused loop runs out of registers, or is really a chain that grows at run time.
  fusedFrames: 32,
  /**
   * Fused sessions that go on and on multiply their states. If there is no room for one more version of a place that has
   * this many, they are a tangle. Half fused would be far slower than not at all, so compiling starts again with them on
   * the heap, at most so often.
   */
  tangledVersions: 8,
  untanglings: 2,
  fusedFramesOfOrigin: 6,
  fusedWords: 56,
  /** A known server is copied into each frame that holds it, and allocated anew whenever it has to be one word. */
  knownServerCaptures: 4,
  /** The same goes for a tuple, up to this many parts at any depth. */
  tupleParts: 12,
  /** A function of more steps than this, with several callers, is called and not fused into each. */
  largestFusedFunction: 120,

  /** A procedure of more steps than this is given up, since it has to fit one WebAssembly function. */
  procedureSteps: 2500,
  /**
   * What a call takes off the budget until it returns, beside one for each local of the caller. With a slice of 20,000
   * steps, that keeps the WebAssembly stack under 200 KB. Less would unwind deep recursion less often.
   */
  callDeposit: 12,
  /** A procedure's base case is copied to each call if none of its expressions has more parts than this. */
  largestBaseCase: 12,

  /**
   * A program without threads has nobody to take turns with, so its slices are this many times as long. A fused loop
   * would otherwise spend more time between slices than in them. Its deposits are that much larger too.
   */
  sequentialSlices: 32,

  /** A larger loop keeps its tests of uniqueness and its repeated loads, since removing them takes a second copy of it. */
  largestPeeledLoop: 80,

  // Functions. V8's time to optimise one grows faster than its size, and a jump between two goes through memory.
  statementsInFunction: 4000,
  statementsInBlock: 1000,
  deepestBlock: 100,
  /** Loops nest no deeper. Inside, jumps backwards go through a table. */
  deepestLoop: 10,
  /** A frame is tested against this many headers before the dispatcher is asked. */
  guesses: 3,
} as const;
