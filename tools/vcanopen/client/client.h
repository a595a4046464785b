/* SPDX-License-Identifier: GPL-2.0 */
/* The simulator's client. It makes the same requests of whichever host answers. */
#ifndef VCO_VCANOPEN_CLIENT_CLIENT_H
#define VCO_VCANOPEN_CLIENT_CLIENT_H

#include "../eds/dictionary.h"

#define CLASS_DIR	"/sys/class/vcanopen"

/* In the order of enum can_state. */
#define CAN_STATES	"error-active error-warning error-passive bus-off stopped"

/* A node on a bus or, with no bus, a staged one; or a bus alone. */
struct target {
	int handle;			/* from client_open() */
	const char *bus, *node;
	bool insists;			/* a request that finds no memory is made again */
	struct vcanopen_when when;	/* for what is set, if it is to be a step */
};

struct signal {
	const char *name, *value, *unit;
	const char *kind;		/* number, bit, mask, word or bytes */
	const char *min, *max;		/* NULL if it has no range */
	const char *words;		/* that its value can be, if it is no number */
	bool writable, is_bytes, has_bits;
};

struct signals {
	struct signal *items;
	size_t count;
	struct strings names;
};

struct fault {
	const char *name, *rule, *hits;
};

struct faults {
	struct fault *items;
	size_t count;
	struct strings names;
};

/* transport.c */
void client_use_own_host(void);
bool client_is_inside_server(void);
bool client_talks_to_kernel(void);
bool client_talks_to_socket(void);
int client_open(void);
void client_close(int handle);
int client_call(int handle, struct vcanopen_request *request, bool wants_answer);
bool client_has_passed_news(void);
unsigned int client_user(void);
double client_now(void);
void client_sleep(unsigned int microseconds);

/* requests.c. Those that return a text return NULL, or the cause of a failure. */
const char *client_send(const struct target *target, struct vcanopen_request *request,
			bool wants_answer);
const char *client_fetch(const struct target *target, struct vcanopen_request request,
			 char **answer, size_t *size);
const char *client_do(const struct target *target, enum vcanopen_operation operation,
		      uint32_t argument, const char *text, const void *data, size_t size);
void *client_get(const struct target *target, enum vcanopen_operation operation,
		 uint32_t argument, size_t *size);
struct vcanopen_bus client_get_bus(const struct target *target);
char *client_try_item(const struct target *target, const char *item);
char *client_get_item(const struct target *target, const char *item);
const char *client_set_item(const struct target *target, const char *item, const char *text);
const char *client_set_link(const struct target *target, const struct vcanopen_link *wanted);
struct signals client_get_signals(const struct target *target);
struct faults client_get_faults(const struct target *target);
const char *no_such_fault(const struct target *target, const char *name);
const char *client_set_fault(const struct target *target, const char *name, const char *rule);
extern const char *const event_kind_names[VCANOPEN_EVENT_KINDS];
struct vcanopen_events *client_get_events(const struct target *target, uint64_t since,
					  size_t *count);
struct vcanopen_image *client_get_entry(const struct target *target, enum vcanopen_which which,
					uint16_t index, uint8_t sub);
const char *client_set_entry(const struct target *target, enum vcanopen_which which,
			     uint16_t index, uint8_t sub, const char *text);
const char *no_such_entry(const struct target *target, uint16_t index, uint8_t sub);
char *client_get_history(const struct target *target, const char *item, enum vcanopen_which which,
			 uint16_t index, uint8_t sub);

/* lookup.c */
struct strings list_buses(const char *only);
struct strings list_nodes(const struct target *bus);
const char *find_missing_input(const struct target *bus, const char *source, bool on_any_bus);
void warn_of_missing_input(const char *path, unsigned int line, const struct target *bus,
			   const char *source);
struct vcanopen_when parse_when(const char *at);
struct target pick_bus(const char *bus);
struct target pick_node(const char *bus, const char *node);

/* machine.c */
bool machine_interface_is_can(const char *name);
bool machine_has_can(const struct strings *ours);

/* netlink.c. It returns 0 or an errno. */
int netlink_set_link(const char *bus, struct vcanopen_link now, const struct vcanopen_link *wanted);

#endif
