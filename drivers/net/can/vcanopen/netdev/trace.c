// SPDX-License-Identifier: GPL-2.0
/* Hands what the simulator reports to the tracepoints. */

#include "netdev.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static void trace_report_frame(struct vco_host *host, ktime_t time, const struct can_frame *frame,
			       enum vco_outcome outcome)
{
	trace_vcanopen_frame(host->netdev, time, frame, outcome);
}

static void trace_report_state(struct vco_host *host, ktime_t time, const char *node, bool is_nmt,
			       const char *state)
{
	trace_vcanopen_state(host->netdev, time, node, is_nmt, state);
}

static void trace_report_fault(struct vco_host *host, ktime_t time, const char *node,
			       const char *fault, u64 hits)
{
	trace_vcanopen_fault(host->netdev, time, node, fault, hits);
}

static void trace_report_input(struct vco_host *host, ktime_t time, const char *node,
			       const char *item)
{
	trace_vcanopen_input(host->netdev, time, node, item);
}

const struct vco_trace_ops vco_netdev_trace_ops = {
	.frame = trace_report_frame,
	.state = trace_report_state,
	.fault = trace_report_fault,
	.input = trace_report_input,
};
