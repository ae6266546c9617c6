// npm run bench [-- --json --adapter NAME --oid OID SECTION...]. Without --json, a missed target is exit status 1.
'use strict';

const { execFileSync } = require('node:child_process');
const os = require('node:os');
const { parseArgs } = require('node:util');
const { formatRow } = require('./rows');

const SIMULATED = ['calls', 'typed', 'decode', 'batches', 'workers', 'rss', 'startup', 'binary'];
const SECTIONS = [...SIMULATED, process.platform === 'win32' ? 'adapter' : 'wine'];

/**
 * In a process of its own, so that what V8 learnt from one section does not shape the next.
 * @param {string} section
 * @param {string[]} flags
 * @returns {import('./rows').Row[]}
 */
function runApart(section, flags) {
  const stdout = execFileSync(process.execPath, [__filename, '--json', ...flags, section], { encoding: 'utf8' });
  return JSON.parse(stdout)[section];
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { json: { type: 'boolean' }, adapter: { type: 'string' }, oid: { type: 'string' } },
  });
  const { json, ...options } = values;
  const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
  const names = positionals.length > 0 ? positionals : flags.length > 0 ? ['adapter'] : SECTIONS;
  const unknown = names.find((name) => !SECTIONS.includes(name));
  if (unknown) throw new Error(`On ${process.platform} there is no section ${unknown}, only ${SECTIONS.join(', ')}.`);

  if (!json) console.log(`Node ${process.version}, ${process.platform}, ${os.cpus().length} × ${os.cpus()[0]?.model}`);
  /** @type {Record<string, import('./rows').Row[]>} */
  const report = {};
  for (const name of names) {
    report[name] = names.length > 1 ? runApart(name, flags) : await require(`./sections/${name}`)(options);
    if (!json) console.log(`\n${name}\n${report[name].map((row) => `  ${formatRow(row)}`).join('\n')}`);
  }
  if (json) console.log(JSON.stringify(report));
  else if (
    Object.values(report)
      .flat()
      .some(({ met }) => met === false)
  )
    process.exitCode = 1;
}

main().catch((error) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
});
