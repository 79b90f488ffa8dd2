# Two hosts, joined by a red and a blue network. It is sourced in user, network, mount and process namespaces of
# the test's own, so no packet leaves, no clock can be set, and all that it starts ends with it.
# This shell is the recording host, and "far" is the sender's.
PATH=$PATH:/usr/sbin:/sbin
mount -t tmpfs none /run
ip netns add far
far() { ip netns exec far "$@"; }

# cable NAME IPV4_PREFIX IPV6_PREFIX
cable() {
  ip link add "$1" type veth peer name "$1" netns far
  ip address add "$2.20/24" dev "$1"
  far ip address add "$2.10/24" dev "$1"
  far ip address add "$3::10/64" dev "$1" nodad
  ip link set "$1" up
  far ip link set "$1" up
}
cable red 192.0.2 2001:db8:1
cable blue 198.51.100 2001:db8:2

# Waits for a command to succeed.
await() {
  for _ in {1..600}; do
    "$@" &> /dev/null && return
    sleep 0.025
  done
  echo "gave up waiting for: $*" >&2
  exit 99
}
for each in {,far\ }'ip link show '{red,blue}; do await eval "$each | grep -q 'state UP'"; done

ptp=(ptp4l -S -m -q --free_running 1 --domainNumber 127 --logSyncInterval -3 --logAnnounceInterval -2
  --logMinDelayReqInterval -3 --announceReceiptTimeout 2)

# leader INTERFACE [OPTION...]
leader() {
  far "${ptp[@]}" --uds_address "/run/leader-$1" --priority1 1 -i "$@" > "leader-$1.log" &
  await grep -q 'grand master role' "leader-$1.log"
}

follower() { "${ptp[@]}" --uds_address /run/follower -s -i red > follower.log & }

# The arguments are those of live-sender.
sender() {
  far "${LIVE_SENDER:?}" "$@" >> sender.log &
  await grep -q ready sender.log
}

# The arguments are those of `ancscope generate --send`. Like live-sender, it notes when this host kept it from
# its schedule.
generate() {
  far ancscope generate --send "$@"
  local code=$?
  ((code != 3)) || echo missed >> sender.log
  return $code
}
