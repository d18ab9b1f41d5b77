/**
 * The machine's memory, written once. The build turns these tables into AssemblyScript constants (`RECORD.far` becomes
 * `RECORD_FAR`), and the compiled engine and the host read them directly. None of this is part of the file format.
 *
 * Every object starts with a 32-bit header: its kind in the low byte, and above that a number that the kind explains.
 */
export const KIND = {
  /** A suspended process. The number is its size in the interpreter, and its code in the compiled engine. */
  frame: 1,
  /** The compiled engine tells two more kinds of frame apart: a reader that waits, and a writer that has yielded. */
  blocked: 2,
  yielded: 3,
  /** A concurrent record: the place where two threads meet. */
  port: 4,
  /** The interpreter's sequential session record. */
  record: 5,
  /** The compiled engine's queue: a run of messages, then the rest of the session. The number says which run. */
  messages: 6,
  /** A number or a boolean that has to stand where a pointer may. */
  box: 7,
  string: 8,
  /** For these two, the number indexes the table of shapes, and is the code of the body in the compiled engine. */
  server: 9,
  affine: 10,
  cell: 11,
  /** The close token. There is one, at `GLOBAL.closed`. */
  closed: 12,
  /** A compiled process that ran out of budget between two blocks. */
  paused: 13,
  /** For these three, the header is a type word. value-layout.ts explains them, and strings. */
  tuple: 14,
  array: 15,
  map: 16,
  /** Stands for something of JavaScript's. It has the fields of a `REQUEST`, and a count. */
  handle: 20,
} as const;

/**
 * How the interpreter represents what it handles.
 *
 * Every register, every item in a queue and the content of a cell is a SLOT of 64 bits: a payload, then a tag.
 *
 *     63            32 31             0
 *     |      tag      |    payload    |
 *
 * Code is typed, so no instruction needs a tag to know an int from a string. Tags are there because one session type has
 * several forms at run time, and which one is met depends on the far side. An endpoint of type `~int` is a record while its
 * provider still runs. Once that has ended, it is just the integer, so a call that gives a number leaves nothing on the
 * heap. In the same way a value stands for its own server and its own affine session, and a cell for a session that
 * provides it. Generic code, which passes, keeps and drops endpoints of an unknown type, needs only this: a slot holds a
 * reference exactly if its tag is not `value`.
 *
 * A slot is wider than a pointer, where Wren or V8 would hide the tag in spare bits, because an int has none to spare. On a
 * 64-bit processor it is still one load or store. `value` is 0 so that to tag an int is only to extend it with zeros.
 *
 * A long or a float needs all 64 bits, so in a register it has NO TAG. That is safe because the linker knows the sort of each
 * register, and never lets an instruction or a shape look at the tag of such a one. Where it has to stand for a session, in a
 * queue or a cell, it is put in a box, which is an `object`. So arithmetic never allocates, and only messages pay.
 */
export const TAG = {
  /** The payload is an int or a bool, or the polarity of a type that was sent. */
  value: 0,
  /** The address of a record: the slot is an endpoint of a session that goes on. */
  record: 1,
  /** The address of a string, a compound, a box, a server, an affine closure or a cell. Its header says which. */
  object: 2,
  /** The address of the frame of a process that was sent, and starts when it is received. */
  closure: 3,
  /** The place of a label among those of its choice. */
  label: 4,
  /** The token that ends a session of type `close`. There is no payload. */
  closed: 5,
  /** Only in what a task resumes with: the address of a port, or of the record that came through one. */
  delivery: 6,
} as const;

/**
 * A frame is a whole process: the interpreter has no stack. `pc` is where it goes on, and `slot` the offset of the register
 * that gets its endpoint back when it does, or 0. The registers follow. `link` chains the right sides of `par`, and is the
 * only field that the compiled engine's frames have too. A server or an affine closure is a frame with another header, and
 * with its count where the link was, so its last user can run it where it lies.
 */
export const FRAME = { link: 4, pc: 8, slot: 12, registers: 16 } as const;

/**
 * `far` is the suspended far side, a port, or 0 once the far side has ended. The three counters only grow, and are
 * masked to index the ring. Items from `read` up to `visible` were written by the far side, and those from there up
 * to `write` by the near side. A small ring lies in the record itself.
 */
export const RECORD = { far: 4, read: 8, visible: 12, write: 16, mask: 20, ring: 24, inline: 32, size: 64 } as const;

