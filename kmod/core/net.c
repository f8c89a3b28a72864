// SPDX-License-Identifier: GPL-2.0-only

#include "core/net.h"

unsigned int mprot_net_id __read_mostly;
