/* The single counters, which NDIS takes from the miniport's answer to OID_GEN_STATISTICS. */
#include "adapter.h"

#define COUNTER(Name, Member)                                                                                          \
    {                                                                                                                  \
        OID_GEN_##Name, NDIS_STATISTICS_FLAGS_VALID_##Name, offsetof(NDIS_STATISTICS_INFO, Member)                     \
    }

static const struct COUNTER {
    NDIS_OID Oid;
    ULONG Valid;
    size_t Offset;
} Counters[] = {
    COUNTER(RCV_DISCARDS, ifInDiscards),
    COUNTER(RCV_ERROR, ifInErrors),
    COUNTER(BYTES_RCV, ifHCInOctets),
    COUNTER(DIRECTED_FRAMES_RCV, ifHCInUcastPkts),
    COUNTER(MULTICAST_FRAMES_RCV, ifHCInMulticastPkts),
    COUNTER(BROADCAST_FRAMES_RCV, ifHCInBroadcastPkts),
    COUNTER(BYTES_XMIT, ifHCOutOctets),
    COUNTER(DIRECTED_FRAMES_XMIT, ifHCOutUcastPkts),
    COUNTER(MULTICAST_FRAMES_XMIT, ifHCOutMulticastPkts),
    COUNTER(BROADCAST_FRAMES_XMIT, ifHCOutBroadcastPkts),
    COUNTER(XMIT_ERROR, ifOutErrors),
    COUNTER(XMIT_DISCARDS, ifOutDiscards),
    COUNTER(DIRECTED_BYTES_RCV, ifHCInUcastOctets),
    COUNTER(MULTICAST_BYTES_RCV, ifHCInMulticastOctets),
    COUNTER(BROADCAST_BYTES_RCV, ifHCInBroadcastOctets),
    COUNTER(DIRECTED_BYTES_XMIT, ifHCOutUcastOctets),
    COUNTER(MULTICAST_BYTES_XMIT, ifHCOutMulticastOctets),
    COUNTER(BROADCAST_BYTES_XMIT, ifHCOutBroadcastOctets),
};

static const struct COUNTER *Find(NDIS_OID Oid)
{
    for (size_t i = 0; i < ARRAYSIZE(Counters); i++) {
        if (Counters[i].Oid == Oid)
            return &Counters[i];
    }
    return NULL;
}

BOOLEAN SimIsCounterQuery(const SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request)
{
    return Adapter->Reading.Queries == SIM_QUERIES_DOCUMENTED && SimIsQuery(Request) && Find(Request->DATA.Oid) != NULL;
}

NDIS_STATUS SimAnswerCounter(PNDIS_OID_REQUEST Query, NDIS_STATUS Status, const NDIS_STATISTICS_INFO *Statistics)
{
    const struct COUNTER *counter = Find(Query->DATA.Oid);
    UINT room = Query->DATA.QUERY_INFORMATION.InformationBufferLength;
    Query->DATA.QUERY_INFORMATION.BytesWritten = 0;
    Query->DATA.QUERY_INFORMATION.BytesNeeded = 0;
    if (Status != NDIS_STATUS_SUCCESS)
        return Status;
    if (!(Statistics->SupportedStatistics & counter->Valid))
        return NDIS_STATUS_NOT_SUPPORTED;
    /* A buffer of four bytes gets the low half. */
    Query->DATA.QUERY_INFORMATION.BytesNeeded = sizeof(ULONG64);
    if (room < sizeof(ULONG))
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    Query->DATA.QUERY_INFORMATION.BytesWritten = room < sizeof(ULONG64) ? sizeof(ULONG) : sizeof(ULONG64);
    memcpy(Query->DATA.QUERY_INFORMATION.InformationBuffer, (const UCHAR *)Statistics + counter->Offset,
           Query->DATA.QUERY_INFORMATION.BytesWritten);
    return NDIS_STATUS_SUCCESS;
}
