# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2004,SC2154
# What the example networks share, on top of the tests' library.

EXAMPLES=$SELFTESTS/../tools/examples

# configure_example NETWORK ROUTER [GLOB]: from its file, less what matches GLOB.
configure_example()
{
	local line text=

	while IFS= read -r line; do
		if [[ $line =~ (.*\ (interval|timeout)\ )([0-9]+)ms$ ]]; then
			line=${BASH_REMATCH[1]}$((BASH_REMATCH[3] * SLOW))ms
		fi
		# shellcheck disable=SC2295
		text+=${line%%${3-}}$'\n'
	done <"$EXAMPLES/$1/$2.conf"
	configure "$2" <<<"$text"
}

# add_flow NAME DEV LABEL: to the caller's "flows", so that one process sends them all.
add_flow()
{
	peer_of "$2"
	((${#flows[@]} == 0)) || flows+=(also)
	flows+=(flow "$1" netns "$NS-${2%%-*}" dev "$2" to "${mac[$PEER]}" labels "$3")
}

# triggers_sound ROUTER: every BFD session is Up at its own pace, and no trigger has
# failed or is waiting for news.
triggers_sound()
{
	local i

	show "$1" trigger
	for ((i = 0; i < ${field[length]}; i++)); do
		_why="trigger ${field[$i.name]} on $1 is not sound"
		[[ ${field[$i.failed]} == false && ${field[$i.unsure]} == false ]] || return
		[[ ${field[$i.type]} == bfd ]] || continue
		[[ ${field[$i.bfd.state]} == up ]] || return
		((${field[$i.bfd.detection_time]} == 3 * ${field[$i.interval]})) || return
	done
}

# await_sound ROUTER...
await_sound()
{
	local router

	for router; do
		wait_for 5000 triggers_sound "$router"
	done
}

# kill_router DEV...: these, all of one router, fall silent together. unsilence undoes it.
kill_router()
{
	{
		printf 'qdisc replace dev %s clsact\n' "$@"
		printf 'filter add dev %s egress pref 999 matchall action trap\n' "$@"
	} >"$TMP/batch"
	tc -n "$NS-${1%%-*}" -batch "$TMP/batch"
}
