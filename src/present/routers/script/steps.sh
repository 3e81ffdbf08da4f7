# ---- The steps.

check() {
  refuse_other_trial
  gather_settings
  if [ -z "$(value meshplan.trial)" ]; then
    for package in wireless network $(packages); do
      [ -z "$(uci -q changes "$package")" ] || fail "$package has changes that are not committed; commit or revert them first"
    done
  fi
  differences | while IFS='=' read -r key new; do
    echo "$key: '$(value "$key")' -> '$new'"
  done
}

apply() {
  for number in "$MINUTES" "$DELAY"; do
    case $number in
    *[!0-9]* | 0?* | ??????*) fail "MINUTES and DELAY must be whole numbers, as in MINUTES=240, and not '$number'" ;;
    esac
  done
  check
  if [ -z "$(value meshplan.trial)" ]; then
    if [ -z "$(differences)" ]; then
      echo "these settings are in force already"
      return 0
    fi
    record_trial
  fi
  # The timer comes before the changes, so that it also undoes half of them.
  start_timer
  differences | while IFS='=' read -r key new; do
    if [ -n "$new" ]; then uci set "$key=$new"; else uci delete "$key"; fi
  done
  reload
  echo "applied; without 'confirm' it is undone in $MINUTES minutes"
}

confirm() {
  refuse_other_trial
  if [ -z "$(value meshplan.trial)" ]; then
    if ! (gather_settings && [ -z "$(differences)" ]) >/dev/null 2>&1; then
      fail "this plan is not on trial; it may have been undone, so apply it again"
    fi
    echo "these settings are in force already"
    return 0
  fi
  SETTINGS=$(value meshplan.trial.settings)
  [ -z "$(differences)" ] || fail "something has changed these settings since; apply the plan again"
  for package in $(packages); do
    uci commit "$package"
  done
  last=$(newest)
  uci rename "meshplan.trial=installed$((${last#installed} + 1))"
  uci commit meshplan
  # The last of these is the record of meshplan 0.2, whose `revert` would now restore channels that are long gone.
  rm -f "$UNDO" "$PENDING" "$ROOT/etc/meshplan/undo"
  echo confirmed
}

revert() {
  refuse_other_trial
  outcome="this plan is not in force here"
  if [ -n "$(value meshplan.trial)" ]; then
    undo_trial
    outcome=reverted
  fi
  while [ "$(value "meshplan.$(newest).id")" = "$PLAN" ]; do
    uci rename "meshplan.$(newest)=trial"
    uci commit meshplan
    undo_trial
    outcome=reverted
  done
  if [ "$outcome" != reverted ] && uci -q show meshplan | grep -q "\.id='$PLAN'"; then
    fail "a later plan was confirmed here; revert that one first"
  fi
  echo "$outcome"
}

case ${1:-} in
check) check ;;
apply | confirm | revert)
  lock
  undo_expired_trial
  "$1"
  ;;
*) fail "say check, apply, confirm or revert" ;;
esac
