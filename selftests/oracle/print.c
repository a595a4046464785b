// SPDX-License-Identifier: GPL-2.0
/* Prints results in a form that is the same in every run. */

#include <stdarg.h>
#include <stddef.h>
#include <sys/param.h>

#include "oracle.h"

#include <linux/errqueue.h>

#define LINE_SIZE	2048
#define NEAR_S		60

static const struct name message_flags[] = {
	NAME(MSG_CONFIRM), NAME(MSG_DONTROUTE), NAME(MSG_TRUNC), NAME(MSG_CTRUNC),
	NAME(MSG_ERRQUEUE), NAME(MSG_EOR), NAME(MSG_CMSG_CLOEXEC), {}
};

static const struct name control_types[] = {
	NAME(SO_TIMESTAMP), NAME(SO_TIMESTAMPNS), NAME(SO_TIMESTAMPING), NAME(SO_RXQ_OVFL), {}
};

static const char *section_name;
static char words[LINE_SIZE];

void section(const char *name)
{
	section_name = name;
}

/* It keeps errno, since it may run after the call whose label it makes. */
const char *label_of(const char *format, ...)
{
	static char label[LINE_SIZE];
	int error = errno;
	va_list args;

	va_start(args, format);
	vsnprintf(label, sizeof(label), format, args);
	va_end(args);
	errno = error;
	return label;
}

void add(const char *format, ...)
{
	size_t used = strlen(words);
	char word[LINE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(word, sizeof(word), format, args);
	va_end(args);
	if (snprintf(words + used, sizeof(words) - used, " %s", word) >= (int)(LINE_SIZE - used))
		memcpy(words + sizeof(words) - sizeof("..."), "...", sizeof("..."));
}

/* Returns whether the call succeeded. */
bool add_result(long result)
{
	if (result >= 0) {
		add("%ld", result);
	} else if (errno == EINTR) {
		has_timed_out = true;
		add("timed out");
	} else if (strerrorname_np(errno)) {
		add("%s", strerrorname_np(errno));
	} else {
		add("errno %d", errno);
	}
	return result >= 0;
}

void add_name(unsigned int value, const struct name *names)
{
	while (names->text && names->value != value)
		names++;
	if (names->text)
		add("%s", names->text);
	else
		add("%u", value);
}

void add_flags(unsigned int flags, const struct name *names)
{
	if (!flags)
		add("no flags");
	for (; names->text; names++) {
		if (flags & names->value)
			add("%s", names->text);
		flags &= ~names->value;
	}
	if (flags)
		add("%#x", flags);
}

static const char *hex_of(const void *data, size_t size)
{
	static char hex[2 * ROOM + 1];
	size_t i;

	hex[0] = '\0';
	for (i = 0; i < MIN(size, ROOM); i++)
		sprintf(hex + 2 * i, "%02X", ((const unsigned char *)data)[i]);
	return hex;
}

void add_bytes(const void *data, size_t size)
{
	add("[%s]", hex_of(data, size));
}

/* As cansend takes it, with the length of a remote frame and a DLC above 8. */
void add_frame(const struct can_frame *frame)
{
	int digits = frame->can_id & (CAN_EFF_FLAG | CAN_ERR_FLAG) ? 8 : 3;
	canid_t id = frame->can_id & (CAN_EFF_MASK | CAN_ERR_FLAG);

	if (frame->can_id & CAN_RTR_FLAG)
		add("%0*X#R%u", digits, id, frame->len);
	else
		add("%0*X#%s", digits, id, hex_of(frame->data, MIN(frame->len, CAN_MAX_DLEN)));
	if (frame->len8_dlc)
		add("DLC %u", frame->len8_dlc);
}

void add_index(int index)
{
	char name[IF_NAMESIZE];

	if (index == ANY_INDEX)
		add("any");
	else
		add("%s", if_indextoname(index, name) ?: "unknown");
}

void add_address(const void *address, socklen_t room, socklen_t length)
{
	const struct sockaddr_can *can = address;
	size_t known = MIN(room, length);

	add("address of %u", length);
	if (known >= sizeof(can->can_family))
		add_name(can->can_family, (const struct name[]){ NAME(AF_CAN), {} });
	if (known >= offsetof(struct sockaddr_can, can_addr))
		add_index(can->can_ifindex);
}

void add_time(long seconds)
{
	add("%s", !seconds ? "zero" : labs(seconds - time(NULL)) < NEAR_S ? "near now" : "far off");
}

static void add_control(const struct cmsghdr *header)
{
	const struct sock_extended_err *error = (const void *)CMSG_DATA(header);
	const struct timespec *stamps = (const void *)CMSG_DATA(header);
	size_t i, size = header->cmsg_len - CMSG_LEN(0);

	if (header->cmsg_level != SOL_SOCKET) {
		add("level %d type %d of %zu", header->cmsg_level, header->cmsg_type, size);
		if (size >= sizeof(*error))
			add("%s origin %u info %u", strerrorname_np(error->ee_errno) ?: "?",
			    error->ee_origin, error->ee_info);
		return;
	}
	add_name(header->cmsg_type, control_types);
	add("of %zu", size);
	if (header->cmsg_type == SO_RXQ_OVFL && size == sizeof(uint32_t))
		add("count %u", *(const uint32_t *)CMSG_DATA(header));
	/* A struct timeval has its seconds in the same place. */
	for (i = 0; i < size / sizeof(*stamps); i++)
		add_time(stamps[i].tv_sec);
}

/* All that recvmsg() has given, for a message with one buffer. */
void add_message(struct msghdr *message, size_t name_room, long result)
{
	const struct iovec *data = message->msg_iov;
	struct cmsghdr *header;

	if (!add_result(result))
		return;
	if (result == CAN_MTU && data->iov_len >= CAN_MTU)
		add_frame(data->iov_base);
	else
		add_bytes(data->iov_base, MIN((size_t)result, data->iov_len));
	add_flags(message->msg_flags, message_flags);
	add_address(message->msg_name, name_room, message->msg_namelen);
	if (message->msg_controllen)
		add("control of %zu", message->msg_controllen);
	for (header = CMSG_FIRSTHDR(message); header; header = CMSG_NXTHDR(message, header))
		add_control(header);
}

void line(const char *label)
{
	printf("%s, %s:%s\n", section_name, label, words[0] ? words : " nothing");
	words[0] = '\0';
	restart_watchdog();
}

void show(const char *label, long result)
{
	add_result(result);
	line(label);
}

void show_truth(const char *label, bool truth)
{
	add("%s", truth ? "yes" : "no");
	line(label);
}
