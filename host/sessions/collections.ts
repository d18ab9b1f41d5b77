/** The items that a queue which never empties may have given out before it makes their room free. */
const MOST_SPENT = 1024;

/** A first-in, first-out queue. `Array.shift` takes time that grows with a long array. */
export class Queue<T> {
  private readonly items: (T | undefined)[] = [];
  private head = 0;
  size = 0;

  push(item: T): void {
    this.items[this.head + this.size++] = item;
  }

  shift(): T {
    const { items } = this;
    const item = items[this.head] as T;
    items[this.head++] = undefined;
    this.size--;
    if (this.head > MOST_SPENT && this.head > this.size) {
      items.splice(0, this.head);
      this.head = 0;
    } else if (this.size === 0) this.head = 0;
    return item;
  }
}

/** Things under small numbers, which the machine can hold. A number is used again once its thing is removed. */
export class Table<T> {
  private items: (T | undefined)[];
  private free: number[] = [];

  /** The numbers start at `first`. */
  constructor(private readonly first: number) {
    this.items = Array.from({ length: first });
  }

  /** Adds what `make` gives for the next free number. */
  add(make: (number: number) => T): T {
    const number = this.free.pop() ?? this.items.length;
    const item = make(number);
    this.items[number] = item;
    return item;
  }

  get(number: number): T {
    return this.items[number] as T;
  }

  remove(number: number): T {
    const item = this.get(number);
    this.items[number] = undefined;
    this.free.push(number);
    return item;
  }

  removeAll(): T[] {
    this.free = [];
    return this.items.splice(this.first).filter((item) => item !== undefined);
  }
}
