#!/bin/sh
# Prints what one OpenWrt router knows of its mesh radios, for `meshplan import --survey`. It changes nothing, and
# lists no clients.
#
#   ssh root@ROUTER sh -s < survey.sh >> survey.txt

echo "meshplan survey 1"
echo "hostname: $(uci -q get 'system.@system[0].hostname')"
echo "model: $(cat /tmp/sysinfo/model 2>/dev/null)"
echo "mac: $(cat /lib/gluon/core/sysconfig/primary_mac 2>/dev/null)"

for interface in $(iw dev | sed -n 's/^[[:space:]]*Interface //p'); do
  info=$(iw dev "$interface" info)
  case $info in
  *"type mesh point"* | *"type IBSS"*) ;;
  *) continue ;;
  esac
  echo "$info"
  iw "phy#$(echo "$info" | sed -n 's/^[[:space:]]*wiphy //p')" info
  iw dev "$interface" station dump
  iw dev "$interface" survey dump
done
