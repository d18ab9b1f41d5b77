// What the service says about source. All of it is plain data, so it can cross to a page from its worker.

/** Both count from 0. Characters are UTF-16 units, and a line ends with LF, CRLF or CR. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

export interface Range {
  readonly start: Position;
  readonly end: Position;
}

export interface Location {
  /** The real path. */
  readonly file: string;
  readonly range: Range;
}

export interface Edit extends Location {
  readonly text: string;
}

export interface Problem extends Location {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  readonly related?: Location & { readonly message: string };
}

/** A protocol as a state machine. A state is known by its place in `states`, and the first is where it starts. */
export interface Diagram {
  readonly states: readonly DiagramState[];
  readonly transitions: readonly { readonly from: number; readonly to: number; readonly label: string }[];
  readonly present: number;
}

export interface DiagramState {
  /** A state is `cut off` if it stands for all that the diagram has no room for. */
  readonly kind: 'writes' | 'reads' | 'finished' | 'cut off';
  /** The program's name for what is left of the protocol, if it has one. */
  readonly name?: string;
}

export interface Description {
  readonly code: string;
  /** Paragraphs, with code in backticks. */
  readonly notes: readonly string[];
}

export interface Hover extends Description {
  readonly range: Range;
  readonly diagram?: Diagram;
}

export interface InlayHint {
  readonly position: Position;
  readonly text: string;
  /** A type follows a name, and an action stands before a statement. */
  readonly kind: 'type' | 'action';
}

export interface Completion {
  readonly label: string;
  readonly kind: 'action' | 'label' | 'local' | 'type' | 'process' | 'function' | 'module' | 'keyword';
  /** What to write if not the label. `${1:x}` is a place for the user to fill, and a tab is a level of indentation. */
  readonly snippet?: string;
  readonly detail?: string;
  readonly documentation?: string;
}

export interface Completions {
  /** What a completion replaces. */
  readonly range: Range;
  /** The likeliest first. */
  readonly items: readonly Completion[];
}

export interface SignatureHelp extends Description {
  /** Where each parameter starts and ends in `code`. */
  readonly parameters: readonly (readonly [number, number])[];
  readonly active: number;
}

/** A definition, as the outline of its file lists it. */
export interface Outlined extends Location {
  readonly name: string;
  readonly kind: 'type' | 'process' | 'function';
  readonly detail: string;
  readonly nameRange: Range;
}

export interface CodeAction {
  readonly title: string;
  /** A `fix` mends an error. */
  readonly kind: 'fix' | 'write';
  readonly edits: readonly Edit[];
}

/** Why a request cannot be carried out. */
export interface Refusal {
  readonly refusal: string;
}
