/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Follows the frames of one bus as an onlooker, and says what happened in CANopen's terms.
 * It starts from the predefined connection set, and learns what SDO transfers show of the rest.
 */
#ifndef VCO_VCANOPEN_DECODE_DECODER_H
#define VCO_VCANOPEN_DECODE_DECODER_H

#include "../eds/dictionary.h"
#include "../log/log.h"

#define NODE_IDS		(VCO_NODE_ID_MAX + 1)
#define EXTENDED_ROUTES_MAX	256

/* The byte of a heartbeat, or of an answer to guarding. */
enum nmt_state {
	STATE_BOOT_UP = 0x00, STATE_STOPPED = 0x04, STATE_OPERATIONAL = 0x05,
	STATE_PRE_OPERATIONAL = 0x7f,
};

/* The sub-indices of 1010h and 1011h. All from the last on are the manufacturer's. */
enum { STORE_ALL = 1, STORE_COMMUNICATION, STORE_APPLICATION, STORE_MANUFACTURER };

#define GUARD_TOGGLE		0x80
#define ID_LSS_RESPONSE		0x7e4
#define ID_LSS_REQUEST		0x7e5

#define AXIS_STRIDE		0x800
#define AXES_MAX		8

#define ADDRESS(index, sub)	((uint32_t)(index) << BITS_PER_BYTE | (sub))
#define MAPPING_INDEX(value)	((uint16_t)((value) >> 16))
#define MAPPING_SUB(value)	((uint8_t)((value) >> 8))
#define MAPPING_BITS(value)	((uint8_t)(value))

enum service {
	SERVICE_OTHER, SERVICE_NMT, SERVICE_SYNC, SERVICE_TIME, SERVICE_EMCY, SERVICE_TPDO,
	SERVICE_RPDO, SERVICE_SDO, SERVICE_HEARTBEAT, SERVICE_GUARD, SERVICE_LSS, SERVICE_ERROR,
	SERVICES
};

enum outcome {
	TRANSFER_DONE,
	TRANSFER_ABORTED,	/* by the server */
	TRANSFER_GIVEN_UP,	/* the client has aborted it */
	TRANSFER_UNANSWERED,
	TRANSFER_UNFINISHED,
};

/* An SDO transfer, of however many frames. */
struct transfer {
	enum outcome outcome;
	bool is_write, is_expedited, is_block;
	bool has_address, has_access;	/* whether the log shows them */
	bool has_size;			/* whether its sender has indicated one */
	bool lacks_frames;		/* so its data is not whole, or not there */
	uint16_t index;
	uint8_t sub;
	uint32_t abort, size;
	const uint8_t *data;
	size_t length;
	unsigned long frames;
	canid_t request_id, response_id;
	int64_t latency;		/* from the request to the first answer, or -1 */
	/* The client's first frame, and the first with a wrong toggle bit. They may be empty. */
	struct log_frame request, wrong_toggle;
	const struct log_frame *successor;	/* the request that has cut it off, or NULL */
};

/* A part of a PDO. */
struct field {
	uint16_t index;
	uint8_t sub, bits;
	uint64_t value;
};

/* One thing that has happened. */
struct record {
	const struct log_frame *at;	/* its frame; of a transfer, the last */
	enum service service;
	unsigned int node;		/* 0 for none, or for all */
	bool is_from_node;		/* or else it is to that node, or to all */
	unsigned int number;		/* of a PDO, from 1 */
	const struct transfer *transfer;
	const struct field *fields;	/* as far as the mapping is known and fits the frame */
	unsigned int field_count, mapped_bits;
	bool is_mapped;			/* the fields are all that the PDO has */
};

/* A communication parameter that decides how frames are read. */
struct parameter_seen {
	uint32_t address;		/* index and sub-index */
	uint32_t initial, present;
	uint32_t previous;		/* before the last transfer */
	uint32_t factory;		/* the initial value before the first store */
	bool has_initial, has_present, has_previous, has_factory, is_written, is_stored;
};

struct channel;

