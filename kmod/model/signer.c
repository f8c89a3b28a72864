// SPDX-License-Identifier: GPL-2.0-only

#include "core/net.h"
#include "model/signer.h"

#define PATIENCE	(5ULL * NSEC_PER_SEC)

bool mprot_signer_is_overdue(const struct mprot_signer *signer, u64 now)
{
	return !signer->accepted_at || now > signer->accepted_at + PATIENCE;
}

int mprot_signer_note(struct mprot_signer *signer, struct mprot_obj *obj, int drop, u8 key_id)
{
	bool was_deaf = signer->deaf;

	signer->refusal = drop;
	if (drop == MPROT_NO_DROP) {
		mprot_signer_accept(signer, obj->mn->now, key_id);
		signer->deaf = false;
	} else if (drop != MPROT_DROP_REPLAY && mprot_signer_is_overdue(signer, obj->mn->now)) {
		signer->deaf = true;
	}

	if (signer->deaf != was_deaf && !signer->quiet)
		mprot_obj_changed(obj, MPROT_WHY(was_deaf ? MPROT_CAUSE_KEY_ACCEPTED :
						 MPROT_CAUSE_KEY_REFUSED, obj->name.text));
	return drop;
}
