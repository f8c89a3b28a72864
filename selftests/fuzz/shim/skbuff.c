// SPDX-License-Identifier: GPL-2.0-only
#include <sanitizer/asan_interface.h>

#include "../fuzz.h"

struct skb_world skb_world;

static bool out_of_memory(void)
{
	return skb_world.fail_in && !--skb_world.fail_in;
}

static struct page *new_page(unsigned int size)
{
	struct page *page = malloc(sizeof(*page) + size);

	page->refs = 1;
	memset(page->bytes, skb_world.junk, size);
	return page;
}

static void put_page(struct page *page)
{
	if (page && !--page->refs)
		free(page);
}

static void set_linear(struct sk_buff *skb, struct page *page, unsigned int headroom)
{
	put_page(skb->linear);
	skb->linear = page;
	skb->head = page->bytes;
	skb->data = skb->head + headroom;
	skb->cloned = false;
}

struct page *shim_page(void)
{
	return out_of_memory() ? NULL : new_page(PAGE_SIZE);
}

void skb_fill_page_desc(struct sk_buff *skb, int i, struct page *page, int offset, int len)
{
	put_page(skb->frag);
	skb->frag = page;
	skb->frag_data = page->bytes + offset;
	skb->shinfo.nr_frags = i + 1;
}

struct sk_buff *skb_make(const u8 *data, unsigned int len, unsigned int linear,
			 unsigned int headroom)
{
	struct sk_buff *skb = malloc(sizeof(*skb));

	*skb = (struct sk_buff){ .users = 1, .len = len, .data_len = len - linear };
	set_linear(skb, new_page(headroom + linear), headroom);
	memcpy(skb->data, data, linear);
	if (skb->data_len) {
		skb_fill_page_desc(skb, 0, new_page(skb->data_len), 0, skb->data_len);
		memcpy(skb->frag_data, data + linear, skb->data_len);
	}
	skb_world.live++;
	return skb;
}

void kfree_skb(struct sk_buff *skb)
{
	if (!skb || --skb->users)
		return;

	put_page(skb->linear);
	put_page(skb->frag);
	free(skb);
	skb_world.live--;
}

static struct sk_buff *duplicate(const struct sk_buff *skb)
{
	struct sk_buff *twin;

	if (out_of_memory())
		return NULL;

	twin = memcpy(malloc(sizeof(*twin)), skb, sizeof(*twin));
	twin->next = NULL;
	twin->users = 1;
	twin->linear->refs++;
	if (twin->frag)
		twin->frag->refs++;
	skb_world.live++;
	return twin;
}

struct sk_buff *shim_clone(struct sk_buff *skb)
{
	struct sk_buff *clone = duplicate(skb);

	if (clone) {
		clone->cloned = true;
		skb->cloned = true;
	}
	return clone;
}

/* What lay in the headroom does not come along. */
struct sk_buff *shim_copy(struct sk_buff *skb)
{
	struct sk_buff *copy = duplicate(skb);

	if (copy) {
		set_linear(copy, new_page(skb_headroom(skb) + skb_headlen(skb)), skb_headroom(skb));
		memcpy(copy->data, skb->data, skb_headlen(skb));
	}
	return copy;
}

struct sk_buff *shim_unshare(struct sk_buff *skb)
{
	struct sk_buff *clone;

	if (!skb_shared(skb))
		return skb;

	clone = shim_clone(skb);
	kfree_skb(skb);
	return clone;
}

/* Gain @room bytes of headroom, and @pull bytes from the fragment. */
static int expand(struct sk_buff *skb, unsigned int room, unsigned int pull)
{
	unsigned int used = skb_headroom(skb) + skb_headlen(skb);
	struct page *page;

	REQUIRE(!skb_shared(skb));
	if (out_of_memory())
		return -ENOMEM;

	page = new_page(room + used + pull);
	memcpy(page->bytes + room, skb->head, used);
	if (pull) {
		memcpy(page->bytes + room + used, skb->frag_data, pull);
		skb->frag_data += pull;
		skb->data_len -= pull;
	}
	set_linear(skb, page, room + skb_headroom(skb));
	skb->mac_header += room;
	skb->network_header += room;
	return 0;
}

bool pskb_may_pull(struct sk_buff *skb, unsigned int len)
{
	if (len <= skb_headlen(skb))
		return true;
	return len <= skb->len && !expand(skb, 0, len - skb_headlen(skb));
}

int skb_cow_head(struct sk_buff *skb, unsigned int headroom)
{
	if (headroom > skb_headroom(skb))
		return expand(skb, headroom - skb_headroom(skb), 0);
	return skb->linear->refs > 1 ? expand(skb, 0, 0) : 0;
}

int skb_checksum_help(struct sk_buff *skb)
{
	int ret = expand(skb, 0, 0);

	if (!ret)
		skb->ip_summed = 0;
	return ret;
}

int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len)
{
	int linear = skb_headlen(skb), first = max(0, min(len, linear - offset));

	REQUIRE(offset >= 0 && len >= 0);
	if (offset + len > (int)skb->len)
		return -EFAULT;

	if (first)
		memcpy(to, skb->data + offset, first);
	if (first < len)
		memcpy(to + first, skb->frag_data + (offset + first - linear), len - first);
	return 0;
}

void *skb_header_pointer(const struct sk_buff *skb, int offset, int len, void *buffer)
{
	if (offset + len <= (int)skb_headlen(skb))
		return skb->data + offset;
	return skb_copy_bits(skb, offset, buffer, len) ? NULL : buffer;
}

/* Whoever pushes is about to write. */
void *skb_push(struct sk_buff *skb, unsigned int len)
{
	REQUIRE(len <= skb_headroom(skb));
	REQUIRE(!skb_shared(skb) && skb->linear->refs == 1);
	skb->data -= len;
	skb->len += len;
	return skb->data;
}

void __skb_pull(struct sk_buff *skb, unsigned int len)
{
	REQUIRE(len <= skb_headlen(skb));
	REQUIRE(!skb_shared(skb));
	skb->data += len;
	skb->len -= len;
}

void skb_set_tail_pointer(struct sk_buff *skb, unsigned int offset)
{
	REQUIRE(offset <= skb_headlen(skb) && skb->linear->refs == 1);
	ASAN_POISON_MEMORY_REGION(skb->data + offset, skb_headlen(skb) - offset);
}

void __skb_queue_head_init(struct sk_buff_head *queue)
{
	queue->first = NULL;
	queue->last = &queue->first;
}

void __skb_queue_tail(struct sk_buff_head *queue, struct sk_buff *skb)
{
	skb->next = NULL;
	*queue->last = skb;
	queue->last = &skb->next;
}

struct sk_buff *__skb_dequeue(struct sk_buff_head *queue)
{
	struct sk_buff *skb = queue->first;

	if (!skb)
		return NULL;

	queue->first = skb->next;
	if (!queue->first)
		queue->last = &queue->first;
	skb->next = NULL;
	return skb;
}
