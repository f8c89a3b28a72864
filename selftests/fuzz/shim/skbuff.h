/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Socket buffers that give no more than the kernel promises. The linear part
 * ends where its allocation does, and moves whenever it may. There is no GSO.
 */
#ifndef SHIM_SKBUFF_H
#define SHIM_SKBUFF_H

#define PAGE_SIZE		4096
#define CHECKSUM_PARTIAL	3
#define SKBFL_SHARED_FRAG	2
#define SKB_GSO_CB_OFFSET	32

struct page {
	unsigned int refs;
	u8 bytes[];
};

struct skb_shared_info {
	unsigned int nr_frags, flags, gso_type;
};

struct sk_buff {
	struct sk_buff *next;
	struct net_device *dev;
	struct page *linear, *frag;	/* the packet ends with @data_len bytes at @frag_data */
	u8 *head, *data, *frag_data;
	unsigned int len, data_len, users, truesize, priority;
	u16 mac_header, network_header, vlan_tci;
	__be16 protocol;
	u8 pkt_type, ip_summed;
	bool cloned, vlan_present, tc_skip_classify;
	void *destructor;
	char cb[48];
	struct skb_shared_info shinfo;
};

struct sk_buff_head {
	struct sk_buff *first, **last;
};

extern struct skb_world {
	unsigned int live;		/* buffers */
	unsigned int fail_in;		/* the allocation to fail, counting from 1 */
	u8 junk;			/* fills new headroom */
} skb_world;

/* @len bytes after @headroom, of which @linear are in the linear part. It cannot fail. */
struct sk_buff *skb_make(const u8 *data, unsigned int len, unsigned int linear,
			 unsigned int headroom);
void kfree_skb(struct sk_buff *skb);
struct sk_buff *shim_clone(struct sk_buff *skb);
struct sk_buff *shim_copy(struct sk_buff *skb);
struct sk_buff *shim_unshare(struct sk_buff *skb);
struct page *shim_page(void);
bool pskb_may_pull(struct sk_buff *skb, unsigned int len);
int skb_cow_head(struct sk_buff *skb, unsigned int headroom);
int skb_checksum_help(struct sk_buff *skb);
int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len);
void *skb_header_pointer(const struct sk_buff *skb, int offset, int len, void *buffer);
void *skb_push(struct sk_buff *skb, unsigned int len);
void __skb_pull(struct sk_buff *skb, unsigned int len);
void skb_set_tail_pointer(struct sk_buff *skb, unsigned int offset);
void skb_fill_page_desc(struct sk_buff *skb, int i, struct page *page, int offset, int len);
void __skb_queue_head_init(struct sk_buff_head *queue);
void __skb_queue_tail(struct sk_buff_head *queue, struct sk_buff *skb);
struct sk_buff *__skb_dequeue(struct sk_buff_head *queue);

/* The target supplies the ways out. */
int dev_queue_xmit(struct sk_buff *skb);
void netif_rx(struct sk_buff *skb);

enum skb_drop_reason { SKB_NOT_DROPPED_YET, SKB_DROP_REASON_NOT_SPECIFIED };

#define consume_skb			kfree_skb
#define kfree_skb_reason(skb, reason)	((void)(reason), kfree_skb(skb))
#define __skb_push			skb_push
#define skb_clone(skb, ...)		shim_clone(skb)
#define pskb_copy(skb, ...)		shim_copy(skb)
#define skb_share_check(skb, ...)	shim_unshare(skb)
#define skb_unclone(skb, ...)		skb_cow_head(skb, 0)
#define alloc_pages(...)		shim_page()
#define page_address(page)		((page)->bytes)
#define get_order(len)			((len) > PAGE_SIZE)

#define skb_shinfo(skb)			(&(skb)->shinfo)
#define skb_shared(skb)			((skb)->users != 1)
#define skb_is_nonlinear(skb)		((skb)->data_len != 0)
#define skb_headlen(skb)		((skb)->len - (skb)->data_len)
#define skb_headroom(skb)		((unsigned int)((skb)->data - (skb)->head))
#define skb_mac_header(skb)		((skb)->head + (skb)->mac_header)
#define skb_mac_header_len(skb)		((u32)((skb)->network_header - (skb)->mac_header))
#define skb_set_mac_header(skb, at)	((skb)->mac_header = skb_headroom(skb) + (at))
#define skb_reset_mac_header(skb)	skb_set_mac_header(skb, 0)
#define skb_reset_network_header(skb)	((skb)->network_header = skb_headroom(skb))
#define eth_hdr(skb)			((struct ethhdr *)skb_mac_header(skb))
#define ip_hdr(skb)			((struct iphdr *)((skb)->head + (skb)->network_header))
#define ipv6_hdr(skb)			((struct ipv6hdr *)ip_hdr(skb))
#define skb_vlan_tag_present(skb)	((skb)->vlan_present)
#define skb_vlan_tag_get_id(skb)	((skb)->vlan_tci & 0xfff)
#define __vlan_hwaccel_clear_tag(skb)	((skb)->vlan_present = false)
#define skb_mark_not_on_list(skb)	((skb)->next = NULL)
#define skb_header_cloned(skb)	((skb)->cloned)
#define skb_list_walk_safe(first, skb, after) \
	for ((skb) = (first); (skb) && ((after) = (skb)->next, true); (skb) = (after))

#define skb_is_gso(...)				false
#define skb_gso_validate_network_len(...)	false
#define skb_gso_segment(...)			NULL
#define skb_csum_is_sctp(...)			false
#define skb_zcopy(...)				false

/* These change only what is left out here, but no shared buffer may be changed at all. */
#define shim_touch(skb)				(skb_shared(skb) ? abort() : (void)0)
#define skb_clear_hash_if_not_l4		shim_touch
#define skb_clear_tstamp			shim_touch
#define skb_dst_drop				shim_touch
#define skb_forward_csum			shim_touch
#define skb_orphan				shim_touch
#define skb_reset_inner_network_header		shim_touch
#define skb_reset_mac_len			shim_touch
#define skb_scrub_packet(skb, ...)		shim_touch(skb)
#define skb_set_inner_protocol(skb, ...)	shim_touch(skb)

#endif /* SHIM_SKBUFF_H */
