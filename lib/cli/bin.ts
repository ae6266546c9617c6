#!/usr/bin/env node
import { MAIN, readCache } from './start/cache';
import { load } from './start/loader';

const { run } = load(MAIN, readCache()) as typeof import('./main');

void run(process.argv.slice(2), process).then((status) => {
  process.exitCode ??= status;
});
