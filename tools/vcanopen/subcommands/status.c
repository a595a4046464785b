// SPDX-License-Identifier: GPL-2.0
/* "status": every node at a glance, or as JSON. */

#include <ctype.h>
#include <linux/can/netlink.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../client/client.h"

#define SIGNALS_SHOWN	6
#define WATCH_US	250000
#define CLEAR_SCREEN	"\033[H\033[J"

enum column { NODE, MODEL, ID, STATE, HEARTBEAT, ERRORS, SIGNALS, COLUMNS };

struct row {
	const char *cells[COLUMNS];
};

struct node {
	struct target target;
	const char *model, *id, *state, *can_state;
	unsigned long heartbeat_ms, error_register;
	uint16_t *errors;
	size_t error_count;
	struct signals signals;
};

static unsigned long number_at(const struct target *target, uint16_t index)
{
	const struct vcanopen_image *image = client_get_entry(target, VCANOPEN_PRESENT, index, 0);

	return image ? entry_of_image(image, 0).value.number : 0;
}

static struct node look_at(struct target target, const char *name)
{
	struct node node;

	target.node = name;
	node = (struct node){
		.target = target,
		.model = client_get_item(&target, "model"),
		.id = client_get_item(&target, "node_id"),
		.state = client_get_item(&target, "nmt_state"),
		.can_state = client_get_item(&target, "can_state"),
		.heartbeat_ms = number_at(&target, VCO_OBJ_PRODUCER_TIME),
		.error_register = number_at(&target, VCO_OBJ_ERROR_REGISTER),
		.signals = client_get_signals(&target),
	};
	node.errors = client_get(&target, VCANOPEN_GET_ERRORS, 0, &node.error_count);
	node.error_count /= sizeof(*node.errors);
	return node;
}

static const char *interface_state(const struct target *target)
{
	return strings_of(CAN_STATES).items[client_get_bus(target).state];
}

static bool is_in_trouble(const char *can_state)
{
	return strcmp(can_state, "error-active") && strcmp(can_state, "stopped");
}

static bool is_paused(const struct target *target)
{
	return !strcmp(client_get_item(target, "paused"), "1");
}

static void missing_signals_to_json(const struct target *target)
{
	char *rest = client_get_item(target, "missing_signals");

	json_open("missing_signals", '[');
	while (rest && *rest)
		json_text(NULL, strsep(&rest, "\n"));
	json_close(']');
}

static void faults_to_json(const struct target *target)
{
	struct faults faults = client_get_faults(target);
	const struct fault *fault;

	json_open("faults", '{');
	for (fault = faults.items; fault < faults.items + faults.count; fault++) {
		if (!strcmp(fault->rule, "off"))
			continue;
		json_open(fault->name, '{');
		json_text("rule", fault->rule);
		json_value("hits", fault->hits);
		json_close('}');
	}
	json_close('}');
}

static void show_faults(struct target target, const char *node)
{
	const struct fault *fault;
	struct faults faults;

	target.node = node;
	faults = client_get_faults(&target);
	for (fault = faults.items; fault < faults.items + faults.count; fault++)
		if (strcmp(fault->rule, "off"))
			printf("  fault %s %s %s hits=%s\n", node ?: "bus", fault->name,
			       fault->rule, fault->hits);
}

static void node_to_json(const struct node *node)
{
	size_t i;

	json_open(NULL, '{');
	json_text("name", node->target.node);
	json_text("model", node->model);
	json_value("node_id", node->id);
	json_text("nmt_state", node->state);
	json_value("powered", client_get_item(&node->target, "powered"));
	json_value("bitrate", client_get_item(&node->target, "bitrate"));
	json_text("can_state", node->can_state);
	json_value("tx_errors", client_get_item(&node->target, "tx_errors"));
	json_value("rx_errors", client_get_item(&node->target, "rx_errors"));
	json_raw("heartbeat_ms", "%lu", node->heartbeat_ms);
	json_raw("error_register", "%lu", node->error_register);
	json_open("errors", '[');
	for (i = 0; i < node->error_count; i++)
		json_raw(NULL, "%u", node->errors[i]);
	json_close(']');
	json_open("signals", '{');
	for (i = 0; i < node->signals.count; i++)
		json_value(node->signals.items[i].name, node->signals.items[i].value);
	json_close('}');
	faults_to_json(&node->target);
	json_close('}');
}

/* With the names that "ip link" has for them. */
static void modes_to_json(uint32_t modes)
{
	static const struct {
		uint32_t bit;
		const char *name;
	} known[] = {
		{ CAN_CTRLMODE_LISTENONLY, "listen-only" }, { CAN_CTRLMODE_LOOPBACK, "loopback" },
		{ CAN_CTRLMODE_ONE_SHOT, "one-shot" },
		{ CAN_CTRLMODE_3_SAMPLES, "triple-sampling" },
		{ CAN_CTRLMODE_BERR_REPORTING, "berr-reporting" },
		{ CAN_CTRLMODE_PRESUME_ACK, "presume-ack" },
	};
	size_t i;

	json_open("modes", '[');
	for (i = 0; i < ARRAY_SIZE(known); i++)
		if (modes & known[i].bit)
			json_text(NULL, known[i].name);
	json_close(']');
}

