/* What both cards answer: the OIDs that are mandatory for a miniport, and none that NDIS answers for it. */
#include "card.h"

#define VENDOR_ID 0x00FFFFFF
#define DRIVER_VERSION 0x00010000
#define RING_SIZE 256

#define VALID_STATISTICS                                                                                               \
    (NDIS_STATISTICS_FLAGS_VALID_DIRECTED_FRAMES_RCV | NDIS_STATISTICS_FLAGS_VALID_MULTICAST_FRAMES_RCV |              \
     NDIS_STATISTICS_FLAGS_VALID_BROADCAST_FRAMES_RCV | NDIS_STATISTICS_FLAGS_VALID_BYTES_RCV |                        \
     NDIS_STATISTICS_FLAGS_VALID_RCV_DISCARDS | NDIS_STATISTICS_FLAGS_VALID_RCV_ERROR |                                \
     NDIS_STATISTICS_FLAGS_VALID_DIRECTED_FRAMES_XMIT | NDIS_STATISTICS_FLAGS_VALID_MULTICAST_FRAMES_XMIT |            \
     NDIS_STATISTICS_FLAGS_VALID_BROADCAST_FRAMES_XMIT | NDIS_STATISTICS_FLAGS_VALID_BYTES_XMIT |                      \
     NDIS_STATISTICS_FLAGS_VALID_XMIT_ERROR | NDIS_STATISTICS_FLAGS_VALID_XMIT_DISCARDS |                              \
     NDIS_STATISTICS_FLAGS_VALID_DIRECTED_BYTES_RCV | NDIS_STATISTICS_FLAGS_VALID_MULTICAST_BYTES_RCV |                \
     NDIS_STATISTICS_FLAGS_VALID_BROADCAST_BYTES_RCV | NDIS_STATISTICS_FLAGS_VALID_DIRECTED_BYTES_XMIT |               \
     NDIS_STATISTICS_FLAGS_VALID_MULTICAST_BYTES_XMIT | NDIS_STATISTICS_FLAGS_VALID_BROADCAST_BYTES_XMIT)

BOOLEAN CardCanSteerTo(const CARD *Card, PROCESSOR_NUMBER Processor)
{
    return Processor.Group < SIM_MAX_GROUPS && Processor.Number < SIM_MAX_GROUP_SIZE &&
           (Card->RssSet[Processor.Group] >> Processor.Number & 1) != 0;
}

BOOLEAN CardCanHash(ULONG HashInformation)
{
    ULONG types = HashInformation & ~(ULONG)NDIS_HASH_FUNCTION_MASK;
    return NDIS_RSS_HASH_FUNC_FROM_HASH_INFO(HashInformation) == NdisHashFunctionToeplitz && types != 0 &&
           (types & ~(ULONG)CARD_HASH_TYPES) == 0;
}

ULONG CardCountProcessors(const CARD_RSS *Rss, BOOLEAN WithDefault)
{
    ULONG64 seen[SIM_MAX_GROUPS] = {0};
    ULONG count = 0;
    for (ULONG i = 0; i < Rss->Entries + (WithDefault ? 1 : 0); i++) {
        PROCESSOR_NUMBER processor = i < Rss->Entries ? Rss->Table[i] : Rss->Default;
        count += (seen[processor.Group] >> processor.Number & 1) == 0;
        seen[processor.Group] |= 1ull << processor.Number;
    }
    return count;
}

NDIS_STATUS CardQueryModeration(const CARD *Card, OID_BUFFER *Buffer)
{
    NDIS_INTERRUPT_MODERATION_PARAMETERS parameters = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_INTERRUPT_MODERATION_PARAMETERS_REVISION_1, sizeof(parameters)},
        .InterruptModeration = Card->Moderation,
    };
    return OidBufferWrite(Buffer, &parameters, sizeof(parameters));
}

static NDIS_STATUS Number(OID_BUFFER *Buffer, ULONG Value)
{
    return OidBufferWrite(Buffer, &Value, sizeof(Value));
}

