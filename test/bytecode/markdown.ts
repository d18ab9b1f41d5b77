const cellsOf = (line: string) =>
  line
    .split('|')
    .slice(1, -1)
    .map((cell) => cell.replaceAll('`', '').trim());

/** The rows, without backticks, of all the tables whose first columns have these headings. */
export function tableRows(page: string, ...headings: string[]): string[][] {
  return (page.match(/(^\|.*\n)+/gm) ?? []).flatMap((table) => {
    const [head, , ...rows] = table.trimEnd().split('\n').map(cellsOf);
    return headings.every((heading, at) => head[at] === heading) ? rows : [];
  });
}

export function codeBlocks(page: string): { info: string; text: string }[] {
  return [...page.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, info, text]) => ({ info, text }));
}
