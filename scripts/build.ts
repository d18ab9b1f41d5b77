import { bundle, bundleHelper } from './bundle.ts';
import { generate } from './generate.ts';

await generate();
await bundleHelper();
await bundle();
