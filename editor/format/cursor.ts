import { builders } from 'prettier/doc';
import {
  type Doc,
  type Gap,
  printFirstGap,
  printGap,
  printLastGap,
  readGap,
  type Separator,
  verbatim,
} from './comments.ts';

const { hardline, line, softline } = builders;

const NOTHING: Separator = { doc: '', mayBreak: false, keepsBlankLine: false };
const SPACE: Separator = { doc: ' ', mayBreak: false, keepsBlankLine: false };
const SOFTLINE: Separator = { doc: softline, mayBreak: true, keepsBlankLine: false };
const LINE: Separator = { doc: line, mayBreak: true, keepsBlankLine: false };
const STEP: Separator = { doc: line, mayBreak: true, keepsBlankLine: true };
const NEWLINE: Separator = { doc: hardline, mayBreak: true, keepsBlankLine: true };

/** Enough of the text after a gap to tell `else` from a name. */
const LOOKAHEAD = 5;

/**
 * Moves through the source in step with the printer, which asks for each token and each gap in the order of the text.
 * A token can only be printed by passing it here, so none can be lost, added or moved, and no comment either.
 */
export class Cursor {
  /** The columns that all that was passed would take on one line, without comments. */
  width = 0;
  /** The sum, over the places where a line may end, of the brackets around them. It foretells the indentation. */
  nesting = 0;
  private depth = 0;
  private offset = 0;
  private previous = '';

  constructor(private readonly text: string) {}

  /** Passes a token. Nothing is put between it and the last one, unless one of the gaps below was asked for. */
  token(text: string): Doc {
    const before = this.text.startsWith(text, this.offset) ? '' : this.gap(NOTHING);
    if (!this.text.startsWith(text, this.offset)) {
      throw new Error(`the formatter expected \`${text}\` at offset ${this.offset}`);
    }
    this.offset += text.length;
    this.width += text.length;
    this.previous = text;
    if ('([{'.includes(text)) this.depth++;
    if (')]}'.includes(text)) this.depth--;
    return before === '' ? verbatim(text) : [before, verbatim(text)];
  }

  /** A token with a space after it. */
  word(text: string): Doc {
    return [this.token(text), this.space()];
  }

  /** A token with a space on each side. */
  infix(text: string): Doc {
    return [this.space(), this.token(text), this.space()];
  }

  space(): Doc {
    return this.gap(SPACE);
  }

  /** A line end if the group around it is broken, and otherwise nothing. */
  softline(): Doc {
    return this.gap(SOFTLINE);
  }

  /** A line end if the group around it is broken, and otherwise a space. */
  line(): Doc {
    return this.gap(LINE);
  }

  /** A `line` between two steps or arms, which keeps a blank line. */
  step(): Doc {
    return this.gap(STEP);
  }

  /** A line end, which keeps a blank line. */
  newline(): Doc {
    return this.gap(NEWLINE);
  }

  startOfFile(): Doc {
    return printFirstGap(this.pass());
  }

  endOfFile(): Doc {
    const isAll = this.offset === 0;
    return printLastGap(this.pass(), isAll);
  }

  /** Whether a `//` comment comes next, on the line of the last token. */
  isBeforeRemark(): boolean {
    const [first] = readGap(this.text, this.offset).comments;
    return first?.lineEndsBefore === 0 && first.text.startsWith('//');
  }

  isBeforeLineEnd(): boolean {
    return readGap(this.text, this.offset).lineEnds > 0;
  }

  private pass(): Gap {
    const gap = readGap(this.text, this.offset);
    this.offset = gap.end;
    return gap;
  }

  private gap(separator: Separator): Doc {
    const gap = this.pass();
    if (separator !== NOTHING && separator !== SOFTLINE) this.width++;
    if (separator.mayBreak) this.nesting += this.depth;
    return printGap(gap, separator, this.previous, this.text.slice(gap.end, gap.end + LOOKAHEAD));
  }
}
