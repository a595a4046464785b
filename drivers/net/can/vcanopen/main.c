// SPDX-License-Identifier: GPL-2.0
/* vcanopen: a virtual CAN interface with CANopen devices behind it. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/string.h>

#include "host.h"
#include "sysfs/sysfs.h"

/* Numbers come as text, since the kernel's own parser reads 010 as octal. */
static char *buses = "1";
module_param(buses, charp, 0444);
MODULE_PARM_DESC(buses, "Number of buses to make (default 1)");

static char *ifname;
module_param(ifname, charp, 0444);
MODULE_PARM_DESC(ifname, "Their names (default can%d, or sim%d beside other CAN interfaces)");

static char *nodes = VCANOPEN_DEFAULT_NODES;
module_param(nodes, charp, 0444);
MODULE_PARM_DESC(nodes,
		 "Nodes on each: [NAME:]MODEL[@ID],... (default " VCANOPEN_DEFAULT_NODES ")");

static char *bitrate = __stringify(VCANOPEN_DEFAULT_BITRATE);
module_param(bitrate, charp, 0444);
MODULE_PARM_DESC(bitrate, "Their preset bit rate (default 500000)");

static int __init vco_parse_parameter(const char *name, const char *text, u32 min, u32 max,
				      u32 *value, struct vco_errtext *errtext)
{
	u64 number;
	int err;

	err = vco_check_text(text, strlen(text), errtext);
	if (err)
		return err;

	err = vco_parse_unsigned(text, &number) ?: number < min || number > max ? -ERANGE : 0;
	if (err)
		return vco_errtext_set(errtext, err, "bad %s " VCO_QUOTED "; expected %u to %u",
				       name, text, min, max);
	*value = number;
	return 0;
}

/* A name, in which one %d stands for the first free number. */
static int __init vco_check_ifname(struct vco_errtext *errtext)
{
	char sample[IFNAMSIZ + 1];
	char *number;

	strscpy(sample, ifname, sizeof(sample));
	number = strstr(sample, "%d");
	if (number)
		memset(number, '0', strlen("%d"));
	return vco_check_text(ifname, strlen(ifname), errtext) ?:
	       vco_check_name(sample, IFNAMSIZ - 1, errtext);
}

static int __init vco_add_initial_buses(struct vco_errtext *errtext)
{
	/* Scripts that expect the simulator at can0 must not find real hardware there. */
	bool beside = !ifname && vco_has_foreign_can(&init_net);
	u32 count, rate, i;
	int err;

	if (!ifname)
		ifname = beside ? VCANOPEN_STEM_BESIDE "%d" : VCANOPEN_STEM_ALONE "%d";
	err = vco_parse_parameter("buses", buses, 0, VCANOPEN_BUSES_MAX, &count, errtext) ?:
	      vco_parse_parameter("bitrate", bitrate, VCO_BITRATE_MIN, VCO_BITRATE_MAX, &rate,
				  errtext) ?:
	      vco_check_ifname(errtext) ?: vco_check_text(nodes, strlen(nodes), errtext);
	for (i = 0; !err && i < count; i++)
		err = vco_add_bus(&init_net, ifname, rate, nodes, errtext);
	if (!err && count && beside)
		pr_notice("this host has other CAN interfaces, so the buses are called %s\n",
			  VCANOPEN_STEM_BESIDE "0 and up");
	return err;
}

static int __init vco_init(void)
{
	struct vco_errtext errtext = {};
	int err;

	err = vco_host_init();
	if (err)
		return err;

	err = vco_add_initial_buses(&errtext) ?: vco_class_register();
	if (err)
		goto exit_host;
	err = vco_control_register();
	if (err)
		goto unregister_class;
	return 0;

unregister_class:
	vco_class_unregister();
exit_host:
	if (errtext.text[0])
		pr_err("%s\n", errtext.text);
	vco_host_exit();
	return err;
}
module_init(vco_init);

static void __exit vco_exit(void)
{
	vco_control_unregister();
	vco_class_unregister();
	vco_host_exit();
}
module_exit(vco_exit);

MODULE_DESCRIPTION("Virtual CAN interface with simulated CANopen devices");
MODULE_LICENSE("GPL");
