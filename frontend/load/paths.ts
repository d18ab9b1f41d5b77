/** Gives the path of a file with every link followed. If there is no such file, it gives `undefined` or throws. */
export type RealPath = (path: string) => string | undefined | Promise<string | undefined>;

export interface Location {
  /** What messages call the file, and what the resolver is asked for. */
  readonly name: string;
  /** The same for all the paths that lead to one file, and the base of that file's includes. */
  readonly real: string;
}

const isAbsolute = (path: string): boolean => /^([\\/]|[a-z]+:)/i.test(path);

/** The parts of `path` as seen from the folder of `file`. */
function partsOf(file: string, path: string): string[] {
  return [...(isAbsolute(path) ? [] : file.split(/[\\/]/).slice(0, -1)), ...path.split(/[\\/]/)];
}

/** `path` as seen from the folder of `file`, by the text alone, with `/` between its parts. */
function joinPath(file: string, path: string): string {
  const parts: string[] = [];
  for (const part of partsOf(file, path)) {
    if (part === '..' && !['..', '', undefined].includes(parts.at(-1))) parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/** Finds files as the file system does. Without a `realPath`, there are no links. */
export class Paths {
  private readonly known = new Map<string, ReturnType<RealPath>>();

  constructor(private readonly realPath: RealPath = (path) => joinPath('', path)) {}

  async ofMain(name: string): Promise<Location> {
    return { name, real: (await this.real(name)) ?? joinPath('', name) };
  }

  /**
   * Where `path` leads from a file. The result keeps the name that the text suggests, unless a link makes that another
   * file. It `ignoresLinks` if only the text leads to a file at all.
   */
  async from(file: Location, path: string): Promise<Location & { ignoresLinks: boolean }> {
    const name = joinPath(file.name, path);
    const byText = await this.real(name);
    const real = (await this.real(partsOf(file.real, path).join('/'))) ?? (await this.real(joinPath(file.real, path)));
    if (real === undefined) return { name, real: byText ?? name, ignoresLinks: byText !== undefined };
    return { name: real === byText ? name : real, real, ignoresLinks: false };
  }

  private real(path: string): ReturnType<RealPath> {
    if (!this.known.has(path)) this.known.set(path, this.ask(path));
    return this.known.get(path);
  }

  private async ask(path: string): Promise<string | undefined> {
    try {
      return (await this.realPath(path)) ?? undefined;
    } catch {
      // If the file is wanted, the resolver says what is wrong with it.
      return undefined;
    }
  }
}
