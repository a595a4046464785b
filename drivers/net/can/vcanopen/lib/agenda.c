// SPDX-License-Identifier: GPL-2.0
/* Model time, and the alarms that are set in it. */

#include <linux/minmax.h>

#include "agenda.h"

void vco_agenda_init(struct vco_agenda *agenda)
{
	timerqueue_init_head(&agenda->alarms);
	agenda->first = NULL;
	agenda->now = 0;
}

/*
 * Rings what is due up to @until; alarms with one deadline ring in the order
 * they were set. Returns false if @budget alarms were not enough.
 */
bool vco_agenda_run(struct vco_agenda *agenda, ktime_t until, unsigned int budget)
{
	while (vco_agenda_next(agenda) <= until) {
		struct vco_alarm *alarm;

		if (!budget--)
			return false;

		alarm = agenda->first ?:
			container_of(timerqueue_getnext(&agenda->alarms), struct vco_alarm, node);
		vco_alarm_cancel(agenda, alarm);
		agenda->now = alarm->node.expires;
		alarm->ring(alarm);
	}
	agenda->now = max(agenda->now, until);
	return true;
}

void vco_alarm_init(struct vco_alarm *alarm, void (*ring)(struct vco_alarm *alarm))
{
	timerqueue_init(&alarm->node);
	alarm->is_set = false;
	alarm->ring = ring;
}

/* A deadline in the past means now, after the alarms already due. */
void vco_alarm_set(struct vco_agenda *agenda, struct vco_alarm *alarm, ktime_t due)
{
	vco_alarm_cancel(agenda, alarm);
	alarm->node.expires = max(due, agenda->now);
	alarm->is_set = true;
	if (due <= agenda->now && vco_agenda_next(agenda) > agenda->now)
		agenda->first = alarm;
	else
		timerqueue_add(&agenda->alarms, &alarm->node);
}
