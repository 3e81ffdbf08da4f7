#!/bin/sh
# Puts one OpenWrt router on its planned channels. README.txt explains the steps.
#
#   sh THIS check | apply | confirm | revert
#
# A plan is first on trial: its changes are in force but not stored, and /etc/config/meshplan says how to undo them.
# Confirming stores them, and keeps that record for `revert`. The record is there because upgrades keep /etc/config.
#
# shellcheck disable=SC2153 # the settings are filled in for each router
set -euf

# The router's settings go here.

CONFIG=${CONFIG:-/etc/config}
ROOT=${CONFIG%/etc/config}
SERVICES=${SERVICES:-$ROOT/etc/init.d}
# It names the timer of the trial, and like the timer it does not outlive a reboot.
PENDING=${PENDING:-$ROOT/tmp/meshplan.pending}
# OpenWrt runs the scripts in this folder at the next boot, before it starts the network.
UNDO=$ROOT/etc/uci-defaults/00-meshplan-undo
MINUTES=${MINUTES:-60}
DELAY=${DELAY:-2}
NEWLINE='
'

fail() {
  echo "meshplan: $*" >&2
  exit 1
}

warn() {
  echo "meshplan: warning: $*" >&2
}

value() {
  uci -q get "$1" || true
}

# The names of a package's sections of one type.
sections() {
  uci -q -X show "$1" | sed -n "s/^$1\.\([^.=]*\)=$2\$/\1/p"
}

count() {
  echo $#
}
