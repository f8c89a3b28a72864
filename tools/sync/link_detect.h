/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * When zebra reports a loss of carrier, ldpd takes its labels back, and zebra then withdraws the IP
 * routes without waiting for the IGP. No ingress can help a packet that has no route.
 */
#ifndef LINK_DETECT_H
#define LINK_DETECT_H

/* This waits for zebra, which may be busy. So it is for a person's command, and not for the daemon. */
void warn_of_link_detect(void);

#endif /* LINK_DETECT_H */
