// SPDX-License-Identifier: GPL-2.0
/*
 * Adding, finding and removing buses.
 *
 * Lock order: a client's lock, then networks_lock or a network's request_lock, then the
 * kernel's RTNL or the network's nodes_lock, then the nodes_lock of a stage, then a node's
 * signals_lock, then the network lock, then remotes_lock or runners_lock. All buses share
 * networks_lock, so nobody holds it while waiting for the requests or the items of one.
 */

#include <linux/err.h>
#include <linux/kernel.h>
#include <linux/sched.h>
#include <linux/wait_bit.h>

#include "registry.h"

static DEFINE_MUTEX(networks_lock);
static LIST_HEAD(networks);
static unsigned int network_count;

/* The caller has set "leaving", so no new request finds the network. */
static void registry_destroy(struct vco_network *network)
{
	wait_var_event(&network->requests, !atomic_read_acquire(&network->requests));
	if (vco_ops->view)
		vco_ops->view->close(network->bus.host);
	vco_remove_nodes(network);
	vco_network_log_missing(network);
	vco_network_lock(network);
	vco_plant_withdraw(&network->plant);
	vco_network_unlock(network);
	vco_ops->withdraw(network->bus.host);

	mutex_lock(&networks_lock);
	list_del(&network->in_registry);
	network_count--;
	mutex_unlock(&networks_lock);
	vco_network_free(network);
}

static struct vco_network *registry_create(void *scope, const char *name, u32 bitrate,
					   struct vco_errtext *errtext)
{
	static u64 last_id;
	struct vco_network *network;
	int err;

	if (network_count == VCANOPEN_BUSES_MAX)
		return ERR_PTR(vco_errtext_set(errtext, -ENOSPC, "there can be %u buses at most",
					       VCANOPEN_BUSES_MAX));
	network = vco_network_alloc();
	if (!network)
		return ERR_PTR(-ENOMEM);

	err = vco_network_go_live(network, bitrate) ?:
	      vco_ops->publish(network->bus.host, scope, name);
	if (err == -EEXIST)
		vco_errtext_set(errtext, err, "there already is an interface \"%s\"", name);
	if (err == -EINVAL)
		vco_errtext_set(errtext, err, "the kernel keeps the name \"%s\"; expected another",
				name);
	if (err) {
		vco_network_free(network);
		return ERR_PTR(err);
	}

	vco_network_lock(network);
	vco_plant_publish(&network->plant);
	vco_network_unlock(network);
	network->id = ++last_id;
	list_add_tail(&network->in_registry, &networks);
	network_count++;
	return network;
}

int vco_add_bus(void *scope, const char *name, u32 bitrate, const char *nodes,
		struct vco_errtext *errtext)
{
	struct vco_network *network;
	int err;

	mutex_lock(&networks_lock);
	network = registry_create(scope, name, bitrate, errtext);
	err = PTR_ERR_OR_ZERO(network);
	if (!err) {
		err = vco_add_listed_nodes(network, nodes, errtext);
		network->leaving = err;
	}
	mutex_unlock(&networks_lock);

	if (err && !IS_ERR(network))
		registry_destroy(network);
	return err;
}

/* Needs networks_lock. */
static struct vco_network *registry_find(const char *name, struct vco_errtext *errtext)
{
	const struct vco_host *host = vco_ops->find(name);
	struct vco_network *network;

	list_for_each_entry(network, &networks, in_registry)
		if (network->bus.host == host && !network->leaving)
			return network;

	vco_errtext_set(errtext, -ENODEV, "no bus " VCO_QUOTED "; expected a name in buses", name);
	return NULL;
}

static void registry_end_request(struct vco_network *network)
{
	if (atomic_dec_and_test(&network->requests))
		wake_up_var(&network->requests);
}

int vco_with_bus(const char *name, int (*use)(struct vco_network *network, void *data), void *data,
		 struct vco_errtext *errtext)
{
	struct vco_network *network;
	int err;

	mutex_lock(&networks_lock);
	network = registry_find(name, errtext);
	if (network)
		atomic_inc(&network->requests);
	mutex_unlock(&networks_lock);
	if (!network)
		return -ENODEV;

	err = mutex_lock_killable(&network->request_lock);
	if (!err) {
		err = use(network, data);
		mutex_unlock(&network->request_lock);
	}
	registry_end_request(network);
	return err;
}

int vco_with_bus_id(u64 id, int (*use)(struct vco_network *network, void *data), void *data)
{
	struct vco_network *network, *found = NULL;
	int err;

	mutex_lock(&networks_lock);
	list_for_each_entry(network, &networks, in_registry)
		if (network->id == id && !network->leaving)
			found = network;
	if (found)
		atomic_inc(&found->requests);
	mutex_unlock(&networks_lock);
	if (!found)
		return -ENODEV;

	mutex_lock(&found->request_lock);
	err = use(found, data);
	mutex_unlock(&found->request_lock);
	registry_end_request(found);
	return err;
}

int vco_remove_bus(const char *name, int (*check)(struct vco_network *network, void *data),
		   void *data, struct vco_errtext *errtext)
{
	struct vco_network *network;
	int err = -ENODEV;

	mutex_lock(&networks_lock);
	network = registry_find(name, errtext);
	if (network)
		err = check ? check(network, data) : 0;
	if (!err)
		network->leaving = true;
	mutex_unlock(&networks_lock);

	if (!err)
		registry_destroy(network);
	return err;
}

/* Picks a network for the caller to destroy. */
static struct vco_network *registry_take_any(bool (*picks)(struct vco_host *host, void *data),
					     void *data)
{
	struct vco_network *network, *found = NULL;

	mutex_lock(&networks_lock);
	list_for_each_entry(network, &networks, in_registry)
		if (!network->leaving && (!picks || picks(network->bus.host, data)))
			found = network;
	if (found)
		found->leaving = true;
	mutex_unlock(&networks_lock);
	return found;
}

void vco_remove_buses(bool (*picks)(struct vco_host *host, void *data), void *data)
{
	struct vco_network *network;

	while ((network = registry_take_any(picks, data)))
		registry_destroy(network);
}

bool vco_owns_a_bus(u32 user)
{
	struct vco_network *network;
	bool found = false;

	mutex_lock(&networks_lock);
	list_for_each_entry(network, &networks, in_registry)
		found |= network->owner == user;
	mutex_unlock(&networks_lock);
	return found;
}

int vco_list_buses(char *buf, size_t size)
{
	char name[VCANOPEN_BUS_NAME_SIZE];
	struct vco_network *network;
	int length = 0;

	mutex_lock(&networks_lock);
	list_for_each_entry(network, &networks, in_registry)
		if (!network->leaving && vco_ops->name_for_caller(network->bus.host, name))
			length += scnprintf(buf + length, size - length, "%s\n", name);
	mutex_unlock(&networks_lock);
	return length;
}

/* The follows of all buses, in any namespace, that have never found their signals. */
int vco_list_all_missing_signals(char *buf, size_t size)
{
	struct vco_network *network;
	int length = 0;

	mutex_lock(&networks_lock);
	list_for_each_entry(network, &networks, in_registry) {
		vco_network_lock(network);
		length += vco_network_list_missing(network, true, buf + length, size - length);
		vco_network_unlock(network);
	}
	mutex_unlock(&networks_lock);
	return length;
}
