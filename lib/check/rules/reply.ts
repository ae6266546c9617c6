// Each answer by itself: its object header, its length and its values.
import { hexCode, type ObjectHeader } from '../../oids';
import type { HeaderRule } from '../../oids/layout/types';
import { byDriver, decodeReply, type Success } from '../exchange';
import { Page, type Rule } from '../rule';
import { needDriversAnswer } from './whose';

type Judge = (header: ObjectHeader, expected: HeaderRule, length: number) => string | false;

const HEADER_PAGE = 'ddi/objectheader/ns-objectheader-ndis_object_header';
const HEADER_SIZE = 4;

function headerOf({ definition: { query }, reply: { data } }: Success): Parameters<Judge> | undefined {
  if (query.kind !== 'struct' || !query.header || data.length < HEADER_SIZE) return undefined;
  return [{ type: data[0]!, revision: data[1]!, size: data.readUInt16LE(2) }, query.header, data.length];
}

function everyHeader(judge: Judge): Rule['run'] {
  return async (probe, verdict) => {
    // NDIS may write the header of what it relays from the attributes.
    const readings = (await probe.successes()).filter(byDriver).filter(headerOf);
    for (const reading of verdict.covers(readings, 'answers with a header')) {
      const problem = judge(...headerOf(reading)!);
      if (problem) verdict.fail(`The header of ${reading.request.oid} has ${problem}.`, reading);
    }
  };
}

/** These succeed without data when there is nothing to report. */
const MAY_BE_EMPTY = /^OID_GEN_(ISOLATION_PARAMETERS|RECEIVE_SCALE_PARAMETERS(_V2)?|RECEIVE_HASH)$/;

const judgeSize: Judge = ({ revision, size }, { sizes }, length) => {
  const least = sizes[Math.min(Math.max(revision, 1), sizes.length) - 1]!;
  if (size < least) return `a Size of ${size}, but revision ${revision} takes ${least}`;
  return size > length && `a Size of ${size}, but only ${length} bytes were written`;
};

const hexByte = (byte: number) => `0x${hexCode(byte).slice(-2)}`;

export const replyRules: Rule[] = [
  {
    id: 'reply.header-type',
    title: "An object header has its structure's Type.",
    page: HEADER_PAGE,
    run: everyHeader(
      ({ type }, wanted) => type !== wanted.type && `Type ${hexByte(type)}, not ${hexByte(wanted.type)}`,
    ),
  },
  {
    id: 'reply.header-revision',
    title: 'An object header has a Revision of 1 or later.',
    page: HEADER_PAGE,
    run: everyHeader(({ revision }) => revision === 0 && 'Revision 0'),
  },
  {
    id: 'reply.header-size',
    title: "An object header's Size covers its revision, and was all written.",
    page: 'network/version-information-requirements-for-ndis-drivers',
    run: everyHeader(judgeSize),
  },
  {
    id: 'reply.complete',
    title: 'An answer holds its whole value, and its offsets stay inside it.',
    page: Page.request,
    async run(probe, verdict) {
      for (const reading of verdict.covers((await probe.successes()).filter(byDriver), 'answered queries')) {
        if (reading.reply.data.length === 0 && MAY_BE_EMPTY.test(reading.request.oid)) continue;
        const header = headerOf(reading);
        const { problem } = decodeReply(reading);
        if (problem && !(header && judgeSize(...header))) verdict.fail(problem, reading);
      }
    },
  },
  {
    id: 'reply.description',
    title: "The vendor's description ends with a zero.",
    page: 'network/oid-gen-vendor-description',
    async run(probe, verdict) {
      const [, reading] = await probe.value('OID_GEN_VENDOR_DESCRIPTION');
      needDriversAnswer(reading);
      // The page says Unicode and Microsoft's sample gives ANSI, so either will do.
      if (!reading.reply.data.includes(0)) verdict.fail('The description has no terminating zero.', reading);
    },
  },
  {
    id: 'reply.moderation',
    title: 'Interrupt moderation is in one of its four states.',
    page: 'ddi/ntddndis/ns-ntddndis-_ndis_interrupt_moderation_parameters',
    async run(probe, verdict) {
      const [{ interruptModeration: state }, reading] = await probe.value('OID_GEN_INTERRUPT_MODERATION');
      needDriversAnswer(reading);
      if (typeof state === 'number') verdict.fail(`InterruptModeration is ${state}, which names no state.`, reading);
    },
  },
];
