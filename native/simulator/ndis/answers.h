/* The parts of NDIS that answer queries in the miniport's place. */
#pragma once

#include "adapter.h"

/* Longer structures are cut short. */
#define SIM_MAX_DECLARED 4096u

typedef struct SIM_ANSWER {
    NDIS_STATUS Status; /* NDIS_STATUS_NOT_SUPPORTED until there is an answer */
    const void *Data;
    UINT Length;
    union {
        USHORT Short;
        ULONG Long;
        NDIS_LINK_SPEED Speed;
        NDIS_LINK_STATE State;
        NDIS_PORT_STATE Port;
        NDIS_PORT_ARRAY Ports;
        SIM_FILTER Filter;
        SIM_RSS_BYTES Rss;
        UCHAR Bytes[SIM_MAX_DECLARED];
    } Storage;
} SIM_ANSWER;

static inline BOOLEAN SimAnswerWith(SIM_ANSWER *Answer, const void *Data, size_t Length)
{
    Answer->Status = NDIS_STATUS_SUCCESS;
    Answer->Data = Data;
    Answer->Length = (UINT)Length;
    return TRUE;
}

/* Each returns FALSE for a query that is not its to answer. */
BOOLEAN SimReadDeclared(SIM_ADAPTER *Adapter, NDIS_OID Oid, SIM_ANSWER *Answer);
BOOLEAN SimReadPorts(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Query, SIM_ANSWER *Answer);
BOOLEAN SimReadRssRecord(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Query, SIM_ANSWER *Answer);
