# SPDX-License-Identifier: GPL-2.0-only
# Prints "count" random requests for rawnl, from "seed", and a line "check" after each
# hundred. They are about so few objects that most meet an existing one, and many are refused.

function any(choices,    n, list)
{
	n = split(choices, list, "|")
	return list[int(rand() * n) + 1]
}

function name(letter)
{
	return letter int(rand() * 4)
}

function owner()
{
	return any("|owner=u8:1|owner=u8:2|owner=u8:255")
}

function hop(more)
{
	return "hop{ dev=lo " any("via4=192.0.2.|via6=2001:db8::") (1 + int(rand() * 50)) " " more " }"
}

function description(kind)
{
	if (kind == "port")
		return "missing_ok " any("|share")
	if (kind == "trigger")
		return any("type=@manual|share|type=@bfd udp " hop() "|type=@bfd share " hop())
	if (kind == "path")
		return any("local|" hop("push=16/17")) " " any("||trigger=" name("t"))
	if (kind == "group")
		return "path=" name("p") " " any("|path=" name("p")) " " any("|wtr=5000|non_revertive|shared=u8:2")
	if (kind == "ingress")
		return hop() " " any("|label=200|label=200 hold_with=16") " " any("|carrier_delay=1000") \
		       " branch{ group=" name("g") " action{ type=@pop } }"
	return "source{ kind=@path name=" name("p") " } target{ " hop() " label=" any("16|17") " }"
}

function bindings(op,    n, label, text)
{
	label = 16 + int(rand() * 8)
	for (n = any("1|1|2|3") + 0; n; n--) {
		text = text " binding{ label=" label++ " " owner()
		if (op == "new")
			text = text " " any("|counters") " branch{ group=" name("g") " action{ " \
			       any("type=@pop|type=@as labels=200/300") " } }"
		text = text " }"
	}
	return text
}

function request(    kind, op, start)
{
	kind = any("net|port|trigger|trigger|path|path|group|group|lsp|lsp|head|notify|ingress")
	op = any("new|new|del")
	start = "_" op (op == "new" ? " " any("|+replace|+replace|+excl") : "")

	if (kind == "net")
		return "net_set fis_port=u16:" any("1021|1022|1023")
	if (kind == "lsp")
		return kind start bindings(op)
	if (kind == "head")
		return "lsp" start " binding{ dev=" any("h0|h1") " " owner() \
		       (op == "new" ? " branch{ group=" name("g") " action{ type=@as labels=400 } }" : "") " }"
	return kind start (kind == "port" ? " dev=" name("eth") : " name=" name(substr(kind, 1, 1))) \
	       " " owner() (op == "new" ? " " description(kind) : "")
}

# What is in use cannot be deleted, and before long nearly everything is.
function delete_all(    i, k, kinds)
{
	for (i = 16; i < 26; i++)
		print "lsp_del binding{ label=" i " }"
	print "lsp_del binding{ dev=h0 }\nlsp_del binding{ dev=h1 }"
	split("ingress notify group path trigger", kinds, " ")
	for (k = 1; k in kinds; k++)
		for (i = 0; i < 4; i++)
			print kinds[k] "_del name=" substr(kinds[k], 1, 1) i
}

BEGIN {
	srand(seed)
	for (i = 1; i <= count; i++) {
		print request()
		if (i % 100 == 0)
			print "check"
		if (i % 400 == 0)
			delete_all()
	}
}
