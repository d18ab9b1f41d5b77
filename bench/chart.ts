import { seconds } from './report.ts';

export interface Bar {
  readonly label: string;
  readonly seconds: number;
  readonly ours?: boolean;
  /** Whether the time is scaled up from a smaller input. */
  readonly scaled?: boolean;
}

const WIDTH = 720;
const LEFT = 160;
const LONGEST = 460;
const ROW = 22;
/** A bar that is more than this many times the next longest is cut short, so that the others stay readable. */
const OUTLIER = 2;

// The chart has its own background, since a page's theme may differ from the system's.
const STYLE = `svg { font: 13px system-ui, sans-serif; }
text { fill: #1f2328; } .paper { fill: #fff; } .ours { fill: #0969da; } .other { fill: #8c959f; }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3; } .paper { fill: #0d1117; } .ours { fill: #4493f8; } .other { fill: #6e7681; }
}`;

function drawGroup(name: string, bars: readonly Bar[], top: number): string[] {
  const [longest, next = longest] = bars.map((bar) => bar.seconds).sort((a, b) => b - a);
  const full = Math.min(longest, next * OUTLIER);
  const shapes = bars.flatMap((bar, at) => {
    const y = top + 10 + at * ROW;
    const width = Math.max(1, Math.round(Math.min(1, bar.seconds / full) * LONGEST));
    return [
      `<text x="${LEFT - 8}" y="${y + 13}" text-anchor="end">${bar.label}</text>`,
      `<rect class="${bar.ours ? 'ours' : 'other'}" x="${LEFT}" y="${y}" width="${width}" height="16" rx="2"/>`,
      ...(bar.seconds > full ? [`<path class="paper" d="M${LEFT + width - 36} ${y - 1}h7l-7 18h-7z"/>`] : []),
      `<text x="${LEFT + width + 6}" y="${y + 13}">${seconds(bar.seconds)}${bar.scaled ? ' †' : ''}</text>`,
    ];
  });
  return [`<text x="16" y="${top}" font-weight="bold">${name}</text>`, ...shapes];
}

/** An SVG with a group of bars for each workload, each group on its own scale. */
export function drawChart(groups: Readonly<Record<string, readonly Bar[]>>): string {
  const shapes: string[] = [];
  let top = 28;
  for (const [name, bars] of Object.entries(groups)) {
    shapes.push(...drawGroup(name, bars, top));
    top += bars.length * ROW + 34;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${top + 16}" viewBox="0 0 ${WIDTH} ${top + 16}" role="img">`,
    '<title>The time of samvm and its alternatives on each workload</title>',
    `<style>${STYLE}</style>`,
    '<rect class="paper" width="100%" height="100%" rx="6"/>',
    ...shapes,
    `<text x="16" y="${top}">Whole-process time: shorter is better. A broken bar is cut short. † Scaled from a smaller input.</text>`,
    '</svg>\n',
  ].join('\n');
}