static void bus_to_json(const struct target *target, const struct strings *nodes)
{
	struct vcanopen_bus bus = client_get_bus(target);
	char time[TIME_TEXT_SIZE];
	size_t i;

	json_open(NULL, '{');
	json_text("name", target->bus);
	json_raw("bitrate", "%u", bus.link.bitrate);
	json_text("link", bus.link.up ? "up" : "down");
	json_raw("sample_point", "%g", bus.link.sample_point / 1e3);
	json_raw("restart_ms", "%u", bus.link.restart_ms);
	json_raw("txqueuelen", "%u", bus.link.txqueuelen);
	modes_to_json(bus.link.modes);
	json_text("timing", client_get_item(target, "timing"));
	json_flag("paused", is_paused(target));
	json_text("can_state", interface_state(target));
	json_value("seed", client_get_item(target, "seed"));
	json_value("load", client_get_item(target, "load"));
	json_raw("last_event", "%llu", bus.last_event);
	json_raw("up_event", "%llu", bus.up_event);
	json_raw("up_time", "%s", format_time(time, bus.up_time));
	json_raw("start_time", "%s", format_time(time, bus.start_time));
	json_value("steps", client_get_item(target, "steps"));
	missing_signals_to_json(target);
	faults_to_json(target);
	json_open("nodes", '[');
	for (i = 0; i < nodes->count; i++) {
		struct node node = look_at(*target, nodes->items[i]);

		node_to_json(&node);
	}
	json_close(']');
	json_close('}');
}

/* Such as "input7", which "inputs" shows too. */
static bool is_in_a_mask(const struct signals *signals, const char *name)
{
	int stem = strlen(name);

	while (stem && isdigit((unsigned char)name[stem - 1]))
		stem--;
	return name[stem] && strings_have(&signals->names, text_of("%.*ss", stem, name));
}

static const char *signals_cell(const struct signals *signals)
{
	const char *cell = "";
	size_t i, count = 0;

	for (i = 0; i < signals->count; i++) {
		const struct signal *signal = &signals->items[i];

		if (!is_in_a_mask(signals, signal->name) && count++ < SIGNALS_SHOWN)
			cell = text_of("%s %s=%s", cell, signal->name, signal->value);
	}
	if (count > SIGNALS_SHOWN)
		cell = text_of("%s (%zu more)", cell, count - SIGNALS_SHOWN);
	return count ? cell + 1 : "-";
}

static struct row row_of(const struct node *node)
{
	const char *errors = "";
	size_t i;

	for (i = 0; i < node->error_count; i++)
		errors = text_of("%s,%04Xh", errors, node->errors[i]);
	if (!*errors && node->error_register)
		errors = text_of(",1001h=0x%lx", node->error_register);
	if (is_in_trouble(node->can_state))
		errors = text_of("%s,%s", errors, node->can_state);
	return (struct row){ {
		[NODE] = node->target.node,
		[MODEL] = node->model,
		[ID] = node->id,
		[STATE] = node->state,
		[HEARTBEAT] = node->heartbeat_ms ? text_of("%lu ms", node->heartbeat_ms) : "off",
		[ERRORS] = *errors ? errors + 1 : "-",
		[SIGNALS] = signals_cell(&node->signals),
	} };
}

static void show_bus(const struct target *target, const struct strings *nodes)
{
	struct vcanopen_link link = client_get_bus(target).link;
	size_t count = 0, widths[COLUMNS] = {}, i, column;
	const char *state = interface_state(target);
	struct row *rows = NULL;

	*APPEND(rows, count) = (struct row){ {
		"NODE", "MODEL", "ID", "STATE", "HEARTBEAT", "ERRORS", "SIGNALS",
	} };
	for (i = 0; i < nodes->count; i++) {
		struct node node = look_at(*target, nodes->items[i]);

		*APPEND(rows, count) = row_of(&node);
	}
	for (i = 0; i < count; i++)
		for (column = 0; column < SIGNALS; column++)
			widths[column] = MAX(widths[column], strlen(rows[i].cells[column]));

	printf("%s: %s, %g kbit/s%s%s%s\n", target->bus, link.up ? "up" : "down",
	       link.bitrate / 1e3, is_paused(target) ? ", paused" : "",
	       is_in_trouble(state) ? text_of(", %s", state) : "",
	       nodes->count ? "" : ", no nodes");
	for (i = 0; i < count && nodes->count; i++) {
		for (column = 0; column < COLUMNS; column++)
			printf("  %-*s", (int)widths[column], rows[i].cells[column]);
		putchar('\n');
	}
	show_faults(*target, NULL);
	for (i = 0; i < nodes->count; i++)
		show_faults(*target, nodes->items[i]);
}

static void show_status(const struct args *args)
{
	struct strings buses = list_buses(args->bus);
	struct target target = { .handle = client_open() };
	size_t i;

	if (args->json) {
		json_open(NULL, '{');
		json_open("buses", '[');
	} else if (!buses.count) {
		puts("There is no bus.");
	}
	for (i = 0; i < buses.count; i++) {
		struct strings nodes;

		target.bus = buses.items[i];
		nodes = list_nodes(&target);
		(args->json ? bus_to_json : show_bus)(&target, &nodes);
	}
	if (args->json) {
		json_close(']');
		json_close('}');
	}
}

static void show_status_of(const void *args)
{
	show_status(args);
}

/* In a child, whose memory goes with it. NULL if it failed, as when a node went meanwhile. */
static char *capture_status(const struct args *args)
{
	bool succeeded;
	char *text = output_of(show_status_of, args, NULL, &succeeded);

	if (succeeded)
		return text;
	free(text);
	return NULL;
}

int status_main(const struct args *args)
{
	bool redraw = isatty(STDOUT_FILENO) && !args->json;
	char *shown = NULL, *text;

	while (args->watch && !fflush(stdout)) {
		text = capture_status(args);
		if (!text) {
			/* Ends it if the bus or the module has gone. */
			list_buses(args->bus);
		} else {
			if (!shown || strcmp(shown, text))
				printf("%s%s", redraw ? CLEAR_SCREEN : "", text);
			free(shown);
			shown = text;
			fflush(stdout);
		}
		usleep(WATCH_US);
	}
	if (!args->watch)
		show_status(args);
	return EXIT_DONE;
}
