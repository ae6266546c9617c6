// The contract suite's fixture under Wine. Nothing runs in this process: the simulator's devices are opened through
// CreateFileW, and behind them are the real .sys files.
'use strict';

const { loadBinding } = require('../../dist/ioctl/addon');

const addon = loadBinding();
const openWindows = addon.openWindows.bind(addon);

module.exports = {
  binding: {
    openSimulated: (name) => openWindows(`\\\\.\\${name}`, true),
    openWindows,
    listInterfaces: addon.listInterfaces,
  },
  inProcess: false,
  foreign: true,
};
