'use strict';
const { serve } = require('../../dist/support/remote');

const calls = {
  echo: (value) => value,
  pid: () => process.pid,
  hang: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
  crash: () => process.exit(7),
  refuse() {
    throw Object.assign(new Error('StartService failed'), { win32Error: 577 });
  },
};

serve((name, args) => calls[name](...args));
