// SPDX-License-Identifier: GPL-2.0
//
// npm's "canopen", a master that was written elsewhere, sets up a new 8412.
'use strict';

const assert = require('assert');
const { execFileSync } = require('child_process');
const { once } = require('events');
const fs = require('fs');
const { setTimeout: sleep } = require('timers/promises');
const { DataType, Device, Eds, LssMode, NmtState } = require('canopen');
const { runSteps, STEP_MS } = require('./steps');

const BUS = '/sys/class/net/can0/vcanopen';
const NODE_ID = 42;
const FILE_NODE_ID = 5;
const SERIAL = 0x89abcdef;
const ANSWER_MS = 200;

// A stimulus for each model, and the lowest byte that it gives in the first TPDO.
const RIG = [
    { model: '8412', signal: 'temperature1', value: '8.5', byte: 85 },
    { model: '8412-tt', signal: 'temperature1', value: '8.6', byte: 86 },
    { model: '8312', signal: 'pressure1', value: '8.7', byte: 87 },
    { model: '8312-pt', signal: 'pressure1', value: '8.8', byte: 88 },
    { model: '8640', signal: 'inputs', value: '89', byte: 89 },
    { model: 'bues', signal: 'value1', value: '8388698', byte: 90 },
    { model: 'turck-bl20', signal: 'slot1_inputs', value: '5', byte: 5 },
    { model: 'turck-bl67', signal: 'slot1_inputs', value: '6', byte: 6 },
    { model: 'turck-blc', signal: 'slot1_inputs', value: '7', byte: 7 },
    { model: 'drive', signal: 'drive_fault1', value: '0x2310', byte: 0x18 },
].map((node, i) => ({ ...node, id: 50 + i }));

const models = fs.readFileSync('/sys/class/vcanopen/models', 'utf8').trim().split('\n');
const master = new Device({ id: 100, enableLss: true });

function vcanopen(...words) {
    return execFileSync('vcanopen', words, { encoding: 'utf8' });
}

function vendorOf(model) {
    if (model === 'drive')
        return 0;
    return model.startsWith('turck') ? 0x9c : 0x39;
}

function setSignal(name, value) {
    fs.writeFileSync(`${BUS}/nodes/fresh/signals/${name}`, value);
}

function upload(index, subIndex, dataType, serverId = NODE_ID) {
    return master.sdo.upload({ serverId, index, subIndex, dataType, timeout: ANSWER_MS });
}

function download(index, subIndex, dataType, data, serverId = NODE_ID) {
    return master.sdo.download(
        { serverId, index, subIndex, dataType, data, timeout: ANSWER_MS });
}

function configureMaster() {
    master.eds.addSdoClientParameter(NODE_ID, 0x600 + NODE_ID, 0x580 + NODE_ID);
    master.eds.addSdoClientParameter(1, 0x601, 0x581);
    master.eds.addSdoClientParameter(FILE_NODE_ID, 0x600 + FILE_NODE_ID, 0x580 + FILE_NODE_ID);
    for (const { id } of RIG) {
        master.eds.addSdoClientParameter(id, 0x600 + id, 0x580 + id);
        master.eds.addEmcyConsumer(0x80 + id);
        master.eds.addReceivePdo({
            cobId: 0x180 + id,
            dataObjects: [master.eds.addEntry(0x3000 + id,
                { parameterName: `First byte of ${id}`, dataType: DataType.UNSIGNED8 })],
        });
    }
    master.eds.addHeartbeatConsumer(NODE_ID, 1000);
    master.eds.addEmcyConsumer(0x80 + NODE_ID);
    master.eds.addReceivePdo({
        cobId: 0x180 + NODE_ID,
        dataObjects: [
            master.eds.addEntry(0x2000, { parameterName: 'Value', dataType: DataType.INTEGER32 }),
            master.eds.addEntry(0x2001, { parameterName: 'State', dataType: DataType.UNSIGNED8 }),
        ],
    });
}

