# SPDX-License-Identifier: GPL-2.0-only

TEST_GEN_FILES += $(OUTPUT)/probe
all: $(OUTPUT)/probe

$(OUTPUT)/probe: $(wildcard bench/*.[ch]) $(addprefix traffic/,args.c system.c tap.c traffic.h) | $(OUTPUT)
	$(CC) $(CFLAGS) -static -o $@ $(filter %.c,$^)
