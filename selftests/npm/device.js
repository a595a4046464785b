// SPDX-License-Identifier: GPL-2.0
//
// device.js INTERFACE ID: npm's "canopen" as an SDO server, for the benchmark.
'use strict';

const { Device } = require('canopen');
const socketcan = require('socketcan');

const id = Number(process.argv[3]);
const device = new Device({ id });
const channel = socketcan.createRawChannel(process.argv[2]);

channel.addListener('onMessage', (message) => device.receive(message));
device.addListener('message', (message) => channel.send(message));
device.eds.addSdoServerParameter(id, 0x580 + id, 0x600 + id);
channel.start();
device.start();
console.log('ready');
