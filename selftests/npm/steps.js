// SPDX-License-Identifier: GPL-2.0
//
// Puts a master of npm's "canopen" on can0, and runs a test's steps in order.
'use strict';

const assert = require('assert');
const { setTimeout: sleep } = require('timers/promises');
const socketcan = require('socketcan');

const STEP_MS = 60000;

async function runSteps(master, steps) {
    const channel = socketcan.createRawChannel('can0');
    let count = 0;
    let failures = 0;

    master.addListener('message', (message) => channel.send(message));
    channel.addListener('onMessage', (message) => master.receive(message));
    channel.start();
    master.start();

    console.log('KTAP version 1');
    for (const [name, step] of Object.entries(steps)) {
        try {
            await Promise.race([step(), sleep(STEP_MS).then(() => assert.fail('timed out'))]);
            console.log(`ok ${++count} ${name}`);
        } catch (error) {
            console.log(`${error.stack.replace(/^/gm, '# ')}\nnot ok ${++count} ${name}`);
            failures++;
        }
    }
    console.log(`1..${count}`);
    process.exit(failures ? 1 : 0);
}

module.exports = { runSteps, STEP_MS };