const steps = {
    async 'fastscan finds the node'() {
        fs.writeFileSync(`${BUS}/new_node`, `fresh 8412 id=255 revision=7 serial=${SERIAL}`);
        assert.deepStrictEqual(await master.lss.fastscan({ timeout: ANSWER_MS }),
            { vendorId: 0x39, productCode: 8412, revisionNumber: 7, serialNumber: SERIAL });
    },

    async 'LSS gives it a node ID'() {
        await master.lss.configureNodeId(NODE_ID, ANSWER_MS);
        await master.lss.storeConfiguration(ANSWER_MS);
        master.lss.switchModeGlobal(LssMode.OPERATION);
        await sleep(ANSWER_MS);
        assert.strictEqual(await upload(0x1018, 4, DataType.UNSIGNED32), SERIAL);
    },

    async 'SDO reads, writes and aborts'() {
        assert.strictEqual(await upload(0x6130, 1, DataType.REAL32), 20);
        assert.strictEqual(await upload(0x100a, 0, DataType.VISIBLE_STRING, 1), 'A01.00');
        await download(0x6132, 1, DataType.UNSIGNED8, 2);
        assert.strictEqual(await upload(0x6132, 1, DataType.UNSIGNED8), 2);
        await assert.rejects(download(0x6130, 1, DataType.REAL32, 1), { code: 0x06010002 });
    },

    async 'PDOs carry the temperature'() {
        setSignal('temperature1', '-12.34');
        await sleep(300);
        master.nmt.startNode();
        master.nmt.startNode(NODE_ID);
        await once(master.pdo, 'pdo');
        assert.strictEqual(master.eds.getEntry(0x2000).value, -1234);
    },

    async 'heartbeats show the state'() {
        const heartbeat = once(master.nmt, 'heartbeat');

        await download(0x1017, 0, DataType.UNSIGNED16, 100);
        assert.deepStrictEqual(await heartbeat,
            [{ deviceId: NODE_ID, state: NmtState.OPERATIONAL }]);
    },

    async 'a broken sensor sends an EMCY'() {
        setSignal('sensor1', 'break');
        const [{ em }] = await once(master.emcy, 'emergency');

        assert.deepStrictEqual([em.code, em.register, ...em.info], [0x5030, 1, 1, 1, 0, 0, 0]);
    },

    async 'it transfers blocks to and from a node from a file'() {
        const data = Buffer.from(Array.from({ length: 1000 }, (_, i) => i * 7));
        const transfer = {
            serverId: FILE_NODE_ID, index: 0x2000, dataType: DataType.OCTET_STRING,
            blockTransfer: true, timeout: STEP_MS,
        };

        vcanopen('add', 'file', 'selftests/devices/full.eds', `id=${FILE_NODE_ID}`);
        await master.sdo.download({ ...transfer, data });
        assert.strictEqual(vcanopen('get', 'file', '2000.0').trim(), data.toString('hex'));
        assert.deepStrictEqual(await master.sdo.upload(transfer), data);
    },

    async 'it loads the EDS of each model with no warning'() {
        const warnings = [];

        console.warn = (warning) => warnings.push(warning);
        for (const model of models) {
            const eds = new Eds();

            vcanopen('add', `m${model}`, model, 'powered=0');
            fs.writeFileSync('/run/model.eds', vcanopen('eds', `m${model}`));
            eds.load('/run/model.eds');
            assert.strictEqual(eds.productName, model);
            assert.strictEqual(eds.getSubEntry(0x1018, 1).value, vendorOf(model));
        }
        assert.deepStrictEqual(warnings, []);
    },

    async 'it runs one bench with every model on it'() {
        assert.deepStrictEqual(RIG.map(({ model }) => model), models);
        fs.writeFileSync('/run/rig.ini', RIG.map(({ model, id, signal, value }) =>
            `[node n${id}]\nmodel=${model}\nid=${id}\nsignal.${signal}=${value}\n`).join(''));
        vcanopen('up', '/run/rig.ini');
        await sleep(300);
        master.nmt.startNode(0);
        await sleep(1100);

        for (const { model, id, byte } of RIG) {
            assert.strictEqual(await upload(0x1018, 1, DataType.UNSIGNED32, id), vendorOf(model));
            assert.strictEqual(master.eds.getEntry(0x3000 + id).value, byte, model);
            await download(0x1017, 0, DataType.UNSIGNED16, 1234, id);
            assert.strictEqual(vcanopen('get', `n${id}`, '1017.0'), '1234\n');

            const emergency = once(master.emcy, 'emergency');

            vcanopen('fault', `n${id}`, 'emcy', 'code=5000');
            assert.deepStrictEqual((await emergency).map(({ cobId, em }) => [cobId, em.code]),
                [[0x80 + id, 0x5000]]);
        }
    },
};

configureMaster();
runSteps(master, steps);
