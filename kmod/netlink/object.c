// SPDX-License-Identifier: GPL-2.0-only
/* The commands that are the same for every named kind of object, and who may give them. */

#include "core/state.h"
#include "netlink/attr.h"

static bool has_owner(const struct mprot_obj *obj, u8 owner)
{
	return test_bit(owner, obj->owners.bits);
}

static bool has_other_owners(const struct mprot_obj *obj, u8 owner)
{
	return bitmap_weight(obj->owners.bits, MPROT_OWNERS) > has_owner(obj, owner);
}

static bool has_flag(const struct mprot_req *req, u16 flag)
{
	return req->info->nlhdr->nlmsg_flags & flag;
}

static bool shares(const struct mprot_req *req)
{
	return req->kind->share_attr && req->info->attrs[req->kind->share_attr];
}

int mprot_req_clash(const struct mprot_req *req, const struct nlattr *attr, bool owned)
{
	if (has_flag(req, NLM_F_REPLACE))
		return 0;
	if (has_flag(req, NLM_F_EXCL) || !attr)
		return -EEXIST;
	return owned ? 0 : -EACCES;
}

static int refuse_foreign(struct mprot_req *req, const struct mprot_obj *obj)
{
	return mprot_req_refuse(req, req->info->attrs[MPROT_A_NAME], -EACCES,
				"%s %s has another owner", mprot_kind_name(obj->name.kind),
				obj->name.text);
}

static int check_clash(struct mprot_req *req, const struct mprot_obj *old)
{
	const struct nlattr *attr = req->info->attrs[req->kind->owner_attr];
	bool owned = has_owner(old, mprot_nl_owner(attr));
	int ret = mprot_req_clash(req, attr, owned);

	if (!ret || (shares(req) && !(owned && has_flag(req, NLM_F_EXCL))))
		return 0;
	if (ret == -EACCES)
		return refuse_foreign(req, old);
	return mprot_req_refuse(req, req->info->attrs[MPROT_A_NAME], -EEXIST, "%s %s exists already",
				mprot_kind_name(old->name.kind), old->name.text);
}

/* Events describe an object, owners and all, under the state lock alone. */
static void set_owners(struct mprot_obj *obj, const struct mprot_owners *owners)
{
	mprot_state_lock(obj->mn);
	obj->owners = *owners;
	mprot_state_unlock(obj->mn);
}

static int check_name(struct mprot_req *req, const struct nlattr *name)
{
	if (!name)
		return mprot_refuse(&req->err, -EINVAL, "the name of a %s is missing",
				    mprot_kind_name(req->kind->kind));
	return req->kind->kind == MPROT_KIND_PORT ? mprot_nl_check_dev_name(req, name) :
						    mprot_nl_check_name(req, name);
}

int mprot_nl_obj_new(struct mprot_req *req)
{
	u8 owner = mprot_nl_owner(req->info->attrs[req->kind->owner_attr]);
	struct mprot_edit edit = { .kind = req->kind->kind, .op = MPROT_OP_ADD };
	const struct nlattr *name = req->info->attrs[MPROT_A_NAME];
	struct mprot_owners owners = {};
	struct mprot_obj *obj;
	int ret;

	ret = check_name(req, name);
	if (ret)
		return ret;

	edit.name = nla_data(name);
	obj = mprot_obj_find(req->mn, edit.kind, edit.name);
	if (obj) {
		ret = check_clash(req, obj);
		if (ret)
			return ret;

		edit.op = MPROT_OP_REPLACE;
		edit.owners = obj->owners;
		req->must_match = !has_flag(req, NLM_F_REPLACE) && has_other_owners(obj, owner);
		if (shares(req) || !has_flag(req, NLM_F_REPLACE))
			owners = obj->owners;
	}
	__set_bit(owner, owners.bits);
	__set_bit(owner, edit.owners.bits);

	/* An event may describe a new object before apply() has returned. */
	req->mn->writer = owner;
	ret = req->kind->apply(req, edit.name);
	if (ret < 0)
		return ret;

	obj = mprot_obj_find(req->mn, edit.kind, edit.name);
	if (!bitmap_equal(obj->owners.bits, owners.bits, MPROT_OWNERS))
		set_owners(obj, &owners);
	else if (ret != MPROT_CHANGED)
		return 0;
	mprot_event_edit(req->mn, &edit);
	return 0;
}

