/*
 * What a binding knows of its adapter's RSS. NDIS answers the RSS queries from a record of its own, and nothing says
 * that RSSv2 requests update it. A move from the wrong processor can stop the machine, so the binding keeps track.
 */
#pragma once

#include "control.h"
#include "ndisoid_rss.h"

#define RSS_INDEX_DEFAULT_PROCESSOR 0xFFFF
#define RSS_INDEX_PRIMARY_PROCESSOR 0xFFFE

typedef struct RSS_MEMORY {
    KSPIN_LOCK Lock; /* guards the rest; no other lock is taken under it */
    NDISOID_RSS_MEMORY Known;
    /* The last answers to a query and to statistics, which can come from different records. */
    NDISOID_RSS_VIEW Seen[2];
    /* The smallest size that RSSv2 sets have given the table since NDIS last showed it, or zero. */
    ULONG Shrunk;
} RSS_MEMORY;

/* Any IRQL. */
static inline ULONG RssPackProcessor(_In_ PROCESSOR_NUMBER Processor)
{
    return Processor.Group | (ULONG)Processor.Number << 16;
}

/* Any IRQL. */
static inline PROCESSOR_NUMBER RssUnpackProcessor(_In_ ULONG Packed)
{
    return (PROCESSOR_NUMBER){.Group = (USHORT)Packed, .Number = (UCHAR)(Packed >> 16)};
}

/* rss_view.c: reading the two parameter structures. Any IRQL, no locks; the bytes need no alignment. */

/* What an NDIS_RECEIVE_SCALE_PARAMETERS or its version 2 says. The pointers lead into its buffer, or are NULL. */
typedef struct RSS_CHANGE {
    BOOLEAN Enabled;
    ULONG HashInformation; /* zero if it says nothing of this */
    ULONG Queues;          /* likewise */
    ULONG Entries;         /* likewise; MAXULONG for a table that cannot be remembered */
    ULONG DefaultProcessor;
    const UCHAR *Key;
    const UCHAR *Table;
} RSS_CHANGE;

BOOLEAN RssReadV1(_In_ const UCHAR *Data, _In_ ULONG Length, _In_ BOOLEAN IsSet, _Out_ RSS_CHANGE *Change);
BOOLEAN RssReadV2(_In_ const UCHAR *Data, _In_ ULONG Length, _Out_ RSS_CHANGE *Change);
VOID RssApplyChange(_Inout_ NDISOID_RSS_VIEW *View, _In_ const RSS_CHANGE *Change);
VOID RssForgetTable(_Inout_ NDISOID_RSS_VIEW *View);
VOID RssRepeatTable(_Inout_ NDISOID_RSS_VIEW *View);

/* Whether the adapter's steering differs from NDIS's record of it. */
BOOLEAN RssHasDiverged(_In_ const NDISOID_RSS_MEMORY *Known);

/* rss_memory.c */

/* Memory starts out zeroed. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID RssMemoryInitialize(_Inout_ RSS_MEMORY *Memory);

/* Every request goes through the first before it is sent, and through the second when it has ended. Any IRQL. */
VOID RssMarkRequest(_Inout_ NDIS_OID_REQUEST *Request, _In_ BOOLEAN SetsOnly);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID RssRemember(_Inout_ RSS_MEMORY *Memory, _In_ const NDIS_OID_REQUEST *Request, _In_ NDIS_STATUS Status);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID RssRecall(_Inout_ RSS_MEMORY *Memory, _Out_ NDISOID_RSS_MEMORY *Known);

/* OID_NDISOID_RSS_MEMORY. */
_IRQL_requires_max_(DISPATCH_LEVEL)
NDIS_STATUS RssAnswer(_Inout_ RSS_MEMORY *Memory, _Inout_ NDIS_OID_REQUEST *Request);

/* For a reset or low power, after which NDIS may set the adapter up again from its record. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID RssDoubtMoves(_Inout_ RSS_MEMORY *Memory);
