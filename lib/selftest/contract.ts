// What the drivers promise of the virtual adapter, as rules for the runner of `check`.
import type { Probe } from '../check/probe';
import { Page, type Rule, skip } from '../check/rule';
import { NDISOID_MAX } from '../ioctl/wire';
import { decode, encode } from '../oids';
import type { Fault, RequestPath } from '../routes/types';
import { processorName } from '../rss/processors';
import { hasCode } from '../support/errors';
import { CAUSES } from './causes';
import { hearsOf, LINK_OID, otherLink, sameLink } from './link';

const PATHS: readonly RequestPath[] = ['regular', 'direct', 'synchronous'];
const REGISTER = 'OID_LAB_REGISTER';
const STATE = 'OID_LAB_STATE';
const INDICATION_TIMEOUT_MS = 10_000;
const REQUEST_PAGE = 'ddi/ndis/nf-ndis-ndisoidrequest';
const INDICATION_PAGE = 'ddi/ndis/ns-ndis-_ndis_status_indication';

/** Windows need not carry a vendor's OID on the other two paths. What it does is an observation, not a failure. */
async function openPaths(probe: Probe): Promise<RequestPath[]> {
  const sent = await probe.sendAll(PATHS.map((path) => ({ oid: STATE, path })));
  return PATHS.filter((path, i) => sent[i]!.reply.ok || path === 'regular' || probe.nic.via === 'miniport');
}

async function borrowRegister(probe: Probe): Promise<void> {
  const original = await probe.nic.query(REGISTER, { path: 'regular' });
  probe.onRestore(() => probe.nic.set(REGISTER, original, { path: 'regular' }));
}

const failureOf = (call: Promise<unknown>) =>
  call.then(
    () => undefined,
    (error: unknown) => error,
  );

