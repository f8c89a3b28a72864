/* SPDX-License-Identifier: GPL-2.0-only */
/* With a sorted list in place of the tree, and the lists that the kernel's header brings along. */
#ifndef SHIM_TIMERQUEUE_H
#define SHIM_TIMERQUEUE_H

#include <linux/minmax.h>
#include <linux/types.h>

#define U64_MAX					UINT64_MAX
#define container_of(ptr, type, member)		((type *)((char *)(ptr) - offsetof(type, member)))
#define hlist_entry_safe(ptr, type, member)	((ptr) ? container_of(ptr, type, member) : NULL)

struct hlist_node {
	struct hlist_node *next, **link;
};

struct hlist_head {
	struct hlist_node *first;
};

#define INIT_HLIST_NODE(node)		((node)->link = NULL)
#define hlist_unhashed(node)		(!(node)->link)
#define hlist_empty(head)		(!(head)->first)
#define hlist_add_head(node, head)	shim_link(node, &(head)->first)

static inline void shim_link(struct hlist_node *node, struct hlist_node **link)
{
	*node = (struct hlist_node){ *link, link };
	if (*link)
		(*link)->link = &node->next;
	*link = node;
}

static inline void hlist_del_init(struct hlist_node *node)
{
	*node->link = node->next;
	if (node->next)
		node->next->link = node->link;
	node->link = NULL;
}

struct timerqueue_node {
	struct hlist_node list;
	u64 expires;
};

struct timerqueue_head {
	struct hlist_node *first;
};

#define timerqueue_init_head(head)	((head)->first = NULL)
#define timerqueue_init(node)		INIT_HLIST_NODE(&(node)->list)
#define timerqueue_node_queued(node)	(!hlist_unhashed(&(node)->list))
#define timerqueue_del(head, node)	((void)(head), hlist_del_init(&(node)->list))
#define timerqueue_getnext(head)	hlist_entry_safe((head)->first, struct timerqueue_node, list)

static inline void timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *node)
{
	struct hlist_node **link = &head->first;

	while (*link && container_of(*link, struct timerqueue_node, list)->expires <= node->expires)
		link = &(*link)->next;
	shim_link(&node->list, link);
}

#endif /* SHIM_TIMERQUEUE_H */