/* The object that a GET or a DEL names, if the owner that it gives, if any, has it. */
static struct mprot_obj *find_own(struct mprot_req *req)
{
	struct mprot_obj *obj = mprot_nl_find(req, req->kind->kind, req->info->attrs[MPROT_A_NAME]);
	const struct nlattr *owner = req->info->attrs[req->kind->owner_attr];

	if (!IS_ERR(obj) && owner && !has_owner(obj, nla_get_u8(owner)))
		return ERR_PTR(refuse_foreign(req, obj));
	return obj;
}

int mprot_nl_obj_del(struct mprot_req *req)
{
	const struct nlattr *owner = req->info->attrs[req->kind->owner_attr];
	struct mprot_edit edit = { .kind = req->kind->kind, .op = MPROT_OP_DEL };
	struct mprot_obj *obj = find_own(req);

	if (IS_ERR(obj))
		return PTR_ERR(obj);

	edit.name = nla_data(req->info->attrs[MPROT_A_NAME]);
	edit.owners = obj->owners;
	if (owner && has_other_owners(obj, nla_get_u8(owner))) {
		struct mprot_owners rest = obj->owners;

		__clear_bit(nla_get_u8(owner), rest.bits);
		set_owners(obj, &rest);
		edit.op = MPROT_OP_REPLACE;
	} else {
		int ret = req->kind->check_unused(obj, &req->err);

		if (ret)
			return ret;
		req->kind->destroy(obj);
	}
	mprot_event_edit(req->mn, &edit);
	return 0;
}

int mprot_put_obj(struct sk_buff *skb, struct mprot_obj *obj, const struct mprot_audience *to)
{
	const struct mprot_nl_kind *kind = mprot_nl_kinds[obj->name.kind];
	u8 lowest = find_first_bit(obj->owners.bits, MPROT_OWNERS);

	if (nla_put_string(skb, MPROT_A_NAME, obj->name.text) ||
	    mprot_put_owner(skb, kind->owner_attr, lowest) ||
	    (kind->owners_attr && has_other_owners(obj, lowest) &&
	     mprot_put_owners(skb, kind->owners_attr, &obj->owners)))
		return -EMSGSIZE;
	return kind->put(skb, obj, to);
}

static int put_reply(struct sk_buff *skb, struct mprot_obj *obj, bool privileged)
{
	const struct mprot_nl_kind *kind = mprot_nl_kinds[obj->name.kind];
	struct mprot_audience to = { .privileged = privileged };
	int ret;

	mprot_state_lock(obj->mn);
	ret = mprot_put_obj(skb, obj, &to);
	mprot_state_unlock(obj->mn);

	if (!ret && kind->put_counters)
		ret = kind->put_counters(skb, obj);
	return ret;
}

int mprot_nl_obj_get(struct mprot_req *req)
{
	bool large = req->kind->kind == MPROT_KIND_NOTIFY || req->kind->kind == MPROT_KIND_INGRESS;
	struct mprot_obj *obj = find_own(req);
	struct sk_buff *skb;
	void *header;

	if (IS_ERR(obj))
		return PTR_ERR(obj);

	skb = mprot_reply_begin(req, large ? MPROT_NL_LARGE : GENLMSG_DEFAULT_SIZE, &header);
	if (!skb)
		return -ENOMEM;
	return mprot_reply_end(req, skb, header, put_reply(skb, obj, req->privileged));
}

int mprot_nl_obj_dump(struct sk_buff *skb, const struct mprot_dump *dump)
{
	struct mprot_obj *obj;
	unsigned long id;

	xa_for_each_start(&dump->mn->objects[dump->kind->kind], id, obj, dump->cb->args[0]) {
		if (dump->owner == MPROT_ANY_OWNER || has_owner(obj, dump->owner)) {
			void *header = mprot_dump_put(skb, dump);

			if (!header || put_reply(skb, obj, dump->privileged)) {
				genlmsg_cancel(skb, header);
				return skb->len ?: -EMSGSIZE;
			}
			genlmsg_end(skb, header);
		}
		dump->cb->args[0] = id + 1;
		cond_resched();
	}
	return 0;
}
