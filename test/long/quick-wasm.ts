/** Makes WebAssembly cheaper for a process that runs many small programs, one after another. */
export function makeWasmQuick() {
  const { Memory, Module, Instance } = WebAssembly;
  const used = new Map<number, WebAssembly.Memory>();

  /** Reserving a memory is slow, and makes V8 collect all its garbage. One that has not grown is cleared and used again. */
  function reusedMemory(descriptor: WebAssembly.MemoryDescriptor) {
    if (descriptor.shared) return new Memory(descriptor);
    const old = used.get(descriptor.initial);
    const memory = old?.buffer.byteLength === descriptor.initial * 2 ** 16 ? old : new Memory(descriptor);
    new Uint8Array(memory.buffer).fill(0);
    used.set(descriptor.initial, memory);
    return memory;
  }

  /**
   * An instance is old from the start, so all that its imports lead to would survive every young collection, the whole
   * compiled program included. It gets functions that only lead to those of the latest run.
   */
  let latest: WebAssembly.ModuleImports;
  function instantiate(module: WebAssembly.Module, imports: WebAssembly.Imports) {
    if (!imports.host) return new Instance(module, imports);
    latest = imports.host;
    return new Instance(module, { ...imports, host: Object.fromEntries(Object.keys(latest).map(relay)) });
  }
  const relay = (name: string) => [
    name,
    (...args: number[]) => (latest[name] as (...args: number[]) => unknown)(...args),
  ];

  Object.assign(WebAssembly, {
    Memory: reusedMemory,
    // For a small module, the trip to another thread takes longer than the work.
    compile: async (bytes: BufferSource) => new Module(bytes),
    instantiate: async (module: WebAssembly.Module, imports: WebAssembly.Imports) => instantiate(module, imports),
  });
}
