# SPDX-License-Identifier: GPL-2.0-only

TEST_GEN_FILES += $(OUTPUT)/agree
all: $(OUTPUT)/agree

AGREE_LIB := $(wildcard $(patsubst %,../tools/lib/%/*.[ch],base model text triggers grammar module config))

$(OUTPUT)/agree: $(wildcard agree/*.[ch]) $(AGREE_LIB) ../uapi/mpls_protect.h | $(OUTPUT)
	$(CC) $(CFLAGS) -O1 -fno-strict-aliasing -I../uapi -I../tools/lib -o $@ $(filter %.c,$^) \
		$(shell pkg-config --cflags --libs libnl-genl-3.0 libutf8proc)
