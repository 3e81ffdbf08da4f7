# ---- The router's radios.

# Older releases have hwmode in place of band.
band_of() {
  case $(value "wireless.$1.band")$(value "wireless.$1.hwmode") in
  5g* | 11a* | 11na) echo 5g ;;
  2g* | 11b* | 11g* | 11ng) echo 2g ;;
  esac
}

channel_of() {
  value "wireless.$1.channel"
}

is_enabled() {
  case $(value "wireless.$1.disabled") in
  1 | on | true | yes | enabled) return 1 ;;
  esac
}

devices_in() {
  for it in $(sections wireless wifi-device); do
    if [ "$(band_of "$it")" = "$1" ]; then echo "$it"; fi
  done
}

# A radio's enabled interfaces in either of two modes.
interfaces_of() {
  for it in $(sections wireless wifi-iface); do
    case $(value "wireless.$it.device"):$(value "wireless.$it.mode") in
    "$1:$2" | "$1:${3:-$2}") if is_enabled "$it"; then echo "$it"; fi ;;
    esac
  done
}

mesh_interface_of() {
  interfaces_of "$1" mesh adhoc | sed -n 1p
}

# The enabled mesh radios of a band that are not yet in MATCHES.
unmatched_in() {
  for candidate in $(devices_in "$1"); do
    case $MATCHES in *"=$candidate "*) continue ;; esac
    if is_enabled "$candidate" && [ -n "$(mesh_interface_of "$candidate")" ]; then echo "$candidate"; fi
  done
}

# The router's name for the plan's radio of this number; nothing if none was matched.
device_for() {
  echo "$MATCHES" | sed -n "s/.* $1=\([^ ]*\) .*/\1/p"
}

# Matches the plan's radios to those that are on today's channel, or on the planned one.
match_by_channel() {
  while read -r number band _ today channel _; do
    [ -n "$number" ] || continue
    if [ "$1" = today ]; then channel=$today; fi
    for device in $(unmatched_in "$band"); do
      if [ -z "$(device_for "$number")" ] && [ "$(channel_of "$device")" = "$channel" ]; then
        MATCHES="$MATCHES$number=$device "
      fi
    done
  done <<END
$RADIOS
END
}

# The numbers of the plan's radios in a band that are not yet in MATCHES.
unmatched_numbers() {
  echo "$RADIOS" | while read -r other other_band _; do
    if [ "$other_band" = "$1" ] && [ -z "$(device_for "$other")" ]; then echo "$other"; fi
  done
}

# Sets `device` to the radio that the plan means, or fails. It takes the first words of a line of RADIOS.
find_device() {
  remedy="state today's channels, and plan again"
  device=$(device_for "$1")
  if [ -z "$device" ]; then
    device=$(unmatched_in "$2")
    [ -n "$device" ] || fail "the plan needs an enabled radio with an enabled mesh interface in band $2, which this router lacks"
    # shellcheck disable=SC2046,SC2086 # the words are counted
    if [ "$(count $device) $(count $(unmatched_numbers "$2"))" != "1 1" ]; then
      fail "cannot tell which radio in band $2 the plan means, since none is on channel $4; $remedy"
    fi
    [ "$3" != stated ] || fail "$device is on channel $(channel_of "$device"), but the plan starts from channel $4; $remedy"
    MATCHES="$MATCHES$1=$device "
  fi
  if [ "$3" = assumed ] && [ "$(channel_of "$device")" != "$4" ]; then
    warn "$device is on channel $(channel_of "$device"), but the plan assumed $4 and may gain nothing; $remedy"
  fi
}

# The kernel's name for a radio. One chip can have several, which OpenWrt tells apart by "+1" after the path.
phy_of() {
  path=$(value "wireless.$1.path")
  name=$ROOT/sys/class/net/$(value "wireless.$(mesh_interface_of "$1").ifname")/phy80211/name
  if [ -f "$name" ]; then
    cat "$name"
  elif [ -n "$path" ]; then
    case $path in *+*) rank=$((${path##*+} + 1)) ;; *) rank=1 ;; esac
    set +f
    for folder in "$ROOT"/sys/class/ieee80211/*; do
      case $(readlink -f "$folder/device") in */"${path%+*}") echo "${folder##*/}" ;; esac
    done | sed -n "${rank}p"
  else
    value "wireless.$1.phy"
  fi
}

has_mesh_supplicant() {
  wpa_supplicant -vmesh >/dev/null 2>&1
}

# Fails unless a radio can send on all of these 20 MHz channels at this width.
check_channels() {
  phy=$(phy_of "$1")
  if [ -z "$phy" ] || ! abilities=$(iw phy "$phy" info 2>/dev/null); then
    # Where a router has two radios in a band, each usually has only a part of it.
    # shellcheck disable=SC2046 # the words are counted
    [ "$(count $(devices_in "$(band_of "$1")"))" = 1 ] || fail "iw does not say which part of its band $1 can use"
    warn "iw does not say which channels $1 can use, so that is not checked"
    return 0
  fi
  for part in $2; do
    # Channel numbers start again at 6 GHz, so the frequency is looked up.
    frequency=$((part < 36 ? 2407 + 5 * part : 5000 + 5 * part))
    case $(echo "$abilities" | grep -E "^[[:space:]]*\* $frequency(\.0)? MHz" || true) in
    "" | *disabled*) fail "$1 cannot use channel $part" ;;
    *radar*) has_mesh_supplicant || fail "channel $part has radar, so meshing there needs wpad-mesh" ;;
    *"no IR"* | *passive*) fail "$1 may only listen on channel $part" ;;
    esac
  done
  if [ "$3" = 160 ] && ! echo "$abilities" | grep -qE 'Supported Channel Width: 160 MHz|HE160/5GHz'; then
    fail "$1 cannot use 160 MHz"
  fi
}
