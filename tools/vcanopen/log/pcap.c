// SPDX-License-Identifier: GPL-2.0
/*
 * pcap and pcapng, with libpcap. That is loaded only when it is needed, since it brings D-Bus and
 * systemd's libraries along, and each start of the command would wait for them.
 */

#include <dlfcn.h>
#include <endian.h>
#include <linux/if_ether.h>
#include <pcap/pcap.h>
#include <pcap/sll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "log.h"

#define MAGIC_SIZE	4
#define HEADER_SIZE	offsetof(struct can_frame, data)
#define FLAGS_AT	5
#define FLAG_FD		0x04
#define FLAGS_OF_FD	0x03	/* any other shows that an old libpcap has left junk there */
#define FLAG_XL		0x80	/* in the place of the length */
#define PROTOCOL_XL	0x000e
#define TAG_END		0
#define TAG_DISSECTOR	12

struct capture {
	typeof(pcap_fopen_offline_with_tstamp_precision) *pcap_fopen_offline_with_tstamp_precision;
	typeof(pcap_datalink) *pcap_datalink;
	typeof(pcap_next_ex) *pcap_next_ex;
	typeof(pcap_close) *pcap_close;
	pcap_t *pcap;
	int link_type;
};

const struct log_format pcap_format = { "a capture of CAN", false };

bool capture_starts(const struct log *log)
{
	static const char magics[][MAGIC_SIZE] = {
		"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d",
		"\x0a\x0d\x0d\x0a",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(magics); i++)
		if (!memcmp(log->buffer, magics[i], MAGIC_SIZE))
			return true;
	return false;
}

/* The first bytes are in our buffer already, and a pipe cannot be wound back. */
static ssize_t capture_read(void *cookie, char *to, size_t room)
{
	struct log *log = cookie;

	if (log->start == log->end)
		log_fill(log);
	room = MIN(room, log->end - log->start);
	memcpy(to, log->buffer + log->start, room);
	log->start += room;
	return room;
}

static void *capture_find(const struct log *log, const char *name)
{
	/* Debian has a name of its own for it. */
	void *library = dlopen("libpcap.so.1", RTLD_NOW) ?: dlopen("libpcap.so.0.8", RTLD_NOW);
	void *call = library ? dlsym(library, name) : NULL;

	if (!call)
		fail_at(log->path, 0, "reading it takes libpcap, which is Debian's libpcap0.8: %s",
			dlerror());
	return call;
}

void capture_open(struct log *log)
{
	struct capture *capture = must_realloc(NULL, sizeof(*capture));
	char error[PCAP_ERRBUF_SIZE];
	FILE *file;

	capture->pcap_fopen_offline_with_tstamp_precision =
		capture_find(log, "pcap_fopen_offline_with_tstamp_precision");
	capture->pcap_datalink = capture_find(log, "pcap_datalink");
	capture->pcap_next_ex = capture_find(log, "pcap_next_ex");
	capture->pcap_close = capture_find(log, "pcap_close");

	file = must_have(fopencookie(log, "r", (cookie_io_functions_t){ .read = capture_read }));
	capture->pcap = capture->pcap_fopen_offline_with_tstamp_precision(file,
			PCAP_TSTAMP_PRECISION_NANO, error);
	if (!capture->pcap) {
		fclose(file);
		fail_at(log->path, 0, "bad capture: %s", error);
	}
	log->capture = capture;
	log->format = &pcap_format;
	capture->link_type = capture->pcap_datalink(capture->pcap);
	if (capture->link_type == DLT_CAN_SOCKETCAN || capture->link_type == DLT_LINUX_SLL ||
	    capture->link_type == DLT_LINUX_SLL2 || capture->link_type == DLT_WIRESHARK_UPPER_PDU)
		return;
	capture_close(log);
	fail_at(log->path, 0, "the capture has the link type %d, which is not CAN",
		capture->link_type);
}

