# SPDX-License-Identifier: GPL-2.0-only

TEST_GEN_FILES += $(OUTPUT)/rawnl
all: $(OUTPUT)/rawnl

# The header's enumerators, with their comments.
$(OUTPUT)/rawnl_names.h: ../uapi/mpls_protect.h | $(OUTPUT)
	tr -d '"' <$< | \
		sed -nE 's|^\tMPROT_(\w+)( = 1)?,\s*(/\* (.*) \*/)?$$|{ "\L\1\E", MPROT_\1, "\4" },|p' >$@

$(OUTPUT)/rawnl: $(wildcard rawnl/*.[ch]) lib/damage.h $(OUTPUT)/rawnl_names.h
	$(CC) $(CFLAGS) -I../uapi -I$(OUTPUT) -o $@ $(filter %.c,$^) \
		$(shell pkg-config --cflags --libs libnl-genl-3.0)
