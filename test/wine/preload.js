// node --require this, and openSimulator() in any script plugs in an adapter of the real ndisoidmp.sys.
'use strict';

require('../../dist/ioctl/addon').setBinding(require('./fixture').binding);
