// eslint-disable-next-line @typescript-eslint/no-require-imports -- it lies outside the compiler's root
export const { name, version } = require('../../package.json') as { name: string; version: string };
