import { allocate, free } from './heap';

// For compiled code, which has its own copy of the quickest paths.
export { awaitCell, passOn } from './cells';
// For the host.
export { liveBytes, peakBytes, refill } from './heap';
export { awaitInput, inputSpace, scan, supplyInput } from './input';
export { freePort } from './links';
export { nextProcess } from './next-process';
export { release } from './objects';
export { flush, printInt, printString } from './output';
export { awaitPort, deliver, newPort, nextPort, throttle } from './ports';
export { answer, ask, nextRequest } from './requests';
export { attach, run, start } from './scheduler';
export { sleep, wakeTime } from './sleepers';
export { failAt } from './state';
export { compare, concat, newString, ord, showBool, showInt } from './strings';
export { spawn } from './tasks';

export function allocateBlock(size: u32): u32 {
  return allocate(size);
}

export function freeBlock(block: u32, size: u32): void {
  free(block, size);
}
