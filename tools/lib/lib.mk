# SPDX-License-Identifier: GPL-2.0-only
# What the tools' library is made of, for the tools and for their tests.

# Its folders. Each uses only itself and those before it.
LIB_LAYERS := base model text triggers grammar module config host echo fate graph igp repair \
	      daemon mappings

LIB_PACKAGES := libnl-genl-3.0 libnl-route-3.0 json-c libutf8proc libsystemd

# $(call lib_sources,TOOLS-FOLDER[,LAYERS])
lib_sources = $(wildcard $(patsubst %,$(1)/lib/%/*.c,$(or $(2),$(LIB_LAYERS))))
