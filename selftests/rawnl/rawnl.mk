# SPDX-License-Identifier: GPL-2.0-only

TEST_GEN_FILES += $(OUTPUT)/rawnl
all: $(OUTPUT)/rawnl

# The header's enumerators, with their comments.
$(OUTPUT)/rawnl_names.h: ../uapi/mpls_protect.h | $(OUTPUT)
	tr -d '"' <$< | \
		sed -nE 's|^\tMPROT_(\w+)( = 1)?,\s*(/\* (.*) \*/)?$$|{ "\L\1\E", MPROT_\1, "\4" },|p' >$@

# The guest has no Python, so the spec's policies are compiled in. Debian's own Python has PyYAML.
$(OUTPUT)/rawnl_spec.h: rawnl/spec_policies.py ../uapi/mpls_protect.yaml | $(OUTPUT)
	/usr/bin/python3 $^ >$@.new
	mv $@.new $@

$(OUTPUT)/rawnl: $(wildcard rawnl/*.[ch]) lib/damage.h $(OUTPUT)/rawnl_names.h $(OUTPUT)/rawnl_spec.h
	$(CC) $(CFLAGS) -I../uapi -I$(OUTPUT) -o $@ $(filter %.c,$^) \
		$(shell pkg-config --cflags --libs libnl-genl-3.0)
