// For compiled code, which has its own copy of the quickest paths.
export { awaitCell, passOn } from './cells';
// For the host.
export { allocateBlock, allocatePinned, freeBlock, liveBytes, peakBytes, refill } from './heap';
export { awaitInput, inputSpace, supplyInput } from './input';
export { freePort } from './links';
export { newHandle, nextRequest } from './mailbox';
export { nextProcess } from './next-process';
export { release } from './objects';
export { flush } from './output';
export { awaitPort, deliver, newPort, nextPort, throttle } from './ports';
export { answer, ask, moveEndpoint } from './requests';
export { attach, run, start } from './scheduler';
export { sleep, wakeTime } from './sleepers';
export { failAt } from './state';
export { spawn } from './tasks';
export { valueInstruction } from './value-instructions';
export * from './values';
