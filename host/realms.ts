// A value may come from another realm, such as a frame, jsdom or Jest's sandbox. Each has classes of its own, so
// `instanceof` fails there.

/** The name of a built-in object's class, such as `Map`. */
export const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

export const isBytes = (value: unknown): value is Uint8Array => classOf(value) === 'Uint8Array';

export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function';
}

/** The message of whatever was thrown. */
export const messageOf = (error: unknown): string => String((error as Error | undefined)?.message ?? error);
