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

# Starts a server on a free loopback port until the script ends, and sets SERVER to its HOST:PORT.
start_server() {
  local log
  log=$(mktemp)
  "$MESHPLAN" serve --listen 127.0.0.1:0 "$@" 2>"$log" &
  # shellcheck disable=SC2064 # the process id is wanted now, not when the trap fires
  trap "kill $! 2>/dev/null; rm -f '$log'" EXIT
  for _ in $(seq 100); do
    SERVER=$(grep listening "$log" | grep -oE '127\.0\.0\.1:[0-9]+' | head -n 1) && return
    sleep 0.1
  done
  cat "$log" >&2
  return 1
}
