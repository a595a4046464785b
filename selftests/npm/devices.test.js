// SPDX-License-Identifier: GPL-2.0
//
// npm's "canopen" runs the scripted battery of examples/, and updates a node's firmware.
'use strict';

const assert = require('assert');
const { execFileSync } = require('child_process');
const { once } = require('events');
const { setTimeout: sleep } = require('timers/promises');
const zlib = require('zlib');
const { DataType, Device } = require('canopen');
const { runSteps } = require('./steps');

const BATTERY = 9;
const SENSOR = 20;
const ANSWER_MS = 5000;
const BAD_STATE = { code: 0x08000022 };

const master = new Device({ id: 100 });

function vcanopen(...words) {
    return execFileSync('vcanopen', words, { encoding: 'utf8' }).trim();
}

function upload(serverId, index, subIndex, dataType) {
    return master.sdo.upload({ serverId, index, subIndex, dataType, timeout: ANSWER_MS });
}

function download(serverId, index, subIndex, dataType, data, blockTransfer = false) {
    return master.sdo.download(
        { serverId, index, subIndex, dataType, data, blockTransfer, timeout: ANSWER_MS });
}

const command = (value) => download(BATTERY, 0x2100, 0, DataType.UNSIGNED8, value);
const state = () => upload(BATTERY, 0x2101, 0, DataType.UNSIGNED8);
const control = (value) => download(SENSOR, 0x1f51, 1, DataType.UNSIGNED8, value);
const flashStatus = () => upload(SENSOR, 0x1f57, 1, DataType.UNSIGNED32);

// A gzip file ends with the CRC-32 of its content, and then the length.
function crc32(data) {
    return zlib.gzipSync(data).subarray(-8).readUInt32LE();
}

async function update(size, blockTransfer) {
    const image = Buffer.from(Array.from({ length: size }, (_, i) => i * i % 251));

    await control(0);
    await control(3);
    assert.strictEqual(await flashStatus(), 1);
    await download(SENSOR, 0x1f50, 1, DataType.OCTET_STRING, image, blockTransfer);
    while (await flashStatus() === 1)
        await sleep(100);
    assert.strictEqual(await flashStatus(), 0);
    assert.strictEqual(await upload(SENSOR, 0x1f56, 1, DataType.UNSIGNED32), crc32(image));
    await control(1);
    await sleep(100);
    assert.strictEqual(await upload(SENSOR, 0x1f51, 1, DataType.UNSIGNED8), 1);
    assert.strictEqual(vcanopen('get', 'sensor', 'firmware_size'), `${size}`);
}

for (const id of [BATTERY, SENSOR])
    master.eds.addSdoClientParameter(id, 0x600 + id, 0x580 + id);
master.eds.addEmcyConsumer(0x80 + BATTERY);

runSteps(master, {
    async 'the battery is busy from its answer on, and then closed'() {
        await assert.rejects(command(7), { code: 0x06090030 });
        await command(1);
        assert.strictEqual(await state(), 1);
        await assert.rejects(command(0), BAD_STATE);
        await sleep(600);
        assert.strictEqual(await state(), 2);
    },

    async 'its voltage sags under load, and it rides out a short peak'() {
        vcanopen('set', 'battery', 'load', 'table', 'points=0s:150,100ms:150,101ms:50');
        await sleep(500);
        assert.strictEqual(await state(), 2);
        assert.strictEqual(await upload(BATTERY, 0x2111, 0, DataType.UNSIGNED16), 47000);
    },

    async 'it trips, and stays open until that is acknowledged'() {
        const emergency = once(master.emcy, 'emergency');

        vcanopen('set', 'battery', 'load', '150');
        const [{ em }] = await emergency;

        assert.deepStrictEqual([em.code, em.register], [0x2310, 3]);
        assert.strictEqual(await upload(BATTERY, 0x2110, 0, DataType.INTEGER16), 0);
        await assert.rejects(command(1), BAD_STATE);
        await command(2);
        assert.strictEqual(await state(), 0);
        assert.strictEqual(await upload(BATTERY, 0x1001, 0, DataType.UNSIGNED8), 0);
        assert.strictEqual(await upload(BATTERY, 0x2102, 0, DataType.UNSIGNED16), 1);
    },

    async 'it updates a firmware in segments'() {
        vcanopen('add', 'sensor', '8412', `id=${SENSOR}`, 'firmware=1', 'block=1',
            'erase_time=2s');
        await update(2000, false);
    },

    async 'it updates a firmware in blocks'() {
        await update(6000, true);
    },
});
