import { TYPE } from './value-layout.ts';

/** What a descriptor needs to know of a value type. */
export interface DescribedType {
  readonly kind: keyof typeof TYPE;
  readonly parts: readonly DescribedType[];
}

/** Collects the descriptors of a program's compound types. value-layout.ts explains them, and type words. */
export class TypeDescriptors {
  /** What goes into memory at `GLOBAL.types`. */
  readonly words: number[] = [];
  hasMaps = false;
  private readonly byObject = new Map<DescribedType, number>();
  private readonly byContent = new Map<string, number>();

  /** The type word. Equal types have the same one. */
  wordOf(type: DescribedType): number {
    if (type.parts.length === 0) return TYPE[type.kind];
    let word = this.byObject.get(type);
    if (word === undefined) {
      word = this.describe(
        type.kind,
        type.parts.map((part) => this.wordOf(part)),
      );
      this.byObject.set(type, word);
    }
    return word;
  }

  private describe(kind: DescribedType['kind'], parts: readonly number[]): number {
    const content = `${kind} ${parts}`;
    let word = this.byContent.get(content);
    if (word === undefined) {
      word = TYPE[kind] | (this.words.length << 8);
      this.words.push(parts.length, ...parts);
      this.hasMaps ||= kind === 'map';
      this.byContent.set(content, word);
    }
    return word;
  }
}
