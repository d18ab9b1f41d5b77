import { allocate, free } from './heap';

// For the host.
export { liveBytes, peakBytes } from './heap';
export { inputSpace, supplyInput } from './input';
export { flush } from './output';
export { answer, nextRequest } from './requests';
export { attach, run, start } from './scheduler';
export { wakeTime } from './sleepers';
export { newString } from './strings';

// For compiled code, which has its own copy of the quickest paths.
export { awaitCell, newCell, passOn } from './cells';
export { refill } from './heap';
export { awaitInput, scan } from './input';
export { nextProcess } from './next-process';
export { release } from './objects';
export { printInt, printString } from './output';
export { awaitPort, deliver, newPort, nextPort } from './ports';
export { ask } from './requests';
export { sleep } from './sleepers';
export { failAt } from './state';
export { compare, concat, ord, showBool, showInt } from './strings';
export { spawn } from './tasks';

export function allocateBlock(size: u32): u32 {
  return allocate(size);
}

export function freeBlock(block: u32, size: u32): void {
  free(block, size);
}