const rules: Omit<Rule, 'writes'>[] = [
  {
    id: 'lab.statuses',
    title: 'Each status of the synchronous handler arrives unchanged.',
    page: Page.synchronousHandler,
    async run(probe, verdict) {
      const path = 'synchronous';
      if (!(await openPaths(probe)).includes(path)) skip('Windows does not carry the lab OIDs on this path');
      await borrowRegister(probe);
      const removal = {
        status: 'NDIS_STATUS_NOT_ACCEPTED',
        cause: 'inject a removal',
        request: { oid: STATE },
      } as const;
      probe.inject({ oid: STATE, status: removal.status });
      for (const { status, cause, request } of verdict.covers([removal, ...CAUSES], 'statuses')) {
        const sent = await probe.send({ ...request, path });
        if (sent.reply.status !== status) verdict.fail(`To ${cause} gives ${sent.reply.status}, not ${status}.`, sent);
      }
    },
  },
  {
    id: 'lab.echo',
    title: 'Buffers of up to 1 MiB arrive and return intact on every path.',
    page: Page.request,
    async run(probe, verdict) {
      for (const path of verdict.covers(await openPaths(probe), 'paths')) {
        for (const length of [0, 1, 4097, NDISOID_MAX.BUFFER]) {
          const input = Buffer.alloc(length, 'a pattern of 23 letters');
          const sent = await probe.send({ type: 'method', oid: 'OID_LAB_ECHO', input, outputLength: length, path });
          if (sent.reply.ok && sent.reply.data.equals(input) && !sent.reply.overrun) continue;
          verdict.fail(`The echo of ${length} bytes differs.`, sent);
          break;
        }
      }
    },
  },
  {
    id: 'lab.processors',
    title: 'A pinned request runs on its processor.',
    page: 'ddi/wdm/nf-wdm-kesetsystemgroupaffinitythread',
    async run(probe, verdict) {
      const path = (await openPaths(probe)).at(-1);
      const processors = verdict.covers(probe.nic.info.processors, 'processors');
      for (const sent of await probe.sendAll(processors.map((processor) => ({ oid: STATE, path, processor })))) {
        const wanted = processorName(sent.request.processor!);
        const found = sent.reply.ok ? processorName(decode(STATE, sent.reply.data).processor) : sent.reply.status;
        if (found !== wanted) verdict.fail(`A request for CPU ${wanted} gives ${found}.`, sent);
      }
    },
  },
  {
    id: 'lab.batch',
    title: 'The longest batch runs in order.',
    page: REQUEST_PAGE,
    async run(probe, verdict) {
      const paths = await openPaths(probe);
      await borrowRegister(probe);
      const pairs = Array.from({ length: NDISOID_MAX.BATCH_REQUESTS / 2 }, (_, i) => [
        { type: 'set' as const, oid: REGISTER, input: encode(REGISTER, BigInt(i)), path: paths[i % paths.length] },
        { oid: REGISTER, outputLength: 8, path: paths[(i + 1) % paths.length] },
      ]);
      const sent = await probe.sendAll(pairs.flat());
      const stale = pairs.findIndex((_, i) => !sent[2 * i + 1]!.reply.data.equals(sent[2 * i]!.request.input!));
      if (stale >= 0) verdict.fail('A query missed the set before it.', sent[2 * stale]!, sent[2 * stale + 1]!);
    },
  },
  {
    id: 'lab.pending',
    title: 'A request that pends completes with its own data.',
    page: 'ddi/ndis/nf-ndis-ndismoidrequestcomplete',
    async run(probe, verdict) {
      const paths = (await openPaths(probe)).filter((path) => path !== 'synchronous');
      for (const path of verdict.covers(paths, 'paths')) {
        const fault = { oid: REGISTER, data: Buffer.from(path), delayMs: 20 } satisfies Fault;
        probe.inject(fault);
        const sent = await probe.send({ oid: REGISTER, path });
        if (!sent.reply.ok || !sent.reply.data.equals(fault.data)) verdict.fail('The late answer differs.', sent);
      }
    },
  },
  {
    id: 'lab.cancel',
    title: 'A request that times out is cancelled, and the next one gets its own answer.',
    page: 'ddi/ndis/nf-ndis-ndiscanceloidrequest',
    async run(probe, verdict) {
      const request = { oid: REGISTER, path: 'regular' } as const;
      const before = await probe.send(request);
      const delayMs = 8000;
      probe.inject({ oid: REGISTER, data: Buffer.from('too late'), delayMs });
      const start = performance.now();
      const error = await failureOf(probe.nic.request({ ...request, timeoutMs: 50 }));
      if (!hasCode(error, 'ERR_TIMEOUT')) return verdict.fail(`A held request ends with ${error ?? 'an answer'}.`);
      const after = await probe.send(request);
      if (!after.reply.data.equals(before.reply.data)) verdict.fail('The next answer differs.', before, after);
      if (performance.now() - start >= delayMs) verdict.fail('The next request had to wait out the held one.', after);
    },
  },
  {
    id: 'lab.deferred',
    title: 'An answer that comes as an indication reaches its caller.',
    page: INDICATION_PAGE,
    async run(probe, verdict) {
      for (const path of verdict.covers(await openPaths(probe), 'paths')) {
        const input = Buffer.from(`by the ${path} path`);
        const options = { path, timeoutMs: INDICATION_TIMEOUT_MS };
        const echo = await probe.nic.method('OID_LAB_DEFERRED_ECHO', input, options).catch((error: Error) => error);
        if (echo instanceof Error) verdict.fail(echo.message);
        else if (!input.equals(echo)) verdict.fail(`The indication for the ${path} path has other data.`);
      }
    },
  },
  {
    id: 'lab.broadcast',
    title: 'A change of the link is indicated to a listener.',
    page: INDICATION_PAGE,
    async run(probe, verdict) {
      const original = sameLink((await probe.value('OID_GEN_LINK_STATE'))[0]);
      const link = otherLink(original);
      const heard = await hearsOf(probe.nic, link, INDICATION_TIMEOUT_MS, async () => {
        const sent = await probe.send({ type: 'set', oid: LINK_OID, input: encode(LINK_OID, link) });
        if (sent.reply.ok) probe.onRestore(() => probe.nic.set(LINK_OID, original));
        else verdict.fail(`A slower link gives ${sent.reply.status}.`, sent);
        return sent.reply.ok;
      });
      if (!heard && verdict.failures.length === 0)
        verdict.fail(`No indication came within ${INDICATION_TIMEOUT_MS} ms.`);
    },
  },
  {
    id: 'lab.forbidden',
    title: 'The driver holds back an OID that Windows owns.',
    page: 'network/oid-pnp-query-power',
    async run(probe, verdict) {
      // Of the forbidden requests, this one does no harm if it gets through.
      const error = await failureOf(probe.nic.request({ oid: 'OID_PNP_QUERY_POWER', outputLength: 4 }));
      if (!hasCode(error, 'ERR_OID_FORBIDDEN')) verdict.fail(`OID_PNP_QUERY_POWER ends with ${error ?? 'an answer'}.`);
    },
  },
];

export const contractRules: Rule[] = rules.map((rule) => ({ ...rule, writes: true }));
