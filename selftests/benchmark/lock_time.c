// SPDX-License-Identifier: GPL-2.0
/*
 * How long the worst benches that are legal keep a network locked. It asserts nothing on time.
 *
 *   lock_time [BENCH]         in the user host, at the machine's real speed
 *   lock_time module [BENCH]  in a guest, on can0, from the tracepoint vcanopen_unlock
 *
 * The kernel host reads its clock after each slice of four timers, or one step of a job. In the
 * user host, this gives the longest slice and the longest locked section of a request, each as
 * the least of a few rounds, which takes out the machine's noise. In a guest, it gives the
 * longest hold, or 0 if none was above 500 us. That needs the real clock and a mounted tracefs.
 */

#include <fcntl.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "../../drivers/net/can/vcanopen/core/scenario/network.h"
#include "../../tools/host/host.h"
#include "lock_time.h"

#define BUS		"can0"
#define TRACING		"/sys/kernel/tracing/"
#define SLICE		4
#define ROUNDS		3
#define FIELDS		60		/* with which 1024 PDOs are just within 65536 entries */
#define PDOS		512
#define SAVE		0x65766173
#define LOAD		0x64616f6c
#define DOMAIN		0x2000
#define DOMAIN_SIZE	(VCANOPEN_VALUES_MAX - 64)
#define SEGMENT_SIZE	7
#define BLOCK_SIZE	127
#define WATCHED_SIZE	4096
#define WATCHED_NODES	(VCANOPEN_BUS_HISTORIES_MAX / VCANOPEN_HISTORIES_MAX)

static bool in_module, unmeasured;
static int device, can_socket;
static struct vco_client *client;
static struct vcanopen_image *image;
static void *answer;

static const struct vco_clock_ops *real_clock;
static s64 locked_at, longest_slice, longest_section;

static void need(bool good, const char *what)
{
	if (good)
		return;
	fprintf(stderr, "lock_time: failed: %s\n", what);
	exit(1);
}

