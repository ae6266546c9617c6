import { type AdapterRoute, survey } from '../routes/adapters';
import { connect } from '../routes/driver/connect';
import { findAdapter } from '../routes/find';
import { openSystemRoute } from '../routes/system';
import type { OpenOptions } from '../routes/types';
import { openControlDevice } from '../routes/windows';
import { LibraryError } from '../support/errors';
import { checkChoice, checkInteger, checkOpenOptions, show } from '../support/validate';
import { Adapter } from './adapter';

export interface AdapterOptions extends OpenOptions {
  /** The default is the first of these that reaches the adapter: `miniport`, `protocol`, `system`. */
  readonly via?: AdapterRoute;
}

const NOT_BOUND =
  'ndisoid.sys is running but not bound to this adapter. Enable the adapter, and the ndisoid binding in its properties.';

export function open(adapter: string | number, options: AdapterOptions = {}): Adapter {
  checkAdapter(adapter);
  const { unsafe, timeoutMs } = checkOpenOptions(options, ['via']);
  const { via: asked } = options;
  if (asked !== undefined) checkChoice(asked, 'via', ['protocol', 'miniport', 'system']);

  const { adapters, obstacles } = survey();
  // Without its driver, the adapter may not even be listed.
  if (asked && asked !== 'system' && obstacles[asked]) throw obstacles[asked];
  const found = findAdapter(adapter, adapters);
  const via = asked ?? found.routes[0] ?? 'system';
  const configuration = () => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
    const { WindowsConfiguration } = require('../properties/windows') as typeof import('../properties/windows');
    const reopen = () => open(found.guid, { via, unsafe, timeoutMs });
    return new WindowsConfiguration(found.guid, !unsafe && !found.virtual, reopen);
  };
  if (via === 'system') {
    const remedy = found.routes[0] ? `Open it with via: '${found.routes[0]}'.` : obstacles.protocol?.message;
    return new Adapter(openSystemRoute(found, remedy ?? NOT_BOUND, unsafe), timeoutMs, configuration);
  }
  if (!found.routes.includes(via)) {
    const reason = via === 'protocol' ? NOT_BOUND : 'That route reaches only the virtual adapter.';
    throw new LibraryError('ERR_ADAPTER_NOT_FOUND', `${show(found.name)} cannot be opened via '${via}'. ${reason}`);
  }
  return new Adapter(
    connect(openControlDevice, via, { guid: found.guid, name: found.name, unsafe }),
    timeoutMs,
    configuration,
  );
}

function checkAdapter(adapter: unknown): void {
  if (typeof adapter === 'number') checkInteger(adapter, 'adapter');
  else if (typeof adapter !== 'string' || adapter === '') {
    throw new TypeError(`adapter must be a name, GUID, interface index or MAC address, not ${show(adapter)}`);
  }
}
