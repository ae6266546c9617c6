// For each rule, the ways in which an adapter can break it and no other.
'use strict';

const { decode, encode } = require('../..');
const { cpu } = require('../contract/support');
const { all, answersBytes, answersWith, code, edited, injected, intercepted } = require('./support');

const ID = 'OID_GEN_VENDOR_ID';
const DESCRIPTION = 'OID_GEN_VENDOR_DESCRIPTION';
const STATISTICS = 'OID_GEN_STATISTICS';
const MODERATION = 'OID_GEN_INTERRUPT_MODERATION';
const CAPABILITIES = 'OID_GEN_RECEIVE_SCALE_CAPABILITIES';
const TABLE = 'OID_GEN_RECEIVE_SCALE_PARAMETERS';
const MOVE = 'OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES';
const UNKNOWN = 0x00017f7f;
const SUCCESS = { statusCode: 0 };
const MOVE_HEADER = 20;
const MOVE_ENTRY = 24;

const refused = ({ statusCode }) => statusCode !== 0;
const changed = (oid, changes) => answersWith(oid, (value) => ({ ...value, ...changes }));
const constant = (oid, value) => answersWith(oid, () => value);
const rssOnWith = (changes) => changed(TABLE, { flags: [], ...changes });

const refusesSet = (oid, status) => edited(oid, (_, { type }) => type === 'set' && { statusCode: code(status) });

/** A counter of its own OID, which like a real one answers 4 bytes with its low half. */
const counter = (oid, next) =>
  edited(oid, (answer) => {
    if (!refused(answer)) answer.output.writeUInt32LE(next());
  });

/** Changes the verdicts of a move request that succeeded. */
const verdicts = (change) =>
  edited(MOVE, (answer, message, context) => {
    if (refused(answer)) return;
    const { entries } = decode(MOVE, answer.output);
    entries.forEach((entry, i) => {
      const status = change(entry, { entries, i, from: message.processor, ...context });
      if (status) answer.output.writeUInt32LE(code(status), MOVE_HEADER + (i + 1) * MOVE_ENTRY - 4);
    });
  });

const verdict = (from, to) => verdicts(({ entryStatus }) => entryStatus === `NDIS_STATUS_${from}` && to);

/** Makes the first move of a group of two by itself. */
function moveFirstAlone(message, { transport }) {
  const { entries } = message.input.length === MOVE_HEADER + 2 * MOVE_ENTRY ? decode(MOVE, message.input) : {};
  if (!(entries?.[1].indirectionTableIndex > 3)) return;
  const input = encode(MOVE, { entries: entries.slice(0, 1) });
  transport.sendSync([{ ...message, input, outputLength: input.length }], 10_000);
}

/** An NDIS_OFFLOAD of revision 1, with these bits for IPv4 transmit checksums and this limit for large sends. */
function offloads(oid, checksums, maxOffLoadSize) {
  const data = Buffer.alloc(112);
  data.set([0xa7, 1, 112, 0]);
  data.writeUInt32LE(checksums, 8);
  data.writeUInt32LE(maxOffLoadSize, 40);
  return injected({ oid, data });
}
const withOffloads = (checksums, maxOffLoadSize) =>
  all(
    offloads('OID_TCP_OFFLOAD_HARDWARE_CAPABILITIES', 0x110, 64_000),
    offloads('OID_TCP_OFFLOAD_CURRENT_CONFIG', checksums, maxOffLoadSize),
  );

