import { Console } from './console.ts';
import { byId } from './dom.ts';
import { Editor } from './editor.ts';
import { inputOf } from './example-input.ts';
import { EXAMPLES } from './examples.ts';
import { Jobs } from './jobs.ts';
import type { Built, Given, Job, Subject } from './messages.ts';
import { fragmentOf, sharedIn } from './share.ts';
import { Stepper } from './stepper/stepper.ts';

const FIRST_EXAMPLE = 'paper-write-bias.clls';
const TYPING_MILLISECONDS = 300;
const LARGEST_FILE = 16 * 2 ** 20;
const DRAFT = 'samvm-draft';

const examples = byId<HTMLSelectElement>('examples');
const input = byId<HTMLTextAreaElement>('input');
const args = byId<HTMLInputElement>('args');
const optimize = byId<HTMLInputElement>('optimize');
const formatButton = byId<HTMLButtonElement>('format');
const picker = byId<HTMLInputElement>('file');

const editor = new Editor(byId('editor'), onEdit);
const stepper = new Stepper((applied, next) => editor.mark(applied, next));
const runs = new Console();
const builds = new Jobs();
const saves = new Jobs();

let subject: Subject = { file: 'main.clls', text: '' };
let typing: ReturnType<typeof setTimeout> | undefined;

const given = (): Given => ({ input: input.value, args: args.value });

function announce(text: string): void {
  byId('notice').textContent = text;
}

/** Shows why something that the user asked for could not be done. */
function attempt(action: () => Promise<void>): Promise<void> {
  return action().catch((error: Error) => announce(error.message));
}

function build(jobs: Jobs, onBuilt: (built: Built) => void): void {
  jobs.start({ kind: 'build', subject, optimize: optimize.checked }, (reply) => {
    if (reply.kind === 'built') onBuilt(reply);
    if (reply.kind === 'failed')
      onBuilt({ kind: 'built', diagnostics: [], report: `${subject.file}: ${reply.message}` });
  });
}

/** Brings the errors, the listing and the stepper up to date. */
function refresh(): void {
  clearTimeout(typing);
  build(builds, ({ diagnostics, report, listing }) => {
    if ('bytecode' in subject) editor.show(listing ?? '');
    editor.showDiagnostics(diagnostics);
    byId('problems').textContent = report;
    byId('problems').classList.toggle('error', listing === undefined);
    byId('listing').textContent = listing ?? 'The program has errors.';
    if (listing === undefined) stepper.clear('The program has errors. Mend them to step through it.');
    else stepper.load(subject, given());
  });
}

function refreshSoon(): void {
  clearTimeout(typing);
  typing = setTimeout(refresh, TYPING_MILLISECONDS);
}

function onEdit(): void {
  subject = { file: subject.file, text: editor.text };
  examples.value = '';
  builds.stop();
  stepper.suspend();
  forgetLink();
  refreshSoon();
}

/** The address must not go on naming a program that the page no longer shows. */
function forgetLink(): void {
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
  announce('');
}

function open(opened: Subject, start: Partial<Given> = {}): void {
  const isSource = 'text' in opened;
  editor.show(isSource ? opened.text : '', isSource ? opened.file : undefined);
  subject = isSource ? { file: opened.file, text: editor.text } : opened;
  input.value = start.input ?? '';
  args.value = start.args ?? '';
  examples.value = isSource && EXAMPLES.get(opened.file) === opened.text ? opened.file : '';
  byId('file-name').textContent = isSource ? opened.file : `${opened.file} (bytecode, read-only)`;
  byId<HTMLButtonElement>('share').disabled = !isSource;
  formatButton.disabled = !isSource;
  optimize.disabled = !isSource;
  runs.clear();
  stepper.clear('Loading…');
  refresh();
}

function openExample(file: string): void {
  const text = EXAMPLES.get(file) ?? '';
  open({ file, text }, { input: inputOf(text) });
}

async function openFile(file: File): Promise<void> {
  if (file.size > LARGEST_FILE) throw new Error(`${file.name} is larger than the 16 MiB that the playground opens.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  forgetLink();
  if (/\.sambc$/i.test(file.name)) return open({ file: file.name, bytecode: bytes });
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  open({ file: file.name, text: new TextDecoder(encoding).decode(bytes) });
}

async function openLink(): Promise<void> {
  const shared = await sharedIn(location.hash);
  if (shared) open({ file: 'main.clls', text: shared.text }, shared);
}

/** A reload keeps what was typed. Where the browser refuses storage, the page only lacks that. */
function keepDraft(): void {
  try {
    const draft = JSON.parse(sessionStorage.getItem(DRAFT) ?? 'null');
    if (draft) open(draft.subject, draft);
    addEventListener('pagehide', () => {
      if ('text' in subject) sessionStorage.setItem(DRAFT, JSON.stringify({ subject, ...given() }));
    });
  } catch {}
}

function run(): void {
  const engine = byId<HTMLSelectElement>('engine').value as (Job & { kind: 'run' })['engine'];
  const count = byId<HTMLSelectElement>('workers').value;
  const workers = count === 'auto' ? count : Number(count);
  runs.run({ kind: 'run', subject, optimize: optimize.checked, ...given(), engine, workers });
}

function save(): void {
  build(saves, ({ bytecode }) => {
    if (!bytecode) return announce('The program has errors, so there is no bytecode to save.');
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([bytecode], { type: 'application/octet-stream' }));
    link.download = `${subject.file.replace(/\.\w+$/, '')}.sambc`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

async function share(): Promise<void> {
  history.replaceState(null, '', await fragmentOf({ text: editor.text, ...given() }));
  try {
    await navigator.clipboard.writeText(location.href);
    announce('The link is copied.');
  } catch {
    announce('The link is in the address bar.');
  }
}

function setUpTabs(): void {
  const tabs = [...document.querySelectorAll<HTMLElement>('[role=tab]')];
  const select = (chosen: HTMLElement): void => {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute('aria-controls') as string).hidden = tab !== chosen;
    }
    chosen.focus();
  };
  for (const [at, tab] of tabs.entries()) {
    tab.onclick = () => select(tab);
    tab.onkeydown = ({ key }) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (move) select(tabs[(at + move + tabs.length) % tabs.length]);
    };
  }
}

for (const file of EXAMPLES.keys()) examples.add(new Option(file.replace(/\.clls$/, ''), file));
examples.onchange = () => {
  forgetLink();
  openExample(examples.value);
};
input.oninput = refreshSoon;
args.oninput = refreshSoon;
optimize.onchange = refresh;
picker.onchange = () => {
  const [file] = picker.files ?? [];
  if (file) attempt(() => openFile(file));
  picker.value = '';
};
byId('open').onclick = () => picker.click();
formatButton.onclick = () => attempt(async () => announce((await editor.format()) ?? ''));
byId('run').onclick = run;
byId('save').onclick = save;
byId('share').onclick = () => attempt(share);
addEventListener('hashchange', () => attempt(openLink));
addEventListener('keydown', (event) => {
  if (!(event.ctrlKey || event.metaKey) || (event.key !== 'Enter' && event.key !== '.')) return;
  event.preventDefault();
  if (event.key === 'Enter') run();
  else runs.stop();
});
byId('editor').addEventListener('keydown', (event) => {
  if (!event.shiftKey || !event.altKey || event.code !== 'KeyF') return;
  event.preventDefault();
  formatButton.click();
});
setUpTabs();
openExample(FIRST_EXAMPLE);
keepDraft();
attempt(openLink);
