# SPDX-License-Identifier: GPL-2.0-only

PLAN_SRCS = $(filter-out %/main.c %/options.c %/json.c %/picture.c %/report.c %/store.c, \
	$(wildcard ../../tools/plan/*.c))

plan_SRCS = $(PLAN_SRCS) plan/walker.c
plan_CFLAGS = $(TOOL_CFLAGS) -I../../tools/plan $(shell pkg-config --cflags libcgraph)
plan_LIBS = $(TOOL_LIBS) $(shell pkg-config --libs libcgraph)