const DEFECTS = {
  'oid.mandatory': { 'refuses one': injected({ oid: 'OID_GEN_VENDOR_DRIVER_VERSION', status: 'not_supported' }) },
  'oid.listed': {
    'does not know one': injected({ oid: 'OID_GEN_HARDWARE_STATUS', status: 'invalid_oid' }),
    'fails one': injected({ oid: 'OID_GEN_HARDWARE_STATUS', status: 'failure' }),
  },
  'oid.unknown': { 'takes it': edited(UNKNOWN, (_, { path }) => path === 'regular' && SUCCESS) },
  'oid.indication': { 'promises one': injected({ oid: 'OID_GEN_HARDWARE_STATUS', status: 'indication_required' }) },
  'oid.prompt': { 'takes 1.5 s': edited(ID, () => ({ elapsedNs: 1.5e9 })) },

  'buffer.short': {
    'gives a plain failure': edited(ID, (answer) => refused(answer) && { statusCode: code('failure') }),
    'cuts its text': injected({ oid: DESCRIPTION, data: Buffer.from('a card\0'), status: 'success' }),
  },
  'buffer.needed': {
    'is never content': injected({ oid: 'OID_GEN_HARDWARE_STATUS', status: 'buffer_too_short', bytesNeeded: 4 }),
    'leaves it at zero': injected({ oid: ID, bytesNeeded: 0 }),
    'asks for too little': edited(STATISTICS, (_, { outputLength }) => ({ bytesNeeded: outputLength + 1 })),
  },
  'buffer.written': { 'claims the whole size': edited(ID, () => ({ ...SUCCESS, bytesWritten: 4 })) },
  'buffer.overrun': { 'copies before it checks': edited(ID, (answer) => ({ overrun: refused(answer) })) },
  'buffer.uncounted': { 'counts a part': injected({ oid: 'OID_GEN_SUPPORTED_LIST', bytesWritten: 8 }) },

  'reply.header-type': { 'has none': answersBytes(STATISTICS, (data) => data.fill(0, 0, 1)) },
  'reply.header-revision': { 'has none': answersBytes(STATISTICS, (data) => data.fill(0, 1, 2)) },
  'reply.header-size': {
    'gives that of an earlier revision': answersBytes(CAPABILITIES, (data) => data.writeUInt16LE(16, 2)),
    'gives more than it wrote': answersBytes(STATISTICS, (data) => data.writeUInt16LE(200, 2)),
  },
  'reply.complete': {
    'gives half a number': injected({ oid: ID, data: Buffer.alloc(2) }),
    'points past its answer': answersBytes(TABLE, (data) => data.writeUInt32LE(4000, 16)),
  },
  'reply.description': { 'leaves the zero out': injected({ oid: DESCRIPTION, data: Buffer.from('a card') }) },
  'reply.moderation': { 'gives 7': changed(MODERATION, { interruptModeration: 7 }) },

  'value.range': {
    'has a hardware status of 99': constant('OID_GEN_HARDWARE_STATUS', 99),
    'has a duplex state of 3': all(
      changed('OID_GEN_LINK_STATE', { mediaDuplexState: 3 }),
      constant('OID_GEN_MEDIA_DUPLEX_STATE', 3),
    ),
    'has VLAN 4096': injected({ oid: 'OID_GEN_VLAN_ID', data: Buffer.from([0, 16, 0, 0]) }),
  },
  'value.address': {
    'has none': constant('OID_802_3_CURRENT_ADDRESS', '00:00:00:00:00:00'),
    'was made with the broadcast address': constant('OID_802_3_PERMANENT_ADDRESS', 'ff:ff:ff:ff:ff:ff'),
  },
  'value.size': { 'has frames of 0 bytes': constant('OID_GEN_MAXIMUM_FRAME_SIZE', 0) },
  'value.list': { 'supports no OID': constant('OID_GEN_SUPPORTED_LIST', []) },

  'counter.supported': { 'marks one': changed(STATISTICS, { supportedStatistics: ['bytesRcv'] }) },
  'counter.wide': { 'has 32 bits': injected({ oid: 'OID_GEN_RCV_OK', data: Buffer.alloc(4) }) },
  'counter.narrow': {
    'insists on 8 bytes': injected({ oid: 'OID_GEN_RCV_OK', data: Buffer.alloc(8) }),
    'leaves BytesNeeded out': edited('OID_GEN_RCV_OK', (answer) => !refused(answer) && { bytesNeeded: 0 }),
    'gives something else': edited('OID_GEN_RCV_OK', ({ output, bytesWritten }) => {
      if (bytesWritten === 4) output[0] = 9;
    }),
  },
  'counter.monotonic': {
    'counts down': (transport) => {
      let value = 1e6;
      return counter('OID_GEN_RCV_OK', () => value--)(transport);
    },
  },
  'counter.same': { 'keeps two counts': counter('OID_GEN_RCV_ERROR', () => 5) },
  'counter.sum': {
    'leaves the parts at zero': all(
      changed(STATISTICS, { ifHCInOctets: 64n }),
      counter('OID_GEN_BYTES_RCV', () => 64),
    ),
  },

  'agree.frame-size': { 'gives less': constant('OID_GEN_MAXIMUM_TOTAL_SIZE', 1400) },
  'agree.lookahead': { 'gives more': constant('OID_GEN_CURRENT_LOOKAHEAD', 9000) },
  'agree.medium': { 'uses another': constant('OID_GEN_MEDIA_IN_USE', ['ip']) },
  'agree.multicast': { 'holds 200': constant('OID_802_3_MULTICAST_LIST', Array(200).fill('01:00:5e:00:00:01')) },
  'agree.link-speed': { 'receives faster': changed('OID_GEN_MAX_LINK_SPEED', { rcvLinkSpeed: 1000n }) },
  'agree.link-state': { 'is half duplex too': constant('OID_GEN_MEDIA_DUPLEX_STATE', 'half') },
  'agree.offload': { 'enables UDP checksums': withOffloads(0x150, 0), 'sends more': withOffloads(0x10, 65_000) },

  'rss.capabilities': {
    'offers 100 entries': changed(CAPABILITIES, { numberOfIndirectionTableEntries: 100 }),
    'has MSI without a message': answersWith(CAPABILITIES, (value) => ({
      ...value,
      capabilitiesFlags: [...value.capabilitiesFlags, 'messageSignaledInterrupts'],
      numberOfInterruptMessages: 0,
    })),
  },
  'rss.table-size': {
    'has 3 entries': rssOnWith({ indirectionTable: Array(3).fill(cpu(0)) }),
    'has 256 entries': rssOnWith({ indirectionTable: Array(256).fill(cpu(0)) }),
  },
  'rss.key': { 'has 16 bytes': rssOnWith({ hashSecretKey: Buffer.alloc(16, 1) }) },
  'rss.hash-types': { 'uses one that it lacks': rssOnWith({ hashInformation: ['toeplitz', 'tcpIpv6Ex'] }) },
  'rss.processors': { 'names CPU 0:9 of 8': rssOnWith({ indirectionTable: [cpu(0), cpu(9)] }) },
  'rss.queues': {
    'has one for two processors': all(
      rssOnWith({ indirectionTable: [cpu(0), cpu(1)] }),
      changed('OID_GEN_RECEIVE_SCALE_PARAMETERS_V2', { numberOfQueues: 1 }),
    ),
  },

  'set.moderation': {
    'drops the set': intercepted(MODERATION, {
      before: ({ type, input }) => type === 'set' && input.length === 12 && { type: 'query', outputLength: 12 },
    }),
    'takes what it does not support': changed(MODERATION, { interruptModeration: 'notSupported' }),
  },
  'set.short': {
    'takes it': edited(MODERATION, (_, { type }) => type === 'set' && SUCCESS),
    'names no size': edited(MODERATION, (_, { type }) => type === 'set' && { bytesNeeded: 0 }),
  },
  'set.mandatory': {
    'lists the link parameters without serving them': refusesSet('OID_GEN_LINK_PARAMETERS', 'not_supported'),
    'fails the lookahead': refusesSet('OID_GEN_CURRENT_LOOKAHEAD', 'failure'),
  },

  'move.entry-status': { 'passes over a bad entry': verdict('INVALID_PARAMETER', 'pending') },
  'move.same-cpu': {
    'refuses it': verdicts(
      ({ entryStatus, targetProcessorNumber: to }, { from }) =>
        entryStatus === 'NDIS_STATUS_SUCCESS' && to.number === from.number && 'invalid_data',
    ),
  },
  'move.effect': {
    'has not finished it on return': verdicts(
      ({ entryStatus }, { from }) => entryStatus === 'NDIS_STATUS_SUCCESS' && from.number !== 0 && 'not_accepted',
    ),
  },
  'move.wrong-cpu': { 'accepts it': verdict('NOT_ACCEPTED', 'success') },
  'move.index': { 'calls it invalid data': verdict('INVALID_PARAMETER', 'invalid_data') },
  'move.target': { 'gives a plain failure': verdict('INVALID_DATA', 'failure') },
  'move.queues': { 'blames its memory': verdict('NO_QUEUES', 'resources') },
  'move.group': {
    'marks the good move as done': verdicts((_, { entries, i }) => entries.length === 2 && i === 0 && 'success'),
    'does not undo the good move': intercepted(MOVE, { before: moveFirstAlone }),
  },

  'sync.unknown': { 'takes it': edited(UNKNOWN, (_, { path }) => path === 'synchronous' && SUCCESS) },
  'sync.short': { 'takes it': edited(MOVE, ({ statusCode }) => statusCode === code('invalid_length') && SUCCESS) },
  'sync.header': {
    'ignores the Type': intercepted(MOVE, { before: ({ input }) => ({ input: Buffer.from(input).fill(0xc9, 0, 1) }) }),
  },
  'sync.concurrent': {
    'loses moves beside a second caller': verdicts((_, { inFlight }) => inFlight > 1 && 'not_accepted'),
  },
  'sync.time': { 'sleeps for a timer tick': edited(MOVE, () => ({ elapsedNs: 15.6e6 })) },
};

module.exports = { DEFECTS, refusesSet, verdicts, withOffloads };
