// SPDX-License-Identifier: GPL-2.0-only
#include "cli.h"
#include "ping.h"

#define CHANGE(word, id, name, what, forms, text)				\
	{ word, name, run_change, forms, text, MPROT_KIND_##id, MP_VERB_##what }

#define SHOW(word, id, forms, text)						\
	{ word, "show", run_list, forms, text, MPROT_KIND_##id, MP_VERB_GET }

#define REPLACE(word, id)							\
	CHANGE(word, id, "replace", REPLACE, "...",				\
	       "Like \"add\", but changes one that exists, keeping its traffic and state.")

#define DEL(word, id, key)							\
	CHANGE(word, id, "del", DEL, key, "Delete one that is not in use.")

#define LIST(word, id, key)							\
	SHOW(word, id, "[" key "]", "Print the settings and state of one, or of all.")

#define PLAIN(name, function, forms, text)					\
	{ .verb = name, .run = function, .syntax = forms, .help = text }

const struct command commands[] = {
	CHANGE("port", PORT, "add", ADD, "DEV",
	       "Take labelled packets that arrive on an interface."),
	REPLACE("port", PORT),
	DEL("port", PORT, "DEV"),
	LIST("port", PORT, "DEV"),

	CHANGE("trigger", TRIGGER, "add", ADD, NULL, "Watch for one fault."),
	REPLACE("trigger", TRIGGER),
	DEL("trigger", TRIGGER, "NAME"),
	LIST("trigger", TRIGGER, "NAME"),
	CHANGE("trigger", TRIGGER, "set", SET, "NAME fail|clear",
	       "Fail or clear a manual or fis trigger, or clear a probe or one that is unmonitored."),

	CHANGE("path", PATH, "add", ADD,
	       "NAME dev DEV via ADDR [push LABELS] [trigger NAME]... [OPTION]...\n"
	       "NAME local [trigger NAME]...",
	       "Name a next hop and the labels that lead there, or the end of an LSP."),
	REPLACE("path", PATH),
	DEL("path", PATH, "NAME"),
	LIST("path", PATH, "NAME"),

	CHANGE("group", GROUP, "add", ADD,
	       "NAME working PATH [backup PATH]... [psc in LABEL [push LABELS] [KEY]] [OPTION]...\n"
	       "NAME working PATH working PATH [working PATH]... [backup PATH]... [OPTION]...",
	       "Protect a path by backups, in order of preference. Several working paths share the load."),
	REPLACE("group", GROUP),
	DEL("group", GROUP, "NAME"),
	LIST("group", GROUP, "NAME"),
	CHANGE("group", GROUP, "set", SET, "NAME force|manual|lockout|clear",
	       "Move to the backup (force, manual), keep off it (lockout), or undo that."),

	CHANGE("lsp", LSP, "add", ADD,
	       "LABEL [from GROUP PATH] BRANCH... [ROUTE]... [OPTION]...\n"
	       "dev NAME BRANCH... [OPTION]...",
	       "Bind an incoming label, or a new head-end device, to groups."),
	REPLACE("lsp", LSP),
	DEL("lsp", LSP, "LABEL | dev NAME"),
	{ "lsp", "show", run_lsp_show, "[LABEL | dev NAME]",
	  "Print one binding, or all, and what happens to the traffic now.",
	  MPROT_KIND_LSP, MP_VERB_GET },
	{ "lsp", "get", run_lsp_get, "LABEL | dev NAME",
	  "Tell what happens to that traffic now, and why. The label need not be bound.",
	  MPROT_KIND_LSP, MP_VERB_GET },

	CHANGE("ingress", INGRESS, "add", ADD,
	       "NAME dev DEV via ADDR [label LABEL [hold-with LABEL]] group NAME ONWARD [on PATH ONWARD]... [OPTION]...",
	       "Protect the IP routes that lead to a next hop, and push that label on top."),
	REPLACE("ingress", INGRESS),
	DEL("ingress", INGRESS, "NAME"),
	LIST("ingress", INGRESS, "NAME"),

	CHANGE("notify", NOTIFY, "add", ADD,
	       "NAME SOURCE... TARGET... [key TEXT | key-hex HEX] [OPTION]...",
	       "Tell other routers while something here has failed."),
	REPLACE("notify", NOTIFY),
	DEL("notify", NOTIFY, "NAME"),
	LIST("notify", NOTIFY, "NAME"),

	CHANGE("net", NET, "set", SET, "OPTION...", "Change the namespace's options."),
	SHOW("net", NET, "", "Print them, and the packets dropped for each reason."),

	PLAIN("show", run_overview, "", "Tell what is active, what is unprotected, and why."),
	PLAIN("metrics", run_metrics, "", "Print state and counters in Prometheus' text format."),
	PLAIN("monitor", run_monitor, "[buffer BYTES] [journal [limit N]]",
	      "Print events as they happen, or keep them in systemd's journal."),
	PLAIN("ping", run_ping, "TARGET [count N] [size N] [interval TIME] [OPTION]...",
	      "Test an LSP from end to end, and tell where it breaks."),
	PLAIN("trace", run_trace, "TARGET [OPTION]...",
	      "Name each router along an LSP, with its labels."),
	PLAIN("apply", run_apply, "FILE",
	      "Make the namespace equal to the file; \"-\" is the standard input."),
	PLAIN("diff", run_diff, "FILE", "Print the changes that \"apply\" would make, in order."),
	PLAIN("check", run_check, "FILE",
	      "Check the file and print its normal form. Needs no module."),
	PLAIN("save", run_save, "", "Print the configuration as a file that \"apply\" takes."),
	{ 0 }
};
