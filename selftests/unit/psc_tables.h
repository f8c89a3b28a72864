/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What PSC must do: the tables of RFC 6378, appendix A, as they are printed, and
 * then the cells that have been overruled. Nothing here comes from the module.
 *
 * Inputs have the appendix's names, with "r" before a remote one. An outcome is
 * "i" to ignore, or a state and, unless it is that state's usual one, a message.
 */
#ifndef PSC_TABLES_H
#define PSC_TABLES_H

#define STATES	13
#define INPUTS	8

static const struct {
	const char *name, *message, *way_in;
} states[STATES] = {
	{ "N",		"NR(0,0)",	"" },
	{ "UA:LO:L",	"LO(0,0)",	"LO" },
	{ "UA:P:L",	"SF(0,0)",	"SF-P" },
	{ "UA:LO:R",	"NR(0,0)",	"rLO" },
	{ "UA:P:R",	"NR(0,0)",	"rSF-P" },
	{ "PF:W:L",	"SF(1,1)",	"SF-W" },
	{ "PF:W:R",	"NR(0,1)",	"rSF-W" },
	{ "PA:F:L",	"FS(1,1)",	"FS" },
	{ "PA:M:L",	"MS(1,1)",	"MS" },
	{ "PA:F:R",	"NR(0,1)",	"rFS" },
	{ "PA:M:R",	"NR(0,1)",	"rMS" },
	{ "WTR",	"WTR(0,1)",	"SF-W SFc" },
	{ "DNR",	"DNR(0,1)",	"SF-W SFc" },
};

/* The heading, and a row for each state. */
static const char *const local_table[1 + STATES][INPUTS] = {
	{ "OC", "LO",      "SF-P",   "FS",     "SF-W",   "SFc", "MS",     "WTRExp" },

	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "PF:W:L", "i",   "PA:M:L", "i" },
	{ "N",  "i",       "i",      "i",      "i",      "i",   "i",      "i" },
	{ "i",  "UA:LO:L", "i",      "PA:F:L", "i",      "[5]", "i",      "i" },
	{ "i",  "UA:LO:L", "[1]",    "i",      "[2]",    "[6]", "i",      "i" },
	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "[3]",    "[6]", "i",      "i" },
	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "i",      "[7]", "i",      "i" },
	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "PF:W:L", "i",   "i",      "i" },
	{ "N",  "UA:LO:L", "i",      "i",      "i",      "i",   "i",      "i" },
	{ "N",  "UA:LO:L", "UA:P:L", "PA:F:L", "PF:W:L", "i",   "i",      "i" },
	{ "i",  "UA:LO:L", "i",      "PA:F:L", "[4]",    "[8]", "i",      "i" },
	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "PF:W:L", "i",   "PA:M:L", "i" },
	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "PF:W:L", "i",   "PA:M:L", "[9]" },
	{ "i",  "UA:LO:L", "UA:P:L", "PA:F:L", "PF:W:L", "i",   "PA:M:L", "i" },
};

static const char *const remote_table[1 + STATES][INPUTS] = {
	{ "rLO",     "rSF-P",  "rFS",    "rSF-W",  "rMS",    "rWTR", "rDNR", "rNR" },

	{ "UA:LO:R", "UA:P:R", "PA:F:R", "PF:W:R", "PA:M:R", "i",    "i",    "i" },
	{ "i",       "i",      "i",      "i",      "i",      "i",    "i",    "i" },
	{ "[10]",    "i",      "[19]",   "i",      "i",      "i",    "i",    "i" },
	{ "i",       "i",      "i",      "i",      "i",      "i",    "i",    "[16]" },
	{ "UA:LO:R", "i",      "PA:F:R", "i",      "i",      "i",    "i",    "[16]" },
	{ "[11]",    "[12]",   "PA:F:R", "i",      "i",      "i",    "i",    "i" },
	{ "UA:LO:R", "UA:P:R", "PA:F:R", "i",      "i",      "[14]", "[15]", "N" },
	{ "UA:LO:R", "i",      "i",      "i",      "i",      "i",    "i",    "i" },
	{ "UA:LO:R", "UA:P:R", "PA:F:R", "[13]",   "i",      "i",    "i",    "i" },
	{ "UA:LO:R", "i",      "i",      "i",      "i",      "i",    "DNR",  "[17]" },
	{ "UA:LO:R", "UA:P:R", "PA:F:R", "[13]",   "i",      "i",    "DNR",  "N" },
	{ "UA:LO:R", "UA:P:R", "PA:F:R", "PF:W:R", "PA:M:R", "i",    "i",    "[18]" },
	{ "UA:LO:R", "UA:P:R", "PA:F:R", "PF:W:R", "PA:M:R", "i",    "i",    "i" },
};

