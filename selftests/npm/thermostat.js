// SPDX-License-Identifier: GPL-2.0
//
// A thermostat on npm's "canopen", for the test that runs repeat.
'use strict';

const { setTimeout: sleep } = require('timers/promises');
const { DataType, Device } = require('canopen');
const socketcan = require('socketcan');

const SENSOR = 125;

async function main() {
    const master = new Device({ id: 100 });
    const channel = socketcan.createRawChannel('can0');
    const end = Date.now() + 20000;

    channel.addListener('onMessage', (message) => master.receive(message));
    master.addListener('message', (message) => channel.send(message));
    master.eds.addSdoClientParameter(SENSOR, 0x600 + SENSOR, 0x580 + SENSOR);
    channel.start();
    master.start();
    while (Date.now() < end) {
        master.nmt.startNode(0);
        await master.sdo.upload({
            serverId: SENSOR, index: 0x9130, subIndex: 1, dataType: DataType.INTEGER32, timeout: 50,
        }).then((tenths) => {
            channel.send({ id: 0x201, data: Buffer.from([tenths < 500, 0, 0]) });
            console.log(tenths);
        }, () => {});
        await sleep(70);
    }
    process.exit(0);
}

main();
