/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. They give model time, since the kernel's own stamp may be later. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM vcanopen

#if !defined(VCO_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define VCO_TRACE_H

#include <linux/netdevice.h>
#include <linux/tracepoint.h>

#include "../core/simulator.h"

TRACE_DEFINE_ENUM(VCO_CARRIED);
TRACE_DEFINE_ENUM(VCO_NO_ACK);
TRACE_DEFINE_ENUM(VCO_WRONG_RATE);
TRACE_DEFINE_ENUM(VCO_COLLIDED);
TRACE_DEFINE_ENUM(VCO_CORRUPTED);
TRACE_DEFINE_ENUM(VCO_STUCK);

TRACE_EVENT(vcanopen_frame,
	    TP_PROTO(const struct net_device *netdev, ktime_t time, const struct can_frame *frame,
		     enum vco_outcome outcome),
	    TP_ARGS(netdev, time, frame, outcome),
	    TP_STRUCT__entry(__array(char, bus, IFNAMSIZ)
			     __field(s64, time)
			     __field(u32, can_id)
			     __field(u8, length)
			     __field(u8, outcome)
			     __array(u8, data, CAN_MAX_DLEN)),
	    TP_fast_assign(strscpy(__entry->bus, netdev->name, IFNAMSIZ);
			   __entry->time = time;
			   __entry->can_id = frame->can_id;
			   __entry->length = frame->len;
			   __entry->outcome = outcome;
			   memcpy(__entry->data, frame->data, CAN_MAX_DLEN);),
	    TP_printk("%s time=%lld can_id=%03x data=%s %s", __entry->bus, __entry->time,
		      __entry->can_id, __print_hex_str(__entry->data, __entry->length),
		      __print_symbolic(__entry->outcome, { VCO_CARRIED, "carried" },
				       { VCO_NO_ACK, "no-ack" }, { VCO_WRONG_RATE, "wrong-rate" },
				       { VCO_COLLIDED, "collided" }, { VCO_CORRUPTED, "corrupted" },
				       { VCO_STUCK, "stuck" }))
);

TRACE_EVENT(vcanopen_state,
	    TP_PROTO(const struct net_device *netdev, ktime_t time, const char *node, bool is_nmt,
		     const char *state),
	    TP_ARGS(netdev, time, node, is_nmt, state),
	    TP_STRUCT__entry(__array(char, bus, IFNAMSIZ)
			     __field(s64, time)
			     __array(char, node, VCANOPEN_NAME_MAX + 1)
			     __array(char, state, VCANOPEN_NAME_MAX + 1)
			     __field(bool, is_nmt)),
	    TP_fast_assign(strscpy(__entry->bus, netdev->name, IFNAMSIZ);
			   __entry->time = time;
			   strscpy(__entry->node, node, sizeof(__entry->node));
			   strscpy(__entry->state, state, sizeof(__entry->state));
			   __entry->is_nmt = is_nmt;),
	    TP_printk("%s time=%lld node=%s %s=%s", __entry->bus, __entry->time, __entry->node,
		      __entry->is_nmt ? "nmt_state" : "can_state", __entry->state)
);

TRACE_EVENT(vcanopen_fault,
	    TP_PROTO(const struct net_device *netdev, ktime_t time, const char *node,
		     const char *fault, u64 hits),
	    TP_ARGS(netdev, time, node, fault, hits),
	    TP_STRUCT__entry(__array(char, bus, IFNAMSIZ)
			     __field(s64, time)
			     __array(char, node, VCANOPEN_NAME_MAX + 1)
			     __array(char, fault, VCANOPEN_NAME_MAX + 1)
			     __field(u64, hits)),
	    TP_fast_assign(strscpy(__entry->bus, netdev->name, IFNAMSIZ);
			   __entry->time = time;
			   strscpy(__entry->node, node, sizeof(__entry->node));
			   strscpy(__entry->fault, fault, sizeof(__entry->fault));
			   __entry->hits = hits;),
	    TP_printk("%s time=%lld node=%s fault=%s hits=%llu", __entry->bus, __entry->time,
		      __entry->node, __entry->fault, __entry->hits)
);

TRACE_EVENT(vcanopen_input,
	    TP_PROTO(const struct net_device *netdev, ktime_t time, const char *node,
		     const char *item),
	    TP_ARGS(netdev, time, node, item),
	    TP_STRUCT__entry(__array(char, bus, IFNAMSIZ)
			     __field(s64, time)
			     __array(char, node, VCANOPEN_NAME_MAX + 1)
			     __array(char, item, VCANOPEN_NAME_MAX + 1)),
	    TP_fast_assign(strscpy(__entry->bus, netdev->name, IFNAMSIZ);
			   __entry->time = time;
			   strscpy(__entry->node, node, sizeof(__entry->node));
			   strscpy(__entry->item, item, sizeof(__entry->item));),
	    TP_printk("%s time=%lld node=%s item=%s", __entry->bus, __entry->time, __entry->node,
		      __entry->item)
);

/* For how long the network's lock has kept bottom halves off. */
TRACE_EVENT(vcanopen_unlock,
	    TP_PROTO(const struct net_device *netdev, ktime_t held),
	    TP_ARGS(netdev, held),
	    TP_STRUCT__entry(__array(char, bus, IFNAMSIZ)
			     __field(s64, held)),
	    TP_fast_assign(strscpy(__entry->bus, netdev->name, IFNAMSIZ);
			   __entry->held = held;),
	    TP_printk("%s held=%lld", __entry->bus, __entry->held)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
