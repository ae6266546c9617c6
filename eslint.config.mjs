import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of lib/, as a request travels. Each may import only those after it. */
const LAYERS = [
  'cli',
  'selftest',
  'setup',
  'check',
  'snapshot',
  'binary',
  'simulator',
  'adapter',
  'properties',
  'rss',
  'calls',
  'routes',
  'ioctl',
  'oids',
  'support',
];

const zones = LAYERS.slice(1).map((layer, index) => ({
  target: `lib/${layer}`,
  from: LAYERS.slice(0, index + 1).map((above) => `lib/${above}`),
  message: 'Imports go down the layers: see docs/architecture.md.',
}));

export default defineConfig(
  { ignores: ['build/', 'coverage/', 'dist/', 'out/', 'prebuilds/'] },
  js.configs.recommended,
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['lib/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.json'] })],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
);
