# ---- What the plan asks for, gathered in SETTINGS as lines of KEY=VALUE. An empty value deletes its key.

want() {
  for setting in "$@"; do
    SETTINGS=$SETTINGS$setting$NEWLINE
  done
}

# A radio keeps its generation of Wi-Fi.
want_width() {
  htmode=$(value "wireless.$1.htmode")
  case $2:$htmode in 20:*20 | 20:NOHT | 20:) return 0 ;; esac
  generation=$(echo "$htmode" | sed -n 's/^\(VHT\|HE\|EHT\).*/\1/p')
  [ -n "$generation" ] || [ "$2" -le 40 ] || fail "$1 is not set to 802.11ac or later, which $2 MHz needs"
  [ "$2" != 160 ] || has_mesh_supplicant || fail "meshing at 160 MHz needs wpad-mesh"
  want "wireless.$1.htmode=${generation:-HT}$2"
}

want_channels() {
  while read -r number band knowledge today channel width needs parts; do
    [ -n "$parts" ] || continue
    find_device "$number" "$band" "$knowledge" "$today"
    [ -z "$(interfaces_of "$device" sta)" ] || fail "$device is also a client of another network, which sets its channel"
    [ "$needs" != radar ] || has_mesh_supplicant || fail "channel $channel has radar, so meshing there needs wpad-mesh"
    check_channels "$device" "$parts" "$width"
    if [ "$channel" != "$today" ]; then
      want "wireless.$device.channel=$channel"
    else
      # Only the width changes, so the router keeps its own channel, whatever the plan assumed.
      case " $parts " in
      *" $(channel_of "$device") "*) ;;
      *) fail "$device is on none of the channels $parts; state today's channels, and plan again" ;;
      esac
    fi
    want_width "$device" "$width"
    country=$(value "wireless.$device.country")
    [ "$country" = "$COUNTRY" ] || warn "$device is set to the country '$country', but the plan is for $COUNTRY"
  done <<END
$RADIOS
END
}

is_gluon() {
  [ -f "$CONFIG/gluon" ] || [ -f "$CONFIG/gluon-core" ]
}

is_libremesh() {
  [ -f "$CONFIG/lime-node" ] || [ -f "$CONFIG/lime" ]
}

# Some firmwares write the wireless settings anew from their own.
want_channels_kept() {
  for section in gluon.wireless 'gluon-core.@wireless[0]'; do
    if [ -n "$(value "$section")" ]; then want "$section.preserve_channels=1"; fi
  done
  case $(cat "$ROOT/lib/gluon/gluon-version" 2>/dev/null || true) in
  v201* | v202[012]*) warn "Gluon before 2023.1 resets the channel width at each upgrade; apply this again then" ;;
  esac
  if is_libremesh; then warn "lime-config will overwrite these channels; set them in /etc/config/lime-node too"; fi
  if [ -d "$ROOT/etc/config.mesh" ]; then warn "AREDN's node-setup will overwrite these channels; set them in its own setup too"; fi
}

want_limits() {
  [ -x "$SERVICES/sqm" ] || fail "rate limits need the package sqm-scripts"
  if is_gluon || is_libremesh || [ -e "$ROOT/sys/class/net/$CLIENTS/brif/bat0" ]; then
    fail "rate limits cannot work here, since users are bridged into the mesh; export without --rate-limits"
  fi
  [ -e "$ROOT/sys/class/net/$CLIENTS" ] || fail "there is no interface $CLIENTS to limit; export with --client-interface"
  want sqm.meshplan=queue
  # On the users' side, SQM's download is what they send.
  for option in enabled=1 "interface=$CLIENTS" "download=$UPLINK_KBIT" "upload=$DOWNLINK_KBIT" qdisc=cake script=piece_of_cake.qos; do
    want "sqm.meshplan.$option"
  done
}

# The routes of an earlier plan go, since their next hops may be on other channels now.
want_routes() {
  index=0
  while read -r number target gateway; do
    [ -n "$number" ] || continue
    # shellcheck disable=SC2046 # the line's words are the arguments
    find_device $(echo "$RADIOS" | grep "^$number ")
    network=$(value "wireless.$(mesh_interface_of "$device").network")
    [ -n "$network" ] || fail "the mesh interface of $device is in no network, so it can have no routes"
    index=$((index + 1))
    want "network.meshplan_hop$index=route"
    for option in "interface=${network%% *}" "target=$target" "gateway=$gateway" onlink=1; do
      want "network.meshplan_hop$index.$option"
    done
    if is_gluon; then want "network.meshplan_hop$index.gluon_preserve=1"; fi
  done <<END
$NEXT_HOPS
END
  for old in $(sections network route | sed -n 's/^meshplan_hop//p'); do
    [ "$old" -gt "$index" ] || continue
    for key in $(uci show "network.meshplan_hop$old" | sed -n 's/^\([^.=]*\.[^.=]*\.[^.=]*\)=.*/\1/p'); do
      want "$key="
    done
    want "network.meshplan_hop$old="
  done
}

# Sets SETTINGS, or fails if this router cannot do what the plan asks.
gather_settings() {
  if [ "${ROUTES:-no}" = yes ] && [ "$HAS_ROUTES" != yes ]; then
    fail "static routes need a script for every router; export with --static-routes"
  fi
  # Radios are matched once, since a plan may swap the channels by which they are told apart.
  for record in trial "$(newest)"; do
    if [ "$(value "meshplan.$record.id")" = "$PLAN" ]; then
      SETTINGS=$(value "meshplan.$record.settings")
      return 0
    fi
  done
  SETTINGS='' MATCHES=' '
  match_by_channel today
  match_by_channel planned
  want_channels
  if [ -n "$SETTINGS" ]; then want_channels_kept; fi
  if [ "$UPLINK_KBIT$DOWNLINK_KBIT" != 00 ]; then
    want_limits
  elif [ -n "$(value sqm.meshplan)" ]; then
    warn "the rate limits of an earlier plan stay in force; 'uci delete sqm.meshplan' removes them"
  fi
  want_routes
}

# The lines of SETTINGS that are not in force.
differences() {
  echo "$SETTINGS" | while IFS='=' read -r key new; do
    if [ -n "$key" ] && [ "$(value "$key")" != "$new" ]; then echo "$key=$new"; fi
  done
}

packages() {
  echo "$SETTINGS" | sed -n 's/\..*//p' | sort -u
}
