// SPDX-License-Identifier: GPL-2.0
/* An ordinary program as the simulator's host: its buses by name, and its one user. */

#include <linux/slab.h>
#include <linux/string.h>
#include <stdio.h>
#include <stdlib.h>

#include "bus.h"

LIST_HEAD(hosts);

static const struct host_observer *observer;

static struct vco_host *user_alloc(struct vco_network *network, u32 bitrate)
{
	struct vco_host *host = kzalloc(sizeof(*host), GFP_KERNEL);

	if (!host)
		return NULL;

	INIT_LIST_HEAD(&host->in_hosts);
	spin_lock_init(&host->lock);
	host->network = network;
	host->interface = vco_network_interface(network);
	host->epoch = host_now();
	host->paused_at = KTIME_MAX;
	host_interface_init(host, bitrate);
	return host;
}

struct vco_host *host_find(const char *name)
{
	struct vco_host *host;

	list_for_each_entry(host, &hosts, in_hosts)
		if (!strcmp(host->name, name))
			return host;
	return NULL;
}

/* It takes no name that the kernel would not, so that a bench works on either host. */
static int user_publish(struct vco_host *host, void *scope, const char *name)
{
	int err;

	if (!strcmp(name, "all") || !strcmp(name, "default"))
		return -EINVAL;
	if (host_find(name))
		return -EEXIST;
	err = observer ? observer->added(host, name) : 0;
	if (err)
		return err;

	strscpy(host->name, name, sizeof(host->name));
	list_add_tail(&host->in_hosts, &hosts);
	return 0;
}

static void user_withdraw(struct vco_host *host)
{
	host_interface_close(host);
	list_del_init(&host->in_hosts);
	if (host->listener && host->listener->removed)
		host->listener->removed(host->listener);
	host->listener = NULL;
}

static void user_free(struct vco_host *host)
{
	kfree(host);
}

static const char *user_name(struct vco_host *host)
{
	return host->name;
}

static bool user_name_for_caller(struct vco_host *host, char name[VCANOPEN_BUS_NAME_SIZE])
{
	strscpy(name, host->name, VCANOPEN_BUS_NAME_SIZE);
	return true;
}

static bool user_share_scope(struct vco_host *host, struct vco_host *other)
{
	return true;
}

static void user_warn(struct vco_host *host, const char *text)
{
	if (observer)
		observer->warn(host->name, text);
	else
		fprintf(stderr, "vcanopen: %s/%s\n", host->name, text);
}

static u32 user_caller_user(void)
{
	return VCO_ROOT;
}

static bool user_caller_may(void)
{
	return true;
}

static u32 user_same_user(u32 user)
{
	return user;
}

static int user_copy_in(void *to, u64 from, size_t size)
{
	if (size)
		memcpy(to, (const void *)(uintptr_t)from, size);
	return 0;
}

static int user_copy_out(u64 to, const void *from, size_t size)
{
	if (size)
		memcpy((void *)(uintptr_t)to, from, size);
	return 0;
}

static const struct vco_host_ops host_ops = {
	.clock = &host_clock_ops,
	.interface = &host_interface_ops,

	.alloc = user_alloc,
	.publish = user_publish,
	.withdraw = user_withdraw,
	.free = user_free,
	.find = host_find,
	.name = user_name,
	.name_for_caller = user_name_for_caller,
	.share_scope = user_share_scope,
	.warn = user_warn,

	.caller_user = user_caller_user,
	.caller_is_root = user_caller_may,
	.caller_is_net_admin = user_caller_may,
	.user_from_caller = user_same_user,
	.user_for_caller = user_same_user,
	.copy_in = user_copy_in,
	.copy_out = user_copy_out,
};

void host_observe(const struct host_observer *new_observer)
{
	observer = new_observer;
}

/* Every bus is made by a client, so this is early enough to give the simulator its host. */
struct vco_client *host_open(void)
{
	vco_simulator_init(&host_ops);
	return vco_client_open();
}

int host_request(struct vco_client *client, struct vcanopen_request *request)
{
	int err = vco_client_request(client, request);

	host_run_woken();
	return err;
}

struct client_watcher {
	struct vco_watcher base;
	void (*notify)(void *data);
	void *data;
};

static void user_host_notify(struct vco_watcher *base)
{
	struct client_watcher *watcher = container_of(base, struct client_watcher, base);

	watcher->notify(watcher->data);
}

void *host_watch(struct vco_client *client, void (*notify)(void *data), void *data)
{
	struct client_watcher *watcher = malloc(sizeof(*watcher));

	if (watcher) {
		*watcher = (struct client_watcher){ { user_host_notify }, notify, data };
		vco_client_watch(client, &watcher->base);
	}
	return watcher;
}

void host_close(struct vco_client *client)
{
	vco_client_close(client);
}

void host_remove_buses(void)
{
	vco_remove_buses(NULL, NULL);
}