/** `rest` is where a record has `far`, so that a port treats both alike. It is 0 if the session ends there. */
export const MESSAGES = { rest: 4, items: 8 } as const;

/**
 * `waiting` is what the first side to arrive left for the other: messages, a suspended process or `abandoned`.
 * `credit` is how many more times the writer may go on before its reader catches up. A forward may leave another port
 * in `waiting`, and each of the two is then the other's `partner`.
 */
export const PORT = {
  waiting: 4,
  credit: 8,
  partner: 12,
  size: 16,
  abandoned: 1,
  window: 64,
  sharedWindow: 512,
} as const;

/** Boxes, values, servers and cells count their references at the same place. */
export const COUNTED = { count: 4 } as const;
export const BOX = { value: 8, size: 16 } as const;

/**
 * `content` is a slot. `state` is `full`, `taken`, or the last of a ring of tasks that wait their turn. The compiled
 * engine keeps the upper half of a long or a float in `upper`.
 */
export const CELL = { content: 8, state: 16, upper: 20, size: 24, full: 0, taken: 1 } as const;

/** Where a compiled process is, and the arguments of that block. Each worker has one as its scratch area. */
export const PAUSED = { code: 4, arguments: 8 } as const;

/**
 * A shape says how to copy and free a server or an affine closure: its size, and the offsets that may hold references.
 * After those come a second count and the offsets that hold plain numbers, which only the interpreter lists.
 */
export const SHAPE = { size: 0, count: 4, offsets: 8 } as const;

/** A process that can run, or waits to. `argument` is the slot that it resumes with, and `stack` its `par` stack. */
export const TASK = { older: 0, newer: 4, argument: 8, frame: 16, stack: 20, size: 24 } as const;

/** A node of the heap of sleepers. `time` is logical and `deadline` is real; both are 64-bit floats. */
export const SLEEPER = { left: 0, right: 4, time: 8, deadline: 16, order: 24, task: 28, size: 32 } as const;

/** What an `ask` posted. `value` is a slot. */
export const REQUEST = { next: 0, frame: 4, value: 8, key: 16, size: 24 } as const;

/** One of a run's arguments: the addresses of its bytes. */
export const ARGUMENT = { start: 0, end: 4, size: 8 } as const;

/** The state of a run that all workers share. The optimiser of AssemblyScript reserves the first 1,024 bytes. */
export const GLOBAL = {
  closed: 1024,
  lock: 1028,
  top: 1032,
  heapStart: 1036,
  memoryLimit: 1040,
  slice: 1044,
  steps: 1048,
  stepLimit: 1056,
  clock: 1064,
  sleepers: 1072,
  sleepOrder: 1076,
  threaded: 1080,
  error: 1084,
  errorPosition: 1088,
  errorText: 1092,
  shapes: 1096,
  compiled: 1100,
  scratchBytes: 1104,
  workers: 1108,
  output: 1112,
  outputLength: 1116,
  outputCapacity: 1120,
  input: 1128,
  inputAt: 1132,
  inputLength: 1136,
  inputCapacity: 1140,
  inputSearched: 1144,
  inputState: 1148,
  inputWaiters: 1152,
  requests: 1156,
  lastRequest: 1160,
  unanswered: 1164,
  offered: 1168,
  busy: 1172,
  hungry: 1176,
  signal: 1180,
  stopped: 1184,
  pinned: 1188,
  tracing: 1192,
  heapLock: 1196,
  outputLock: 1200,
  helpers: 1204,
  /** The worker that is alone, if one is, and whether a thread has given up competing for a cell. */
  soloist: 1268,
  contention: 1272,
  /** The 16 secret bytes that key the hashes of maps. */
  seed: 1208,
  types: 1224,
  arguments: 1228,
  argumentCount: 1232,
  /** The first free stretch of memory below the top. */
  spans: 1236,
  /** Whether some of the waiting output is for standard error. */
  outputFenced: 1240,
  /** Set by the host while it waits for input that is slow to come, so that the other threads run meanwhile. */
  inputIsLate: 1248,
  /** For each size class: the worker that last ran out, and the free lists that others have given up. */
  wanted: 1280,
  spare: 1536,
} as const;

