// Every workload, with its sizes and their right answers. The program is the file of its name in this folder.

/** What a workload is there for. The first five are timed against a baseline in C or Go. */
export const SETS = ['c', 'data', 'handlers', 'actors', 'go', 'workers', 'other'] as const;
export type SetName = (typeof SETS)[number];

/** The number that a program reads, and what it prints without the last line end. */
export type Sized = readonly [size: number, answer: number | string];

export interface Extras {
  /** The file's name, if it is another workload's. */
  readonly program?: string;
  /** Whether the input is a generated text, whose number of lines is the size. */
  readonly readsText?: boolean;
  /** A tenth of the work of the largest size, where the work is linear in the size. */
  readonly tenth?: Sized;
  /** A size that is long enough to be worth several workers. */
  readonly large?: Sized;
}

type Row = readonly [name: string, set: SetName, full: Sized, small: Sized, extras?: Extras];

export const TABLE: readonly Row[] = [
  ['pingpong', 'c', [250_000_000, 55141], [1000, 64330], { tenth: [25_000_000, 35428] }],
  ['sieve', 'c', [32_000, 376127], [100, 541]],
  ['pipeline', 'c', [6_000_000, 918733], [1000, 8541], { tenth: [600_000, 797617] }],
  ['trees', 'c', [28, 742419], [8, 310889]],
  ['servers', 'c', [28, 21752], [8, 23830]],
  ['forkjoin', 'c', [44, 701408733], [15, 610]],
  ['countdown', 'c', [1_000_000_000, 1614584576], [1000, -541234676]],
  ['dollars', 'c', [55_000, 1512527500], [50, 1275]],
  ['tak', 'c', [11, 22], [3, 6]],
  ['combinators', 'c', [1_000_000_000, -2021479424], [1000, -1289315632]],
  ['askers', 'c', [110_000, 544815056], [300, 8275]],

  ['data/n-body', 'data', [10_000_000, '-0.169075164\n-0.169077842'], [1000, '-0.169075164\n-0.169087605']],
  ['data/spectral-norm', 'data', [4000, '1.274224153'], [100, '1.274219991']],
  ['data/fannkuch-redux', 'data', [11, '556355\nPfannkuchen(11) = 51'], [7, '228\nPfannkuchen(7) = 16']],
  ['data/sort', 'data', [10_000_000, -238964782], [1000, 1577514904]],
  ['data/word-count', 'data', [1_300_000, '50000 ri 371705'], [200, '1303 ulcw 64'], { readsText: true }],

  // These sizes and answers are the published ones of effect-handlers-bench.
  ['handlers/countdown', 'handlers', [200_000_000, 0], [5, 0]],
  ['handlers/iterator', 'handlers', [40_000_000, 800000020000000], [5, 15]],
  ['handlers/generator', 'handlers', [25, 67108837], [5, 57]],
  ['handlers/parsing_dollars', 'handlers', [20_000, 200010000], [10, 55], { program: 'dollars' }],
  ['handlers/handler_sieve', 'handlers', [60_000, 171848738], [10, 17], { program: 'askers' }],
  ['handlers/nqueens', 'handlers', [12, 14200], [5, 10]],
  ['handlers/triples', 'handlers', [300, 460212934], [10, 779312]],

  ['actors/skynet', 'actors', [1_000_000, 499999500000], [1000, 499500]],
  ['actors/ping-pong', 'actors', [4_000_000, 4_000_000], [1000, 1000]],
  ['actors/counting', 'actors', [20_000_000, 20_000_000], [1000, 1000]],
  ['actors/fork-join', 'actors', [200_000, 5999280], [200, 6000]],
  ['actors/chameneos', 'actors', [2_000_000, 4_000_000], [500, 1000]],
  ['actors/bounded-buffer', 'actors', [100_000, -1153562672], [60, 943509112]],
  ['actors/philosophers', 'actors', [1_000_000, 20_000_000], [1000, 20_000]],
  ['actors/banking', 'actors', [2_000_000, -1483629046], [3000, -1832225930]],

  ['skynet', 'go', [10_000_000, -2014260032], [1000, 499500]],
  ['threads', 'go', [200_000, 16095], [200, 20000], { large: [2_000_000, 29908], tenth: [200_000, 16095] }],
  ['cells', 'go', [30_000_000, 5100], [30_000, 300000], { tenth: [3_000_000, 510] }],

  ['pool', 'workers', [600_000, 132554716], [200, 1993131144]],
  ['stages', 'workers', [150_000, -1620340364], [200, -1366664342]],

  ['search-tree', 'other', [2_000_000, 633786], [1000, 11129]],
  ['queue', 'other', [20_000_000, 991502], [3000, 764098], { tenth: [2_000_000, 965076] }],
  ['objects', 'other', [60_000_000, 833018], [1000, 872424], { tenth: [6_000_000, 697190] }],
  ['forwarding', 'other', [150_000, 204712], [20, 97430], { tenth: [15_000, 805649] }],
  ['church', 'other', [21, 60663], [8, 23830]],
  ['lazy', 'other', [50_000, 251550], [120, 283912], { tenth: [5000, 9917] }],
  ['uneven', 'other', [1000, 208817], [2, 730384], { large: [5000, 134109] }],
];
