/** The input that an example suggests: the indented lines of comment after "Try it with this input:". */
export function inputOf(example: string): string {
  const lines = /^\/\/ Try it with this input:\r?\n((?:\/\/ {3}.*\r?\n)+)/m.exec(example)?.[1] ?? '';
  return lines.replace(/^\/\/ {3}/gm, '');
}