/* For a state that was entered by its way_in. The other branches have a case of their own. */
static const char *const footnotes[] = {
	[1] = "UA:LO:R SF(0,0)",
	[2] = "UA:LO:R SF(1,0)",
	[3] = "UA:P:R SF(1,0)",
	[4] = "PA:F:R SF(1,1)",
	[5] = "N",
	[6] = "i",
	[7] = "WTR or DNR",
	[8] = "PA:F:R NR(0,1)",
	[9] = "WTR NR(0,1)",
	[10] = "UA:LO:R SF(0,0)",
	[11] = "UA:LO:R SF(1,0)",
	[12] = "UA:P:R SF(1,0)",
	[13] = "PF:W:R NR(0,1)",
	[14] = "WTR NR(0,1)",
	[15] = "DNR NR(0,1)",
	[16] = "N",
	[17] = "N",
	[18] = "i",
	[19] = "PA:F:R SF(0,1)",
};

static const struct {
	const char *state, *input, *outcome;
} amendments[] = {
	/* Section 4.3.3, which prevails over the appendix, names other messages. */
	{ "PF:W:L",	"rFS",		"PA:F:R SF(1,1)" },
	{ "PA:F:R",	"rDNR",		"DNR NR(0,1)" },
	{ "PA:M:R",	"rDNR",		"DNR NR(0,1)" },

	/* RFC 7324, section 3 */
	{ "PA:F:R",	"SF-P",		"PA:F:R SF(0,1)" },

	/* RFC 7324, section 5 */
	{ "PF:W:R",	"rNR(0,1)",	"WTR or DNR" },

	/* RFC 7324, section 6: the request that was in force has been replaced. */
	{ "UA:LO:R",	"rSF-P",	"UA:P:R" },
	{ "UA:LO:R",	"rFS",		"PA:F:R" },
	{ "UA:LO:R",	"rSF-W",	"PF:W:R" },
	{ "UA:LO:R",	"rMS",		"PA:M:R" },
	{ "UA:LO:R",	"rWTR",		"N" },
	{ "UA:LO:R",	"rDNR",		"N" },
	{ "UA:P:R",	"rSF-W",	"PF:W:R" },
	{ "UA:P:R",	"rMS",		"PA:M:R" },
	{ "UA:P:R",	"rWTR",		"N" },
	{ "UA:P:R",	"rDNR",		"N" },
	{ "PF:W:R",	"rMS",		"PA:M:R" },
	{ "PA:F:R",	"rSF-P",	"UA:P:R" },
	{ "PA:F:R",	"rSF-W",	"PF:W:R" },
	{ "PA:F:R",	"rMS",		"PA:M:R" },
	/* It does not say what these two lead to. We take them as the table takes DNR. */
	{ "PA:F:R",	"rWTR",		"WTR NR(0,1)" },
	{ "PA:M:R",	"rWTR",		"WTR NR(0,1)" },

	/* Our own, as section 3.1 allows: here a clear stands for a lockout and a clear. */
	{ "WTR",	"OC",		"N LO(0,0)" },
	{ "DNR",	"OC",		"N LO(0,0)" },
};

/* Section 4.3.2, from the strongest, with the state that each leads to. */
static const struct {
	const char *input, *state;
} priorities[] = {
	{ "LO", "UA:LO:L" },	{ "rLO", "UA:LO:R" },
	{ "FS", "PA:F:L" },	{ "rFS", "PA:F:R" },
	{ "SF-P", "UA:P:L" },	{ "rSF-P", "UA:P:R" },
	{ "SF-W", "PF:W:L" },	{ "rSF-W", "PF:W:R" },
	{ "MS", "PA:M:L" },	{ "rMS", "PA:M:R" },
};

#endif /* PSC_TABLES_H */