/* Behind a header of Linux's own, libpcap gives the identifier in our byte order. */
static enum line_kind capture_read_frame(const uint8_t *bytes, size_t size, bool is_big_endian,
					 struct can_frame *frame)
{
	if (size < HEADER_SIZE)
		return LINE_BAD;
	memcpy(frame, bytes, FLAGS_AT);
	if (is_big_endian)
		frame->can_id = be32toh(frame->can_id);
	if ((frame->len & FLAG_XL) || size > CAN_MTU ||
	    (is_big_endian && (bytes[FLAGS_AT] & ~FLAGS_OF_FD) == FLAG_FD))
		return LINE_FD_FRAME;
	if (frame->len > CAN_MAX_DLEN ||
	    (!(frame->can_id & (CAN_EFF_FLAG | CAN_ERR_FLAG)) &&
	     (frame->can_id & CAN_EFF_MASK) > CAN_SFF_MASK))
		return LINE_BAD;
	if (frame->can_id & CAN_RTR_FLAG)
		return LINE_FRAME;
	if (size < HEADER_SIZE + frame->len)
		return LINE_BAD;
	memcpy(frame->data, bytes + HEADER_SIZE, frame->len);
	return LINE_FRAME;
}

/* Wireshark saves a candump log so: tags come first, and one of them names what follows. */
static enum line_kind capture_read_upper_pdu(const uint8_t *bytes, size_t size,
					     struct can_frame *frame)
{
	char dissector[sizeof("can-hostendian")] = "";
	struct { uint16_t tag, length; } head;
	size_t length;

	do {
		if (size < sizeof(head))
			return LINE_BAD;
		memcpy(&head, bytes, sizeof(head));
		length = be16toh(head.length);
		if (size - sizeof(head) < length)
			return LINE_BAD;
		if (be16toh(head.tag) == TAG_DISSECTOR)
			memcpy(dissector, bytes + sizeof(head), MIN(length, sizeof(dissector) - 1));
		bytes += sizeof(head) + length;
		size -= sizeof(head) + length;
	} while (be16toh(head.tag) != TAG_END);

	if (!strcmp(dissector, "can-hostendian"))
		return capture_read_frame(bytes, size, false, frame);
	return strcmp(dissector, "canfd") ? LINE_BAD : LINE_FD_FRAME;
}

static enum line_kind capture_read_packet(struct log *log, const uint8_t *bytes, size_t size,
					  struct log_frame *frame)
{
	int link_type = log->capture->link_type;
	size_t before = link_type == DLT_LINUX_SLL ? SLL_HDR_LEN :
			link_type == DLT_LINUX_SLL2 ? SLL2_HDR_LEN : 0;
	char bus[sizeof("4294967295")] = "1";
	uint16_t protocol = ETH_P_CAN;
	struct sll2_header second;
	struct sll_header first;
	enum line_kind kind;

	if (size < before)
		return LINE_BAD;
	if (link_type == DLT_LINUX_SLL) {
		memcpy(&first, bytes, sizeof(first));
		protocol = be16toh(first.sll_protocol);
	} else if (link_type == DLT_LINUX_SLL2) {
		memcpy(&second, bytes, sizeof(second));
		protocol = be16toh(second.sll2_protocol);
		snprintf(bus, sizeof(bus), "%u", be32toh(second.sll2_if_index));
	}
	if (protocol != ETH_P_CAN)
		return protocol == ETH_P_CANFD || protocol == PROTOCOL_XL ? LINE_FD_FRAME :
									    LINE_OTHER;
	if (link_type == DLT_WIRESHARK_UPPER_PDU)
		kind = capture_read_upper_pdu(bytes, size, &frame->frame);
	else
		kind = capture_read_frame(bytes + before, size - before, !before, &frame->frame);
	return kind != LINE_FRAME || log_bus(log, bus, frame) ? kind : LINE_BAD;
}

/* A capture that is cut short ends with a bad packet. */
bool capture_next(struct log *log, struct log_frame *frame, enum line_kind *kind)
{
	struct capture *capture = log->capture;
	struct pcap_pkthdr *header;
	const uint8_t *bytes;
	int result;

	if (!capture->pcap)
		return false;
	result = capture->pcap_next_ex(capture->pcap, &header, &bytes);
	log->line++;
	*kind = LINE_BAD;
	if (result <= 0) {
		capture_close(log);
		return result != PCAP_ERROR_BREAK;
	}
	if ((uint64_t)header->ts.tv_sec > UINT32_MAX ||
	    (uint64_t)header->ts.tv_usec >= NSEC_PER_SEC)
		return true;
	log_stamp(log, header->ts.tv_sec * NSEC_PER_SEC + header->ts.tv_usec, frame);
	*kind = capture_read_packet(log, bytes, header->caplen, frame);
	return true;
}

void capture_close(struct log *log)
{
	if (log->capture->pcap)
		log->capture->pcap_close(log->capture->pcap);
	log->capture->pcap = NULL;
}