/* No frame ever flows. A buffer of four bytes gets the low half. */
static NDIS_STATUS FrameCount(OID_BUFFER *Buffer)
{
    ULONG64 count = 0;
    BOOLEAN half = Buffer->OutputLength >= sizeof(ULONG) && Buffer->OutputLength < sizeof(count);
    Buffer->BytesNeeded = sizeof(count);
    return OidBufferWrite(Buffer, &count, half ? sizeof(ULONG) : sizeof(count));
}

static NDIS_STATUS Query(const CARD *Card, NDIS_OID Oid, OID_BUFFER *Buffer)
{
    static const NDIS_STATISTICS_INFO statistics = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_STATISTICS_INFO_REVISION_1, NDIS_SIZEOF_STATISTICS_INFO_REVISION_1},
        .SupportedStatistics = VALID_STATISTICS,
    };
    switch (Oid) {
    case OID_GEN_HARDWARE_STATUS:
        return Number(Buffer, NdisHardwareStatusReady);
    case OID_GEN_MAXIMUM_TOTAL_SIZE:
    case OID_GEN_TRANSMIT_BLOCK_SIZE:
    case OID_GEN_RECEIVE_BLOCK_SIZE:
        return Number(Buffer, Card->MaxFrame);
    case OID_GEN_TRANSMIT_BUFFER_SPACE:
    case OID_GEN_RECEIVE_BUFFER_SPACE:
        return Number(Buffer, Card->MaxFrame * RING_SIZE);
    case OID_GEN_VENDOR_ID:
        return Number(Buffer, VENDOR_ID);
    case OID_GEN_VENDOR_DRIVER_VERSION:
        return Number(Buffer, DRIVER_VERSION);
    case OID_GEN_VENDOR_DESCRIPTION:
        return OidBufferWrite(Buffer, Card->Model->Description, (ULONG)strlen(Card->Model->Description) + 1);
    case OID_GEN_INTERRUPT_MODERATION:
        return CardQueryModeration(Card, Buffer);
    case OID_GEN_XMIT_OK:
    case OID_GEN_RCV_OK:
        return FrameCount(Buffer);
    case OID_GEN_STATISTICS:
        return OidBufferWrite(Buffer, &statistics, sizeof(statistics));
    case OID_PNP_QUERY_POWER:
        return NDIS_STATUS_SUCCESS;
    case OID_CARD_RSS:
        return OidBufferWrite(Buffer, &Card->Rss, sizeof(Card->Rss));
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
}

static NDIS_STATUS Set(NDIS_OID Oid, OID_BUFFER *Buffer)
{
    ULONG value;
    switch (Oid) {
    case OID_GEN_CURRENT_PACKET_FILTER:
        if (!OidBufferRead(Buffer, &value, sizeof(value)))
            return NDIS_STATUS_INVALID_LENGTH;
        return (value & ~(ULONG)CARD_PACKET_FILTERS) == 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NOT_SUPPORTED;
    case OID_GEN_CURRENT_LOOKAHEAD:
    case OID_PNP_SET_POWER:
        return OidBufferRead(Buffer, &value, sizeof(value)) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_LENGTH;
    case OID_802_3_MULTICAST_LIST:
        Buffer->BytesRead = Buffer->InputLength;
        return Buffer->InputLength % ETH_LENGTH_OF_ADDRESS == 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_LENGTH;
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
}

NDIS_STATUS CardAnswer(CARD *Card, const NDIS_OID_REQUEST *Request, OID_BUFFER *Buffer)
{
    NDIS_STATUS status;
    if (Card->Model->Answer(Card, Request, Buffer, &status))
        return status;
    if (CardIsQuery(Request))
        return Query(Card, Request->DATA.Oid, Buffer);
    return Request->RequestType == NdisRequestSetInformation ? Set(Request->DATA.Oid, Buffer)
                                                             : NDIS_STATUS_NOT_SUPPORTED;
}
