// SPDX-License-Identifier: GPL-2.0-only
#include "fate/fate.h"

const struct reason_words fate_reasons[REASONS] = {
	[REASON_ACTION] = { "action", "the binding says so" },
	[REASON_UNBOUND] = { "unbound", "the label has no binding" },
	[REASON_STALE] = { "stale-binding", "its binding is stale: the route that it was made for is gone" },
	[REASON_DIVERTED] = { "diverted", NULL, "an IFB device has taken it past its port" },
	[REASON_NO_PORT] = { "no-port", "there is no port for it to arrive on" },
	[REASON_NO_ROUTE] = { "no-route", "there is no such route" },
	[REASON_NO_INPUT] = { "no-input", "net.mpls.conf.DEV.input is 0 where it arrives",
			      "net.mpls.conf.DEV.input is 0 on the port that it came by" },
	[REASON_NO_CARRIER] = { "no-carrier", "the device is missing, down or without carrier" },
	[REASON_NO_LABELS] = { "no-labels", "the device carries no labels",
			       "a label is left beneath, which the device cannot carry" },
	[REASON_PREEMPTED] = { "preempted", "another holds the path" },
	[REASON_STANDBY] = { "standby", "the path is on standby" },
	[REASON_DUPLICATE] = { "duplicate", NULL, "another path has brought it already" },
	[REASON_MISCONNECTED] = { "misconnected", "BFD hears the wrong peer under the label" },
	[REASON_LOOP] = { "loop", "local paths form a loop, or too long a chain" },
	[REASON_NO_INNER] = { "no-inner", NULL, "it has no label beneath to replace" },
	[REASON_UNKNOWN_INNER] = { "unknown-inner", "the label beneath is not in the map",
				   "the label beneath is not in the map" },
	[REASON_CONTROL_WORD] = { "control-word", "the stock route cannot carry a sequence number",
				  "it has no control word under a label" },
	[REASON_SECOND_KERNEL] = { "second-kernel", "the stock route gets only one copy" },
	[REASON_SPLIT_HORIZON] = { "split-horizon", NULL, "it came from this branch's neighbour" },
	[REASON_PSC_MISMATCH] = { "psc-mismatch", NULL, "the far end's PSC does not duplicate" },
};