static s64 cpu_time(void)
{
	struct timespec now = {};

	if (!unmeasured)
		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static void note(s64 *longest, s64 since)
{
	s64 took = cpu_time() - since;

	*longest = max(*longest, took);
}

ktime_t __wrap_vco_network_run(struct vco_network *network, ktime_t until, unsigned int budget)
{
	s64 start = cpu_time();
	ktime_t next = __real_vco_network_run(network, until, min_t(unsigned int, budget, SLICE));

	note(&longest_slice, start);
	return next;
}

void __wrap_vco_interface_open(struct vco_interface *interface, u32 modes, u32 restart_ms)
{
	s64 start = cpu_time();

	__real_vco_interface_open(interface, modes, restart_ms);
	note(&longest_section, start);
}

static void timed_lock(struct vco_host *host)
{
	real_clock->lock(host);
	locked_at = cpu_time();
}

static void timed_unlock(struct vco_host *host)
{
	note(&longest_section, locked_at);
	real_clock->unlock(host);
}

static void time_the_lock(void)
{
	static struct vco_clock_ops clock;
	static struct vco_host_ops ops;

	if (vco_ops == &ops)
		return;
	ops = *vco_ops;
	real_clock = ops.clock;
	clock = *real_clock;
	clock.lock = timed_lock;
	clock.unlock = timed_unlock;
	ops.clock = &clock;
	vco_simulator_init(&ops);
}

static void submit(struct vcanopen_request request, int node, const char *format, ...)
{
	char text[VCANOPEN_TEXT_MAX];
	va_list arguments;

	va_start(arguments, format);
	request.text_size = vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	request.text = (uintptr_t)text;
	request.version = VCANOPEN_VERSION;
	if (node >= 0)
		snprintf(request.node, sizeof(request.node), "n%d", node);
	need(!(in_module ? ioctl(device, VCANOPEN_REQUEST, &request) :
			   host_request(client, &request)), request.error);
}

#define REQUEST(name, ...) \
	((struct vcanopen_request){ .operation = VCANOPEN_##name, __VA_ARGS__ })
#define ON_BUS(name, ...)	REQUEST(name, .bus = BUS, __VA_ARGS__)
#define DATA(pointer, size)	.data = (uintptr_t)(pointer), .data_size = (size)
#define GET(name, node, ...) \
	submit(ON_BUS(name, DATA(answer, VCANOPEN_IMAGE_MAX), __VA_ARGS__), node, "")

static void reopen(void)
{
	if (in_module) {
		if (device)
			close(device);
		device = open("/dev/vcanopen", O_RDWR);
		need(device >= 0, "/dev/vcanopen");
		return;
	}
	if (client)
		host_close(client);
	client = host_open();
	time_the_lock();
}

/* In the module, the request waits for whatever job the frames have started. */
static void wait_ms(unsigned int ms)
{
	if (in_module) {
		usleep(ms * USEC_PER_MSEC);
		GET(GET_BUS, -1);
	} else {
		host_advance(host_now() + ms * NSEC_PER_MSEC);
	}
}

static void send_frame(canid_t can_id, u8 length, u64 data)
{
	struct can_frame frame = { .can_id = can_id, .len = length };

	put_unaligned_le64(data, frame.data);
	if (in_module)
		need(write(can_socket, &frame, sizeof(frame)) == sizeof(frame), "write");
	else
		need(!host_send(host_find(BUS), &frame, 1), "send");
}

static void exchange(canid_t can_id, u8 length, u64 data)
{
	send_frame(can_id, length, data);
	wait_ms(100);
}

static u64 sdo(u8 command, u16 index, u8 sub, u32 value)
{
	return command | index << 8 | (u32)sub << 24 | (u64)value << 32;
}

static void add(u16 index, u8 sub, u8 type, u64 value)
{
	image->entries[image->entry_count++] = (struct vcanopen_entry){
		.index = index, .sub = sub, .type = type, .size = vco_type_size(type),
		.flags = VCO_RW | VCO_TPDO | VCO_RPDO, .value = value,
	};
}

static void begin_image(u16 profile)
{
	*image = (struct vcanopen_image){ .pool_size = 1, .profile = profile, .granularity = 1 };
	add(0x1000, 0, VCO_U32, 0);
	add(0x1010, 1, VCO_U32, 1);
	add(0x1011, 1, VCO_U32, 1);
}

/* Up to @count entries in all. */
static void add_numbers(unsigned int count)
{
	for (unsigned int i = 0; image->entry_count < count; i++)
		add(0x2001 + i / 256, i % 256, VCO_U32, i);
}

/* Synchronous, and all with one identifier. Each field is a bit of @object. */
static void add_pdos(u16 first, u16 can_id, unsigned int fields, u32 object)
{
	for (unsigned int i = 0; i < PDOS; i++) {
		add(first + i, 1, VCO_U32, can_id);
		add(first + i, 2, VCO_U8, 1);
	}
	for (unsigned int i = 0; i < PDOS; i++)
		for (unsigned int sub = 0; sub <= fields; sub++)
			add(first + PDOS + i, sub, sub ? VCO_U32 : VCO_U8,
			    sub ? object << 8 | 1 : fields);
}

static void stage(unsigned int nodes, const char *model)
{
	char *pool = (char *)&image->entries[image->entry_count];

	reopen();
	*pool = 0;
	for (unsigned int i = 0; i < nodes; i++)
		submit(REQUEST(STAGE, DATA(image, *model ? 0 : pool + 1 - (char *)image)), i,
		       "%s id=%u", model, i % 127 + 1);
}

static void replace(void)
{
	struct vcanopen_replacement settings = { .seed = 1 };

	submit(ON_BUS(PREPARE, DATA(&settings, sizeof(settings))), -1, "");
	submit(ON_BUS(REPLACE), -1, "");
	submit(ON_BUS(START_CLOCKS), -1, "");
}

static void stage_ordinary(void)
{
	stage(in_module ? 127 : VCANOPEN_NODES_MAX, "drive axes=8");
}

static void stage_entries(void)
{
	begin_image(0);
	add_numbers(VCANOPEN_ENTRIES_MAX);
	stage(in_module ? 2 : 16, "");
}

static void stage_domain(void)
{
	begin_image(0);
	image->features = VCO_HAS_BLOCK_TRANSFER;
	add(DOMAIN, 0, VCO_DOMAIN, 0);
	image->entries[image->entry_count - 1].size = DOMAIN_SIZE;
	stage(1, "");
	submit(REQUEST(SET_ENTRY, .argument = VCANOPEN_POWER_ON, .index = DOMAIN,
		       DATA(answer, DOMAIN_SIZE)), 0, "");
}

/* The RPDOs write a drive's controlword, and the TPDOs all hold its statusword. */
static void stage_pdos(unsigned int nodes, unsigned int fields)
{
	begin_image(402);
	add_pdos(0x1400, 0x201, fields, 0x604000);
	add_pdos(0x1800, 0x181, fields, 0x604100);
	add(0x6040, 0, VCO_U16, 0);
	add(0x6041, 0, VCO_U16, 0);
	stage(nodes, "");
}

static void stage_fields(void)
{
	stage_pdos(in_module ? 2 : 16, FIELDS);
}

static void stage_receivers(void)
{
	stage_pdos(in_module ? 16 : VCANOPEN_NODES_MAX, 1);
}

/* All sources but one follow the last signal, which takes longest to find. */
static void stage_signals(void)
{
	const unsigned int last = VCANOPEN_SIGNALS_MAX - 1;

	begin_image(0);
	add_numbers(2 * VCANOPEN_SIGNALS_MAX);
	stage(1, "");
	for (unsigned int i = 0; i <= last; i++)
		submit(REQUEST(NEW_SIGNAL), 0, "s%u %X.%X", i, 0x2001 + i / 256, i % 256);
	for (unsigned int i = 0; i < VCANOPEN_SOURCES_MAX - 1; i++)
		submit(REQUEST(SET_SIGNAL), 0, "s%u follow signal=n0/s%u", i, last);
	submit(REQUEST(SET_SIGNAL), 0, "s%u square low=0 high=100 period=1s", last);
}

/* Each field of each RPDO changes the one signal that all sources follow. */
static void stage_followers(void)
{
	begin_image(0);
	add_pdos(0x1400, 0x201, FIELDS, 0x200000);
	add(0x2000, 0, VCO_U8, 0);
	add_numbers(image->entry_count + VCANOPEN_SOURCES_MAX);
	stage(1, "");
	submit(REQUEST(NEW_SIGNAL), 0, "leader 2000.0");
	for (unsigned int i = 0; i < VCANOPEN_SOURCES_MAX; i++) {
		submit(REQUEST(NEW_SIGNAL), 0, "s%u %X.%X", i, 0x2001 + i / 256, i % 256);
		submit(REQUEST(SET_SIGNAL), 0, "s%u follow signal=n0/leader", i);
	}
}

static void stage_watched(void)
{
	begin_image(0);
	add(0x1014, 0, VCO_U32, 0x81);
	add(DOMAIN, 0, VCO_DOMAIN, 0);
	image->entries[image->entry_count - 1].size = WATCHED_SIZE;
	stage(WATCHED_NODES, "");
	for (unsigned int i = 0; i < WATCHED_NODES; i++)
		submit(REQUEST(SET_ENTRY, .argument = VCANOPEN_POWER_ON, .index = DOMAIN,
			       DATA(answer, WATCHED_SIZE)), i, "");
}

static void (*stage_bench)(void);

/* A client can keep one history of each node. Closing it ends them. */
static void watch_domains(void)
{
	static struct vco_client *watchers[VCANOPEN_BUS_HISTORIES_MAX];
	struct vco_client *own = client;

	for (unsigned int i = 0; i < ARRAY_SIZE(watchers); i++) {
		client = watchers[i];
		reopen();
		watchers[i] = client;
		GET(GET_HISTORY, i % WATCHED_NODES, .index = DOMAIN);
	}
	client = own;
}

static void do_up(void)
{
	stage_bench();
	replace();
	wait_ms(100);
	if (stage_bench == stage_watched && !in_module)
		watch_domains();
}

static void do_link_up(void)
{
	struct vcanopen_link link = { .bitrate = 1000000, .txqueuelen = 1000, .up = 1 };

	if (in_module)
		return;
	host_remove_buses();
	submit(REQUEST(NEW_BUS), -1, BUS);
	submit(ON_BUS(SET_LINK, DATA(&(struct vcanopen_link){ .bitrate = 1000000 }, sizeof(link))),
	       -1, "");
	do_up();
	submit(ON_BUS(SET_LINK, DATA(&link, sizeof(link))), -1, "");
	wait_ms(100);
}

static void do_reset(void)
{
	exchange(0, 2, 0x81);
	exchange(0, 2, 0x82);
	submit(ON_BUS(SET_ITEM, .item = "factory_reset"), 0, "1");
}

static void do_store(void)
{
	exchange(0x601, 8, sdo(0x23, 0x1010, 1, SAVE));
	exchange(0x601, 8, sdo(0x23, 0x1011, 1, LOAD));
}

static void do_sync(void)
{
	exchange(0, 2, 0x01);
	for (unsigned int i = 0; i < 2; i++) {
		exchange(0x201, 8, 0x5555555555555555 << i);
		exchange(0x80, 0, 0);
	}
	exchange(0x201, 0, 0);
	exchange(0, 2, 0x02);
	exchange(0, 2, 0x80);
}

static void do_read(void)
{
	GET(GET_BUS, -1);
	GET(GET_EVENTS, -1);
	GET(GET_SIGNALS, 0);
	GET(GET_ERRORS, 0);
	GET(GET_FAULTS, 0);
	GET(GET_IMAGE, 0);
	reopen();
	if (stage_bench != stage_watched)
		GET(GET_HISTORY, 0, .index = 0x1000);
}

/* Too few for a bus-off, even in all rounds together. */
static void do_errors(void)
{
	submit(ON_BUS(SET_FAULT), -1, "corrupt count=8");
	exchange(0, 2, 0x82);
}

static void do_transfer(void)
{
	const unsigned int segments = DIV_ROUND_UP(DOMAIN_SIZE, SEGMENT_SIZE);

	if (stage_bench != stage_domain)
		return;
	submit(ON_BUS(SET_ENTRY, .index = DOMAIN, DATA(answer, DOMAIN_SIZE)), 0, "");
	exchange(0x601, 8, sdo(0x40, DOMAIN, 0, 0));
	if (in_module)
		return;

	exchange(0x601, 8, sdo(0xc2, DOMAIN, 0, DOMAIN_SIZE));
	/* Among millions of short slices there is always a disturbed one. */
	unmeasured = true;
	for (unsigned int i = 0; i < segments; i++) {
		send_frame(0x601, 8, (i % BLOCK_SIZE + 1) | (i + 1 == segments ? 0x80 : 0));
		if (i % BLOCK_SIZE == BLOCK_SIZE - 1)
			wait_ms(20);
	}
	wait_ms(20);
	unmeasured = false;
	exchange(0x601, 8, 0xc1 | (segments * SEGMENT_SIZE - DOMAIN_SIZE) << 2);
}

static void put(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	need(file && fputs(text, file) >= 0 && !fclose(file), path);
}

static void measure_in_module(void (*action)(void))
{
	long long longest = 0;
	char line[256];
	FILE *trace;

	put(TRACING "trace", "");
	action();
	trace = fopen(TRACING "trace", "r");
	need(trace, "the trace");
	while (fgets(line, sizeof(line), trace))
		if (strstr(line, "held="))
			longest = max(longest, atoll(strstr(line, "held=") + strlen("held=")));
	fclose(trace);
	printf("%9lld\n", longest / NSEC_PER_USEC);
}

static void measure_natively(void (*action)(void))
{
	s64 slice = S64_MAX, section = S64_MAX;

	for (unsigned int round = 0; round < ROUNDS; round++) {
		longest_slice = 0;
		longest_section = 0;
		action();
		slice = min(slice, longest_slice);
		section = min(section, longest_section);
	}
	printf("%9ld %9ld\n", (long)(slice / NSEC_PER_USEC), (long)(section / NSEC_PER_USEC));
}

static void open_module(void)
{
	struct sockaddr_can address = { .can_family = AF_CAN, .can_ifindex = if_nametoindex(BUS) };

	can_socket = socket(PF_CAN, SOCK_RAW, CAN_RAW);
	need(!bind(can_socket, (struct sockaddr *)&address, sizeof(address)), BUS);
	put(TRACING "events/vcanopen/vcanopen_unlock/filter", "held > 500000");
	put(TRACING "events/vcanopen/vcanopen_unlock/enable", "1");
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} benches[] = {
		{ "drives", stage_ordinary }, { "entries", stage_entries },
		{ "domain", stage_domain }, { "fields", stage_fields },
		{ "receivers", stage_receivers }, { "signals", stage_signals },
		{ "followers", stage_followers }, { "watched", stage_watched },
	}, actions[] = {
		{ "link up", do_link_up }, { "up", do_up }, { "reset", do_reset },
		{ "store", do_store }, { "start, PDO, SYNC", do_sync },
		{ "status, save, wait", do_read }, { "set, SDO", do_transfer },
		{ "error frames", do_errors },
	};
	const char *only;

	in_module = argc > 1 && !strcmp(argv[1], "module");
	only = argv[1 + in_module];
	image = calloc(1, struct_size(image, entries, VCANOPEN_ENTRIES_MAX) + 1);
	answer = calloc(1, VCANOPEN_IMAGE_MAX);
	need(image && answer, "memory");
	reopen();
	if (in_module)
		open_module();

	setlinebuf(stdout);
	printf("%-30s%s\n", "microseconds", in_module ? "     hold" : "    slice   section");
	for (unsigned int i = 0; i < ARRAY_SIZE(benches); i++) {
		if (only && strcmp(only, benches[i].name))
			continue;
		stage_bench = benches[i].run;
		for (unsigned int j = 0; j < ARRAY_SIZE(actions); j++) {
			printf("%-10s%-20s", benches[i].name, actions[j].name);
			(in_module ? measure_in_module : measure_natively)(actions[j].run);
		}
	}
	return 0;
}
