// Makes `npm install --global GIT_URL` work. npm prepares its temporary clone with a second `npm install`, which
// inherits --global and so leaves a link to that clone where the package belongs. The clone is then deleted.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { _PACOTE_NO_PREPARE_: preparingClone, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;

if (preparingClone && prefix) {
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  const clone = realpathSync(join(import.meta.dirname, '..'));
  if (existsSync(place) && lstatSync(place).isSymbolicLink() && realpathSync(place) === clone) {
    unlinkSync(place);
    mkdirSync(place);
  }
}
