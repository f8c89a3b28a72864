// SPDX-License-Identifier: GPL-2.0-only
#include "gaps.h"

/* These are JSON's, and stay. */
static const char *const keywords[] = {
	[GAP_NOT_IN_IGP] = "not-in-igp",
	[GAP_NO_WAY_ROUND] = "no-way-round",
	[GAP_NO_LABELS] = "no-labels",
	[GAP_NO_ALTERNATE] = "no-alternate",
	[GAP_TOO_DEEP] = "too-deep",
	[GAP_NO_SEGMENTS] = "no-segments",
	[GAP_NO_SESSION] = "no-session",
	[GAP_NO_LDP_LINK] = "no-ldp-link",
};

/* That of its own segment, or of its sessions. */
static const char *address_of(char *buf, const struct igp_router *router)
{
	if (router && router->router_id.family)
		return address_text(buf, &router->router_id);
	if (router && router->hosts.count)
		return address_text(buf, &router->hosts.items[0]->prefix.address);
	return "ADDRESS";
}

static void ask_for_segments(struct explanation *e, const char *where, const struct igp_router *router)
{
	mp_fail(&e->fix, "%s, under \"router isis\" or \"router ospf\": \"segment-routing on\" and \"segment-routing prefix %s/32 index N\", with an N of its own; OSPF also needs \"capability opaque\" and \"router-info area\"",
		where, router ? address_of(MP_BUF, router) : "ITS-LOOPBACK");
}

void explain_gap(struct explanation *e, const struct cover *cover)
{
	const struct repair *repair = &cover->repair;
	const char *culprit = MP_SAFE(repair->culprit ? repair->culprit->vertex->name : "");
	const char *dev = MP_SAFE(cover->legs->to.dev);
	struct mp_error there;

	*e = (struct explanation){ .keyword = keywords[repair->gap] };
	mp_fail(&there, "on %s", culprit);
	switch (repair->gap) {
	case GAP_NOT_IN_IGP:
		mp_fail(&e->text, "its next hop %s is no neighbour in the IGP, and has no bypass",
			ADDRESS_TEXT(&cover->legs->to));
		mp_fail(&e->fix, "here and there, under \"interface %s\": \"ip router isis NAME\" or \"ip ospf area AREA\"",
			dev);
		break;
	case GAP_NO_WAY_ROUND:
		mp_fail(&e->text, "the IGP knows no way round %s, or only over links that are costed out", dev);
		break;
	case GAP_NO_LABELS:
		mp_fail(&e->text, "the IGP has no labels to steer a backup with");
		ask_for_segments(e, "on every router", NULL);
		break;
	case GAP_NO_ALTERNATE:
		mp_fail(&e->text, "with LDP's labels, every way round %s comes back here", dev);
		ask_for_segments(e, "on every router", NULL);
		break;
	case GAP_TOO_DEEP:
		mp_fail(&e->text, "the way round %s takes too many labels, as %s has no segment", dev, culprit);
		ask_for_segments(e, there.text, repair->culprit);
		break;
	case GAP_NO_SEGMENTS:
		mp_fail(&e->text, "the way round %s passes %s, which has no segments", dev, culprit);
		ask_for_segments(e, there.text, repair->culprit);
		break;
	case GAP_NO_SESSION:
		mp_fail(&e->text, "%s could be a remote alternate, but has no LDP session with this router",
			culprit);
		mp_fail(&e->fix, "under \"mpls ldp\" and \"address-family ipv4\": \"neighbor %s targeted\" here, and \"discovery targeted-hello accept\" %.200s",
			address_of(MP_BUF, repair->culprit), there.text);
		break;
	case GAP_NO_LDP_LINK:
		mp_fail(&e->text, "the neighbour on %s could be an alternate, but has given no label",
			MP_SAFE(repair->to.dev));
		mp_fail(&e->fix, "here and there, under \"mpls ldp\" and \"address-family ipv4\": \"interface %s\"",
			MP_SAFE(repair->to.dev));
		break;
	}
}
