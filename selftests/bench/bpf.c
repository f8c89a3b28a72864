// SPDX-License-Identifier: GPL-2.0-only
/*
 * The least that a label swap in BPF can do: a look-up in an array, new addresses and a redirect,
 * at the fastest hook that tc has. It knows nothing of neighbours, carrier, MTUs or counters.
 */
#include <linux/bpf.h>
#include <linux/mpls.h>
#include <net/ethernet.h>
#include <stddef.h>
#include <sys/syscall.h>

#include "probe.h"

#define TCX_INGRESS	46	/* Linux 6.6, and newer than the headers may be */
#define TCX_NEXT	(-1)

struct route {
	uint8_t addresses[2 * ETH_ALEN];
	uint32_t label;		/* in place, as in an entry */
	uint32_t ifindex;
};

#define ALU(op, to, value)		{ BPF_ALU64 | (op) | BPF_K, to, 0, 0, value }
#define ALU_REG(op, to, from)		{ BPF_ALU64 | (op) | BPF_X, to, from, 0, 0 }
#define LOAD(size, to, from, at)	{ BPF_LDX | BPF_MEM | (size), to, from, at, 0 }
#define STORE(size, to, at, from)	{ BPF_STX | BPF_MEM | (size), to, from, at, 0 }
#define SWAP_BYTES(reg)			{ BPF_ALU | BPF_END | BPF_TO_BE, reg, 0, 0, 32 }
#define CALL(helper)			{ BPF_JMP | BPF_CALL, 0, 0, 0, helper }
#define EXIT				{ BPF_JMP | BPF_EXIT, 0, 0, 0, 0 }
/* These jump to the last two instructions, once load() has set their offsets. */
#define PASS_IF(op, reg, value)		{ BPF_JMP | (op) | BPF_K, reg, 0, -1, value }
#define PASS_IF_REG(op, reg, other)	{ BPF_JMP | (op) | BPF_X, reg, other, -1, 0 }

static int bpf(enum bpf_cmd command, union bpf_attr *attr)
{
	int ret = syscall(SYS_bpf, command, attr, sizeof(*attr));

	if (ret < 0)
		err(1, "%s command %d", __func__, command);
	return ret;
}

static int load(int map)
{
	enum { R0, R1, R2, FRAME = 6, ENTRY = 7, STACK = 10 };
	struct bpf_insn program[] = {
		LOAD(BPF_W, FRAME, R1, offsetof(struct __sk_buff, data)),
		LOAD(BPF_W, R2, R1, offsetof(struct __sk_buff, data_end)),
		ALU_REG(BPF_MOV, R0, FRAME),
		ALU(BPF_ADD, R0, ETH_HLEN + sizeof(struct mpls_label)),
		PASS_IF_REG(BPF_JGT, R0, R2),
		LOAD(BPF_H, R0, FRAME, offsetof(struct ether_header, ether_type)),
		PASS_IF(BPF_JNE, R0, htons(ETH_P_MPLS_UC)),

		LOAD(BPF_W, ENTRY, FRAME, ETH_HLEN),
		SWAP_BYTES(ENTRY),
		ALU_REG(BPF_MOV, R0, ENTRY),
		ALU(BPF_AND, R0, MPLS_LS_TTL_MASK),
		PASS_IF(BPF_JLE, R0, 1),
		ALU_REG(BPF_MOV, R0, ENTRY),
		ALU(BPF_RSH, R0, MPLS_LS_LABEL_SHIFT),
		STORE(BPF_W, STACK, -4, R0),
		ALU_REG(BPF_MOV, R2, STACK),
		ALU(BPF_ADD, R2, -4),
		{ BPF_LD | BPF_DW | BPF_IMM, R1, BPF_PSEUDO_MAP_FD, 0, map }, { 0 },
		CALL(BPF_FUNC_map_lookup_elem),
		PASS_IF(BPF_JEQ, R0, 0),
		LOAD(BPF_W, R1, R0, offsetof(struct route, ifindex)),
		PASS_IF(BPF_JEQ, R1, 0),

		ALU(BPF_AND, ENTRY, (1 << MPLS_LS_LABEL_SHIFT) - 1),
		ALU(BPF_SUB, ENTRY, 1),
		LOAD(BPF_W, R2, R0, offsetof(struct route, label)),
		ALU_REG(BPF_OR, ENTRY, R2),
		SWAP_BYTES(ENTRY),
		STORE(BPF_W, FRAME, ETH_HLEN, ENTRY),
		LOAD(BPF_DW, R2, R0, 0),
		STORE(BPF_DW, FRAME, 0, R2),
		LOAD(BPF_W, R2, R0, 8),
		STORE(BPF_W, FRAME, 8, R2),
		ALU(BPF_MOV, R2, 0),
		CALL(BPF_FUNC_redirect),
		EXIT,

		ALU(BPF_MOV, R0, TCX_NEXT),
		EXIT,
	};
	int count = sizeof(program) / sizeof(*program);

	for (int i = 0; i < count; i++)
		if (BPF_CLASS(program[i].code) == BPF_JMP && program[i].off < 0)
			program[i].off = count - 2 - (i + 1);

	return bpf(BPF_PROG_LOAD, &(union bpf_attr){
		.prog_type = BPF_PROG_TYPE_SCHED_CLS, .insn_cnt = count, .insns = (uintptr_t)program,
		.license = (uintptr_t)"GPL",
	});
}

/* The program stays for as long as the device does. */
int bpf_main(char **args)
{
	int map, in = arg_device(&args);
	uint32_t label = arg_number(&args, MPLS_LS_LABEL_MASK >> MPLS_LS_LABEL_SHIFT);
	struct route route = { .ifindex = arg_device(&args) };

	route.label = arg_number(&args, MPLS_LS_LABEL_MASK >> MPLS_LS_LABEL_SHIFT) << MPLS_LS_LABEL_SHIFT;
	parse_hex(arg_text(&args), route.addresses, sizeof(route.addresses));

	map = bpf(BPF_MAP_CREATE, &(union bpf_attr){
		.map_type = BPF_MAP_TYPE_ARRAY, .key_size = sizeof(label), .value_size = sizeof(route),
		.max_entries = label + 1,
	});
	bpf(BPF_MAP_UPDATE_ELEM, &(union bpf_attr){
		.map_fd = map, .key = (uintptr_t)&label, .value = (uintptr_t)&route,
	});
	bpf(BPF_PROG_ATTACH, &(union bpf_attr){
		.target_fd = in, .attach_bpf_fd = load(map), .attach_type = TCX_INGRESS,
	});
	return 0;
}
