/* SPDX-License-Identifier: GPL-2.0 */
/* What SocketCAN's headers lack before Linux 6.0, for the module and for programs alike. */
#ifndef VCO_BACKPORTS_CAN_H
#define VCO_BACKPORTS_CAN_H

#include <linux/can/error.h>

#ifndef CAN_ERR_CNT
#define CAN_ERR_CNT			0x200U
#endif

/* ISO 11898-1. */
#ifndef CAN_BUS_OFF_THRESHOLD
#define CAN_ERROR_WARNING_THRESHOLD	96
#define CAN_ERROR_PASSIVE_THRESHOLD	128
#define CAN_BUS_OFF_THRESHOLD		256
#endif

#endif
