// SPDX-License-Identifier: GPL-2.0
//
// Prints the vendor ID of node 1 on can0, as npm's "canopen" reads it.
'use strict';

const { DataType, Device } = require('canopen');
const socketcan = require('socketcan');

const master = new Device({ id: 100 });
const channel = socketcan.createRawChannel('can0');

channel.addListener('onMessage', (message) => master.receive(message));
master.addListener('message', (message) => channel.send(message));
master.eds.addSdoClientParameter(1, 0x601, 0x581);
channel.start();
master.start();
master.sdo.upload(
    { serverId: 1, index: 0x1018, subIndex: 1, dataType: DataType.UNSIGNED32, timeout: 60000 },
).then((vendor) => {
    console.log(vendor.toString(16));
    process.exit();
});
