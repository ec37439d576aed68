#!/usr/bin/env bash
# Installs a VS Code workbench that runs in a browser (code-server 4.100.3, which
# is VS Code 1.100.3 and the last release for Node 20), from npm alone.
#
# Usage: install-code-server.sh TARGET_DIR
# Result: TARGET_DIR/bin/code-server. Running it again does nothing.
set -euo pipefail

readonly VERSION=4.100.3
readonly NODE_MAJOR=20

die() { echo "install-code-server: $*" >&2; exit 1; }

[ $# -eq 1 ] && [ -n "$1" ] || die "usage: $0 TARGET_DIR"

mkdir -p -- "$1"
target=$(cd -- "$1" && pwd)
readonly target
readonly app=$target/code-server-$VERSION
readonly stamp=$app/.installed

# `npm start` passes its own settings on, among them the folder to install into.
unset npm_config_local_prefix npm_config_global

if [ ! -f "$stamp" ]; then
  missing=()
  for tool in g++ make python3; do
    command -v "$tool" >/dev/null || missing+=("$tool")
  done
  [ ${#missing[@]} -eq 0 ] || die "code-server's native modules need these programs: ${missing[*]}"

  echo "Installing code-server $VERSION into $target (about a minute, 315 MB, only once)."
  rm -rf -- "$app" # what an interrupted run left
  mkdir -p -- "$app"

  # If the installed Node is another version, code-server gets its own Node, which builds and runs it.
  if [ "$(node -p 'process.versions.node.split(".")[0]')" != "$NODE_MAJOR" ]; then
    npm install --prefix "$app/runtime" --no-audit --no-fund --loglevel=error --ignore-scripts \
      "node-$(node -p 'process.platform + "-" + process.arch')@$NODE_MAJOR"
    own=$(echo "$app"/runtime/node_modules/node-*)
    ln -s "$own/bin/node" "$app/node"
    export PATH=$own/bin:$PATH npm_config_nodedir=$own
  fi

  cd "$app"
  tarball=$(npm pack --loglevel=error "code-server@$VERSION")
  tar -xzf "$tarball" --strip-components=1 --no-same-owner
  rm -- "$tarball"

  # Three dependency trees, each with its own npm-shrinkwrap.json. Install
  # scripts stay off: those of ripgrep, argon2 and kerberos download binaries.
  for dir in . lib/vscode lib/vscode/extensions; do
    (cd "$dir" && npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error)
  done

  # Compile the native modules the server loads. kerberos (proxy sign-in) is not needed.
  export JOBS=${JOBS:-2}
  npm_config_build_from_source=true npm rebuild --loglevel=error argon2
  cd lib/vscode
  npm rebuild --loglevel=error @vscode/spdlog native-watchdog
  # Only node-pty's build step: its postinstall calls npx, just to write an IDE helper file.
  npm explore node-pty -- node-gyp rebuild --loglevel=error >/dev/null

  # What the skipped install scripts would have done.
  ln -sfn node_modules node_modules.asar
  ln -sfn code-linux.sh bin/remote-cli/code-server
  ln -sfn browser-linux.sh bin/helpers/browser.sh

  # Fail here, rather than in the middle of a session, if one of them does not load.
  node -e 'for (const m of ["argon2", "@vscode/spdlog", "native-watchdog", "node-pty", "@parcel/watcher"]) require(m)' --input-type=commonjs
  touch "$stamp"
fi

if ripgrep=$(command -v rg); then
  mkdir -p "$app/lib/vscode/node_modules/@vscode/ripgrep/bin"
  ln -sfn "$ripgrep" "$app/lib/vscode/node_modules/@vscode/ripgrep/bin/rg"
else
  echo "install-code-server: ripgrep (rg) is not installed, so the workbench cannot search files." >&2
fi

node=node
[ ! -e "$app/node" ] || node=$app/node
mkdir -p "$target/bin"
printf '#!/usr/bin/env bash\nexec %q %q "$@"\n' "$node" "$app/out/node/entry.js" >"$target/bin/code-server.$$"
chmod +x "$target/bin/code-server.$$"
mv -f "$target/bin/code-server.$$" "$target/bin/code-server"
