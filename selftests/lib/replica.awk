# SPDX-License-Identifier: GPL-2.0-only
# Keeps a copy of the configuration as uapi/README.md tells a daemon to. It reads the lines
# of "rawnl settings", and applies each event of the group "objects". Replies before the
# first event go into the copy. Later ones are collected, and a NET_GET compares them with it.
#
# Prints "wrong: ..." for each fault, "same N" for each comparison of N objects, and
# at the end "KIND OP" for each sort of event that it has seen.

function value(text, name)
{
	if (!match(text, " " name "=[^ ]*"))
		return ""
	return substr(text, RSTART + length(name) + 2, RLENGTH - length(name) - 2)
}

# An object's first attribute is its name, device or label.
function key_of(kind, object,    words)
{
	split(object, words, " ")
	return kind == "net" ? kind : kind " " words[1]
}

# Fills "objects" with the contents of the nests that the message ends with.
function nests(message, name, objects,    n, i, parts)
{
	n = split(message, parts, " " name "[{]")
	for (i = 2; i <= n; i++)
		objects[i - 1] = substr(parts[i], 1, length(parts[i]) - 2)
	return n - 1
}

function add_owners(object, set,    n, i, list)
{
	n = split(value(object, "owners") != "" ? value(object, "owners") : value(object, "owner") + 0,
		  list, "/")
	for (i = 1; i <= n; i++)
		set[list[i]] = 1
}

function listed(set,    owner, text)
{
	for (owner = 0; owner < 256; owner++)
		if (owner in set)
			text = text (text == "" ? "" : "/") owner
	return text
}

function apply(event,    kind, op, n, i, key, objects, owners)
{
	kind = substr(value(event, "kind"), 2)
	op = substr(value(event, "op"), 2)
	seen[kind " " op] = 1
	if (generation != "" && value(event, "generation") + 0 != generation + (left ? 0 : 1))
		print "wrong: after generation " generation " comes " substr(event, 1, 200)
	generation = value(event, "generation") + 0
	left = value(event, "left") + 0

	if (value(event, "old_name") != "")
		delete copy["lsp dev=" value(event, "old_name")]
	n = nests(event, kind == "lsp" ? "binding" : kind, objects)
	for (i = 1; i <= n; i++) {
		key = key_of(kind, objects[i])
		if (key in copy)
			add_owners(copy[key], owners)
		if (op == "del") {
			delete copy[key]
		} else {
			copy[key] = objects[i]
			add_owners(copy[key], owners)
		}
	}
	# A copy that began with a dump may have been ahead of the event.
	if (!dumped && listed(owners) != value(event, "owners"))
		print "wrong: the owners are " listed(owners) " for " substr(event, 1, 200)
}

function collect(reply, into,    kind, n, i, key, objects)
{
	kind = substr(reply, 1, index(reply, "_") - 1)
	n = 1
	objects[1] = substr(reply, index(reply, " "))
	if (kind == "lsp")
		n = nests(reply, "binding", objects)
	for (i = 1; i <= n; i++) {
		key = key_of(kind, objects[i])
		if (key in into)
			print "wrong: a dump has " key " twice"
		into[key] = objects[i]
	}
}

function compare(    key, n)
{
	for (key in copy)
		if (!(key in dump))
			print "wrong: only the copy has " key
	for (key in dump) {
		n++
		if (!(key in copy) || copy[key] != dump[key])
			print "wrong: " key " is" dump[key] ", and in the copy" (key in copy ? copy[key] : " absent")
	}
	print "same", n
	split("", dump)
}

/^ENOBUFS|; ENOBUFS/ {
	print "wrong: events were lost"
}

{
	count = split($0, messages, "; ")
	for (m = 1; m < count; m++) {
		if (messages[m] ~ /^objects_ntf /) {
			apply(messages[m])
		} else if (messages[m] ~ /^[a-z]+_get / && generation == "") {
			dumped = 1
			collect(messages[m], copy)
		} else if (messages[m] ~ /^[a-z]+_get /) {
			collect(messages[m], dump)
			if (messages[m] ~ /^net_get/)
				compare()
		}
	}
}

END {
	for (sort in seen)
		print sort
}
