# shellcheck shell=bash
# Shared by the scripts: the project's root, the pinned tools' folder, and small helpers.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/meshplan-tools
export MESHPLAN=${CARGO_TARGET_DIR:-$ROOT/target}/release/meshplan
export PATH=$TOOLS/bin:$TOOLS/venv/bin:$ROOT/node_modules/.bin:$PATH

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs requirements files into the tools' own Python environment.
pip_install() {
  if [ ! -x "$TOOLS/venv/bin/pip" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    python3 -m venv "$TOOLS/venv"
    hash -r
  fi
  "$TOOLS/venv/bin/pip" install --quiet --disable-pip-version-check "${@/#/--requirement=}"
}

build() {
  "$ROOT/scripts/install-build-deps"
  cargo build --release --locked --manifest-path "$ROOT/Cargo.toml"
}
