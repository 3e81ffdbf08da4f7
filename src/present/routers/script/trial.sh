# ---- The records of plans, and undoing them.

# Confirmed plans are called installed1, installed2 and so on.
newest() {
  echo "installed$(sections meshplan plan | grep -c '^installed' || true)"
}

refuse_other_trial() {
  case $(value meshplan.trial.id) in
  "" | "$PLAN") ;;
  *) fail "another plan is on trial here; confirm or revert that one first" ;;
  esac
}

# Undoing is a script of its own, so that it also runs at a boot. It cannot rely on the changes being only staged,
# since any other program's `uci commit` stores them. It commits only then, to leave others' staged changes alone.
write_undo() {
  mkdir -p "${UNDO%/*}"
  cat >"$UNDO" <<'END'
# Undoes the plan that meshplan has on trial.
uci -q get meshplan.trial.undo | while IFS='=' read -r key old; do
  [ -n "$key" ] || continue
  uci -q revert "$key"
  [ "$(uci -q get "$key")" != "$old" ] || continue
  if [ -n "$old" ]; then uci set "$key=$old"; else uci delete "$key"; fi
  uci commit "${key%%.*}" || exit 1
done || exit 1
uci -q delete meshplan.trial
uci commit meshplan
END
}

undo_trial() {
  SETTINGS=$(value meshplan.trial.settings)
  [ -s "$UNDO" ] || write_undo
  sh "$UNDO" || fail "the old settings could not be stored; is the flash full?"
  rm -f "$UNDO" "$PENDING"
  [ -n "$(sections meshplan plan)" ] || rm -f "$CONFIG/meshplan"
  reload
}

# In the background and a little later, since it may cut the connection that this script came through.
reload() {
  (
    trap '' HUP
    sleep "$DELAY"
    "$SERVICES/network" reload
    if packages | grep -qx sqm; then "$SERVICES/sqm" restart; fi
  ) </dev/null >/dev/null 2>&1 &
}

# Keeps the timer and a command from working at once. A lock that a killed command left is taken over.
lock() {
  waited=0
  until mkdir "$PENDING.lock" 2>/dev/null || [ "$waited" = 30 ]; do
    sleep 1
    waited=$((waited + 1))
  done
  trap 'rm -rf "$PENDING.lock"' EXIT
}

# A trial without a timer is left where the boot script did not run, as after an upgrade.
undo_expired_trial() {
  if [ -n "$(value meshplan.trial)" ] && [ ! -f "$PENDING" ]; then undo_trial; fi
}

start_timer() {
  token="$$ $(date +%s)"
  echo "$token" >"$PENDING"
  (
    trap '' HUP
    sleep $((MINUTES * 60 + DELAY)) || true
    lock
    if [ "$(cat "$PENDING")" = "$token" ]; then undo_trial; fi
  ) </dev/null >/dev/null 2>&1 &
}

# The last change is undone first, so that a section is back before its options.
record_trial() {
  undo=''
  for key in $(differences | sed 's/=.*//'); do
    undo=$key=$(value "$key")$NEWLINE$undo
  done
  touch "$CONFIG/meshplan"
  uci set meshplan.trial=plan
  uci set "meshplan.trial.id=$PLAN"
  uci set "meshplan.trial.settings=$SETTINGS"
  uci set "meshplan.trial.undo=$undo"
  uci commit meshplan
  write_undo
}