/** The state of one worker. Worker `i` has its own at `first + i * size`. */
export const WORKER = {
  first: 2048,
  size: 512,
  most: 64,
  /** The process to run next, the slot that it resumes with, and the right sides of `par` that wait behind it. */
  frame: 0,
  stack: 4,
  argument: 8,
  newest: 16,
  oldest: 20,
  bump: 24,
  bumpEnd: 28,
  blocked: 32,
  scratch: 36,
  /** How many of the oldest tasks must have a turn before sleepers do. While theirs lasts, `draining` is set. */
  owed: 40,
  draining: 44,
  forfeited: 48,
  working: 52,
  position: 56,
  turnSteps: 60,
  freeLists: 64,
  /** The slices for which it keeps its tasks to itself, because they contend for a cell. */
  contended: 288,
  /** Whether the running thread has just given a cell to a waiter. */
  handedOver: 292,
  /** The length of the run queue, and how many of its oldest tasks are to run in the order in which they came. */
  queued: 296,
  backlog: 300,
  /** The time at which the sleepers' turn began, a 64-bit float. */
  drainsUpTo: 304,
  /** Whether so many ports are in use that a new one starts with no credit. */
  creditIsShort: 312,
  /** While compiled procedures unwind: the address of the word that has to get the frame of the next caller. */
  hole: 316,
  /** For each small size class, its own blocks that other workers have freed and sent back. */
  returned: 320,
  /** Whether no other worker runs before this slice ends, so that taking and filling a cell need not be atomic. */
  isAlone: 456,
  /** How often in this slice a `take` has found its cell taken. */
  collisions: 460,
  /** Whether compiled procedures have had to unwind in this slice. Recursion then keeps to the heap for the rest of it. */
  isDeep: 464,
  /** The `order` of the last sleeper that went to sleep before their turn began. */
  lastToDrain: 468,
  /** Not 0 once this slice has gone over many bytes of values: see assembly/strain.ts. */
  strained: 472,
  /** The processes that it has queued at cells, less those that it has woken. */
  waiters: 476,
} as const;

const WORKERS_END = WORKER.first + WORKER.most * WORKER.size;

export const HEAP = {
  /** Where AssemblyScript puts the constants of its library. Every worker writes the same bytes there as it starts. */
  constants: WORKERS_END,
  /** Where a program's code, shapes and strings go. The heap follows them. */
  image: WORKERS_END + 256,
  /** A block up to `small` is a multiple of 8, one up to `medium` a power of two, and a large one a multiple of `chunk`. */
  small: 256,
  medium: 65536,
  /** The free lists, one for each size of small and medium block. The first is unused. */
  classes: 41,
  chunk: 16384,
} as const;

/** With this many bytes of output waiting, `run` returns so that the host can take them. */
export const OUTPUT = { full: 32768 } as const;

/** Why `run` returned. */
export const STATUS = { finished: 0, budget: 1, input: 2, sleeping: 3, host: 4, idle: 5 } as const;

export const ERROR = {
  division: 1,
  unreachable: 2,
  memory: 3,
  steps: 4,
  deadlock: 5,
  integer: 6,
  boolean: 7,
  encoding: 8,
  /** Found by the checked build only. */
  heap: 9,
  readiness: 10,
  /** Values that are out of range. */
  index: 11,
  slice: 12,
  key: 13,
  negativeSize: 14,
  hugeSize: 15,
  codePoint: 16,
  digits: 17,
  /** Malformed input, like `integer`. */
  long: 18,
  float: 19,
  argument: 20,
  /** The program's own `fail`. */
  failure: 21,
} as const;

/** The transitions that the checked build reports, with their names in the paper where it has them. */
export const RULES = {
  cut: 'SCut',
  send: 'S⊗',
  recv: 'S⅋',
  close: 'S1',
  wait: 'S⊥',
  select: 'S⊕',
  case: 'S&',
  turn: 'S-',
  fwd: 'Sfwd',
  serve: 'S!',
  why: 'S?',
  call: 'Scall',
  ccut: 'SCutp',
  fork: 'SMixp',
  mix: 'SMix',
  jump: 'Sproc',
  yield: 'Sμ',
  sendty: 'S∃',
  recvty: 'S∀',
  let: 'Slet',
  read: 'Sread',
  affine: 'Saffine',
  use: 'Suse',
  discard: 'Sdiscard',
  cell: 'Scell',
  take: 'Stake',
  put: 'Sput',
  share: 'Sshare',
  sleep: 'Ssleep',
} as const;
