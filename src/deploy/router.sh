#!/bin/sh
# Puts one OpenWrt router on its planned channels. README.txt explains the steps.
#
#   sh THIS check | apply | confirm | revert
#
# shellcheck disable=SC2153 # the settings are filled in for each router
set -euf

# The router's settings go here.

STATE=${STATE:-/etc/meshplan}
# Like unconfirmed changes, it does not outlive a reboot.
PENDING=${PENDING:-/tmp/meshplan.pending}
CONFIG=${CONFIG:-/etc/config}
SERVICES=${SERVICES:-/etc/init.d}
PACKAGES='wireless network sqm gluon meshplan'

fail() {
  echo "meshplan: $*" >&2
  exit 1
}

value() {
  uci -q get "$1" || true
}

# The names of the wireless sections of one type.
sections() {
  uci -X show wireless | sed -n "s/^wireless\.\([^.=]*\)=$1\$/\1/p"
}

# Older releases have hwmode in place of band.
band_of() {
  case $(value "wireless.$1.band")$(value "wireless.$1.hwmode") in
  5g* | 11a* | 11na) echo 5g ;;
  2g* | 11b* | 11g* | 11ng) echo 2g ;;
  esac
}

# The router's name for the radio with this band and rank.
device_of() {
  for device in $(sections wifi-device); do
    [ "$(band_of "$device")" != "$1" ] || echo "$device"
  done | sed -n "$2p"
}

# The network of a radio's mesh interface; nothing if it has none.
mesh_network_of() {
  for interface in $(sections wifi-iface); do
    case $(value "wireless.$interface.device"):$(value "wireless.$interface.mode") in
    "$1:mesh" | "$1:adhoc") value "wireless.$interface.network" ;;
    esac
  done | sed -n 1p
}

# A radio keeps its generation of Wi-Fi.
mode_for() {
  generation=$(value "wireless.$1.htmode" | sed -n 's/^\(VHT\|HE\|EHT\).*/\1/p')
  [ -n "$generation" ] || [ "$2" -le 40 ] || fail "$1 is not set to 802.11ac or later, which $2 MHz needs"
  echo "${generation:-HT}$2"
}

lines() {
  echo "$1" | sed '/^$/d'
}

check() {
  lines "$RADIOS" | while read -r band rank channel width; do
    device=$(device_of "$band" "$rank")
    [ -n "$device" ] || fail "the plan needs $rank radio(s) in band $band, which this router lacks"
    mode=$(mode_for "$device" "$width")
    [ -n "$(mesh_network_of "$device")" ] || fail "$device has no mesh interface"
    echo "$device: channel $(value "wireless.$device.channel") $(value "wireless.$device.htmode") -> $channel $mode"
  done
}

# Sets a UCI value or section, and notes what was there, unless an earlier run has.
change() {
  grep -q "^$1=" "$STATE/undo" || echo "$1=$(value "$1")" >>"$STATE/undo"
  uci set "$1=$2"
}

set_radios() {
  lines "$RADIOS" | while read -r band rank channel width; do
    device=$(device_of "$band" "$rank")
    change "wireless.$device.htmode" "$(mode_for "$device" "$width")"
    change "wireless.$device.channel" "$channel"
    change "wireless.$device.country" "$COUNTRY"
  done
  # Gluon would otherwise reset the channels at its next upgrade.
  [ -z "$(value gluon.wireless)" ] || change gluon.wireless.preserve_channels 1
}

set_limits() {
  [ "$UPLINK_KBIT$DOWNLINK_KBIT" != 00 ] || return 0
  if [ ! -x "$SERVICES/sqm" ]; then
    echo "meshplan: sqm-scripts is not installed, so the rate limits are not in force" >&2
    return 0
  fi
  change sqm.meshplan queue
  # On the users' side, SQM's download is what they send.
  for option in enabled=1 "interface=$CLIENTS" "download=$UPLINK_KBIT" "upload=$DOWNLINK_KBIT" qdisc=cake script=piece_of_cake.qos; do
    uci set "sqm.meshplan.$option"
  done
}

# The hops and routes of an earlier plan.
drop_next_hops() {
  for section in $({ uci -q show meshplan; uci -q show network; } | sed -n 's/^\([a-z]*\.meshplan_hop[0-9]*\)=.*/\1/p'); do
    uci delete "$section"
  done
}

set_next_hops() {
  touch "$CONFIG/meshplan"
  drop_next_hops
  number=0
  lines "$NEXT_HOPS" | while read -r destination neighbour radio kbit target address; do
    number=$((number + 1))
    via=cable
    if [ "$radio" != cable ]; then
      # shellcheck disable=SC2046 # the line's first two words are the arguments
      via=$(device_of $(lines "$RADIOS" | sed -n "$((radio + 1))p"))
    fi
    change "meshplan.meshplan_hop$number" next_hop
    for option in "destination=$destination" "neighbour=$neighbour" "via=$via" "kbit=$kbit"; do
      uci set "meshplan.meshplan_hop$number.$option"
    done
    [ "${ROUTES:-no}" = yes ] || continue
    if [ "$target" = - ] || [ "$address" = - ] || [ "$via" = cable ]; then
      echo "meshplan: no static route to $destination through $neighbour: it needs a radio link and both addresses" >&2
      continue
    fi
    change "network.meshplan_hop$number" route
    for option in "interface=$(mesh_network_of "$via")" "target=$target" "gateway=$address" onlink=1; do
      uci set "network.meshplan_hop$number.$option"
    done
  done
}

# In the background and a little later, since it may cut the connection that this script came through.
reload() {
  (
    trap '' HUP
    sleep "${DELAY:-2}"
    "$SERVICES/network" reload
    [ ! -x "$SERVICES/sqm" ] || "$SERVICES/sqm" restart
  ) </dev/null >/dev/null 2>&1 &
}

commit() {
  for package in $PACKAGES; do
    [ ! -f "$CONFIG/$package" ] || uci commit "$package"
  done
}

apply() {
  check
  mkdir -p "$STATE"
  touch "$STATE/undo"
  set_radios
  set_limits
  set_next_hops
  echo $$ >"$PENDING"
  (
    trap '' HUP
    sleep $((${MINUTES:-60} * 60 + ${DELAY:-2}))
    [ "$(cat "$PENDING")" != $$ ] || drop_unconfirmed
  ) </dev/null >/dev/null 2>&1 &
  reload
  echo "applied; without 'confirm' it is undone in ${MINUTES:-60} minutes"
}

drop_unconfirmed() {
  for package in $PACKAGES; do
    uci -q revert "$package" || true
  done
  rm -f "$PENDING"
  reload
}

confirm() {
  [ -f "$PENDING" ] || fail "nothing is waiting to be confirmed; it may have been undone"
  commit
  rm -f "$PENDING"
  echo confirmed
}

revert() {
  [ -f "$STATE/undo" ] || fail "nothing has been applied here"
  while IFS='=' read -r key old; do
    if [ -n "$old" ]; then uci set "$key=$old"; else uci -q delete "$key" || true; fi
  done <"$STATE/undo"
  commit
  rm -f "$STATE/undo" "$PENDING"
  reload
  echo reverted
}

case ${1:-} in
check | apply | confirm | revert) "$1" ;;
*) fail "say check, apply, confirm or revert" ;;
esac