struct peer {
	const char *name;		/* in a bench, or NULL */
	struct dictionary dictionary;	/* likewise, or empty */
	void *image;			/* that holds the texts of that */
	unsigned int profile;
	bool is_alive;			/* it has shown more than PDOs */
	bool awaits_guard_answer, has_written;
	struct parameter_seen *parameters;	/* by address */
	size_t parameter_count;
	struct channel *channels;	/* of its SDO servers */
	size_t channel_count;
};

/* What an identifier stands for. */
struct route {
	uint8_t service, node;
	uint16_t number;		/* of a PDO from 1, or of an SDO server from 0 */
	bool is_configured;		/* or else predefined */
};

enum { TO_NODE, FROM_NODE, DIRECTIONS };

struct routes {
	canid_t can_id;
	struct route of[DIRECTIONS];
};

struct decoder {
	/* The record and all that it points to last only for the call. */
	void (*take)(struct decoder *decoder, const struct record *record);
	struct peer peers[NODE_IDS];
	struct routes standard[CAN_SFF_MASK + 1], extended[EXTENDED_ROUTES_MAX];
	size_t extended_count;
};

/* What is known of an entry. */
struct meaning {
	const char *name, *object_name;	/* or NULL; the second is only for a sub-index */
	uint8_t type;			/* or 0 */
	uint16_t flags;			/* its access, or 0 */
};

/* decoder.c */
void decoder_init(struct decoder *decoder,
		  void (*take)(struct decoder *decoder, const struct record *record));
void decoder_read(struct decoder *decoder, const struct log_frame *frame);
void decoder_finish(struct decoder *decoder);
void decoder_forget(struct decoder *decoder);

/* routes.c */
void routes_init(struct decoder *decoder);
const struct route *routes_find(const struct decoder *decoder, canid_t can_id, bool *is_from_node);
const struct parameter_seen *routes_parameter(const struct peer *peer, uint16_t index, uint8_t sub);
canid_t routes_id_of(uint32_t cob_id);
canid_t routes_sdo_id(const struct decoder *decoder, const struct route *route, int direction);
void routes_note_transfer(struct decoder *decoder, unsigned int node,
			  const struct transfer *transfer);
void routes_note_boot(struct decoder *decoder, unsigned int node);
void decoder_know(struct decoder *decoder, unsigned int node, const char *name,
		  const struct dictionary *dictionary);

/* transfers.c */
void transfers_read(struct decoder *decoder, const struct route *route, bool is_answer,
		    const struct log_frame *frame);
void transfers_finish(struct decoder *decoder, unsigned int node);
void transfers_free(struct peer *peer);

/* objects.c */
struct meaning meaning_of_standard(unsigned int profile, uint16_t index, uint8_t sub);
struct meaning meaning_of(const struct peer *peer, uint16_t index, uint8_t sub);
uint16_t index_on_first_axis(unsigned int profile, uint16_t index);

/* codes.c. They give NULL for what has no name. */
extern const char *const service_names[SERVICES];
const char *abort_text(uint32_t code);
uint32_t abort_code_at(size_t place);
const char *emcy_text(uint16_t code);
const char *nmt_command_text(uint8_t command);
const char *nmt_state_text(uint8_t state);
const char *controlword_text(uint16_t word);
const char *statusword_text(uint16_t word);
const char *drive_mode_text(int8_t mode);

/* nodes.c */
struct bench;
struct bus_plan;
struct target;

struct bus_plan *bench_bus_for(const struct bench *bench, const struct log *log, unsigned int bus);
const char *interface_for_bus(const struct log *log, unsigned int bus);
void decoder_know_bench(struct decoder *decoder, const struct bus_plan *bus);
void decoder_know_node(struct decoder *decoder, const struct target *target);

static inline bool record_is_boot_up(const struct record *record)
{
	return record->service == SERVICE_HEARTBEAT && record->at->frame.data[0] == STATE_BOOT_UP;
}

/* The number that up to eight bytes hold, the lowest first. */
static inline uint64_t number_in(const uint8_t *bytes, size_t length)
{
	uint64_t number = 0;

	while (length--)
		number = number << BITS_PER_BYTE | bytes[length];
	return number;
}

static inline uint64_t bits_in(uint64_t data, unsigned int first, unsigned int count)
{
	return (data >> first) & (UINT64_MAX >> (VCO_PDO_BITS - count));
}

#endif
