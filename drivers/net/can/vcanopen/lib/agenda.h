/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Model time, and the alarms that are set in it.
 *
 * An agenda reads no clock. Its owner says how far time has come, and each
 * alarm then rings with @now at its own deadline, however late that is.
 */
#ifndef VCO_LIB_AGENDA_H
#define VCO_LIB_AGENDA_H

#include <linux/ktime.h>
#include <linux/timerqueue.h>

struct vco_alarm {
	struct timerqueue_node node;
	bool is_set;
	void (*ring)(struct vco_alarm *alarm);
};

struct vco_agenda {
	struct timerqueue_head alarms;
	/* Due now and before all others, as each instant frame is. It skips the queue. */
	struct vco_alarm *first;
	ktime_t now;
};

void vco_agenda_init(struct vco_agenda *agenda);
bool vco_agenda_run(struct vco_agenda *agenda, ktime_t until, unsigned int budget);

void vco_alarm_init(struct vco_alarm *alarm, void (*ring)(struct vco_alarm *alarm));
void vco_alarm_set(struct vco_agenda *agenda, struct vco_alarm *alarm, ktime_t due);

/* The earliest deadline, or KTIME_MAX. */
static inline ktime_t vco_agenda_next(struct vco_agenda *agenda)
{
	struct timerqueue_node *queued = timerqueue_getnext(&agenda->alarms);

	if (agenda->first)
		return agenda->now;
	return queued ? queued->expires : KTIME_MAX;
}

static inline bool vco_alarm_is_set(const struct vco_alarm *alarm)
{
	return alarm->is_set;
}

static inline void vco_alarm_cancel(struct vco_agenda *agenda, struct vco_alarm *alarm)
{
	if (!alarm->is_set)
		return;
	alarm->is_set = false;
	if (alarm == agenda->first)
		agenda->first = NULL;
	else
		timerqueue_del(&agenda->alarms, &alarm->node);
}

#endif
