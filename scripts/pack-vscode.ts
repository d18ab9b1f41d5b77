import { writeFileSync } from 'node:fs';
import { packExtension, VSIX_NAME } from './vsix.ts';

writeFileSync(VSIX_NAME, await packExtension());
console.log(`Install it with: code --install-extension ${VSIX_NAME}`);
