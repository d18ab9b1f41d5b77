import { bundle } from './bundle.ts';
import { generate } from './generate.ts';

await generate();
await bundle();
