/** The words that can start a statement, by the form of what follows them. */
const WORDS = {
  bare: 'close wait affine use discard release drop empty unfold unreachable clltype',
  write: 'send pair cell put',
  read: 'recv take call',
  forward: 'fwd forward fwd!',
  provide: 'let let!',
  case: 'case',
  sendty: 'sendty',
  recvty: 'recvty',
  print: 'print println',
  sleep: 'sleep',
  scan: 'scan scanc',
  letc: 'letc',
  cut: 'cut ccut',
  par: 'par cpar',
  share: 'share sshare shareL shareR',
  if: 'if',
  for: 'for',
  continue: 'continue',
};

export const FORMS: ReadonlyMap<string, string> = new Map(
  Object.entries(WORDS).flatMap(([form, words]) => words.split(' ').map((word) => [word, form])),
);
