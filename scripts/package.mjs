// Packs the built extension: node scripts/package.mjs [OUT.vsix]
import { packExtension } from './workbench/pack.mjs';

await packExtension(process.argv[2]);
