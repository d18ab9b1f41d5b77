import { type Group, ratio } from './report.ts';

const WIDTH = 720;
/** Where the names end, and where the scale starts and ends. The gaps leave room for a bar's figure. */
const [NAMES, LEFT, RIGHT] = [140, 190, 665];
const ROW = 18;
const HEADING = 36;

// The chart has its own background, since a page's theme may differ from the system's.
const STYLE = `svg { font: 13px system-ui, sans-serif; }
text { fill: #1f2328; } line { stroke: #1f2328; } .paper { fill: #fff; } .faster { fill: #0969da; } .slower { fill: #8c959f; }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3; } line { stroke: #e6edf3; } .paper { fill: #0d1117; } .faster { fill: #4493f8; } .slower { fill: #6e7681; }
}`;

type Scale = (ratio: number) => number;

/** A logarithmic scale, on which half the time and twice the time are equally far from 1. */
function scaleFor(ratios: readonly number[]): Scale {
  const low = Math.log(Math.min(0.5, ...ratios));
  const high = Math.log(Math.max(2, ...ratios));
  return (value) => Math.round(LEFT + ((Math.log(value) - low) / (high - low)) * (RIGHT - LEFT));
}

function drawGroup({ title, bars }: Group, top: number, scale: Scale): string[] {
  const even = scale(1);
  const shapes = bars.flatMap((bar, at) => {
    const y = top + 8 + at * ROW;
    const end = scale(bar.ratio);
    const [kind, figureAt, anchor] = bar.ratio < 1 ? ['faster', end - 6, 'end'] : ['slower', end + 6, 'start'];
    return [
      `<text x="${NAMES}" y="${y + 11}" text-anchor="end">${bar.label}</text>`,
      `<rect class="${kind}" x="${Math.min(even, end)}" y="${y}" width="${Math.abs(end - even)}" height="13"/>`,
      `<text x="${figureAt}" y="${y + 11}" text-anchor="${anchor}">${ratio(bar.ratio)}</text>`,
    ];
  });
  return [
    `<text x="16" y="${top}" font-weight="bold">${title}</text>`,
    ...shapes,
    `<line x1="${even}" x2="${even}" y1="${top + 6}" y2="${top + 6 + bars.length * ROW}"/>`,
  ];
}

/** An SVG with all the groups on one scale. */
export function drawChart(groups: readonly Group[]): string {
  const scale = scaleFor(groups.flatMap(({ bars }) => bars.map((bar) => bar.ratio)));
  const shapes: string[] = [];
  let top = 28;
  for (const group of groups) {
    shapes.push(...drawGroup(group, top, scale));
    top += group.bars.length * ROW + HEADING;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${top + 16}" viewBox="0 0 ${WIDTH} ${top + 16}" role="img">`,
    "<title>The time of samvm over its baseline's on each workload</title>",
    `<style>${STYLE}</style>`,
    '<rect class="paper" width="100%" height="100%" rx="6"/>',
    ...shapes,
    `<text x="16" y="${top}">samvm's time over the baseline's, on a logarithmic scale. Left of the line, samvm is faster.</text>`,
    '</svg>\n',
  ].join('\n');
}
