/* RSS version 2 for one scaling entity: the adapter itself, as it has no VPorts. */
#pragma once

#include "control.h"
#include "oid_buffer.h"

#define RSS_MAX_ENTRIES 128
#define RSS_MAX_QUEUES 16
#define RSS_KEY_LENGTH 40
/* Bounds the time in the synchronous handler. NDIS asks for 128. */
#define RSS_MAX_MOVES 256

/* The owner serialises every call but RssInitialize, at DISPATCH_LEVEL. */
typedef struct RSS_STATE {
    ULONG64 Set[NDISOID_MAX_GROUPS];
    BOOLEAN Enabled;
    ULONG HashInformation;
    UCHAR Key[RSS_KEY_LENGTH];
    ULONG Queues;
    ULONG Entries;
    /* Steering parameters. The primary is active while RSS is off, the others while it is on. */
    PROCESSOR_NUMBER Primary;
    PROCESSOR_NUMBER Default;
    PROCESSOR_NUMBER Table[RSS_MAX_ENTRIES];
    /* While RSS is on: how many active parameters name each processor, which makes a move take constant time. */
    ULONG QueuesInUse;
    UCHAR Users[NDISOID_MAX_GROUPS][64];
} RSS_STATE;

/* Any IRQL. */
static inline BOOLEAN RssSameProcessor(_In_ PROCESSOR_NUMBER A, _In_ PROCESSOR_NUMBER B)
{
    return A.Group == B.Group && A.Number == B.Number;
}

/* Any IRQL. */
static inline BOOLEAN RssSetContains(_In_ const RSS_STATE *Rss, _In_ PROCESSOR_NUMBER Processor)
{
    return Processor.Group < NDISOID_MAX_GROUPS && Processor.Number < 64 &&
           ((Rss->Set[Processor.Group] >> Processor.Number) & 1) != 0;
}

/* Any IRQL. For a processor of the set. */
static inline VOID RssAddUser(_Inout_ RSS_STATE *Rss, _In_ PROCESSOR_NUMBER Processor)
{
    Rss->QueuesInUse += Rss->Users[Processor.Group][Processor.Number]++ == 0;
}

/* Any IRQL. For a processor that has a user. */
static inline VOID RssRemoveUser(_Inout_ RSS_STATE *Rss, _In_ PROCESSOR_NUMBER Processor)
{
    Rss->QueuesInUse -= --Rss->Users[Processor.Group][Processor.Number] == 0;
}

/* Rss starts out zeroed. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID RssInitialize(_Inout_ RSS_STATE *Rss);

_IRQL_requires_max_(DISPATCH_LEVEL)
VOID RssGetCapabilities(_Out_ NDIS_RECEIVE_SCALE_CAPABILITIES *Capabilities);

/* OID_GEN_RECEIVE_SCALE_PARAMETERS, which under RSSv2 only reads. */
_IRQL_requires_(DISPATCH_LEVEL)
NDIS_STATUS RssQueryTable(_In_ const RSS_STATE *Rss, _Inout_ OID_BUFFER *Buffer);

/* OID_GEN_RECEIVE_SCALE_PARAMETERS_V2. A set that fails changes nothing. */
_IRQL_requires_(DISPATCH_LEVEL)
NDIS_STATUS RssQueryParameters(_In_ const RSS_STATE *Rss, _Inout_ OID_BUFFER *Buffer);

_IRQL_requires_(DISPATCH_LEVEL)
NDIS_STATUS RssSetParameters(_Inout_ RSS_STATE *Rss, _Inout_ OID_BUFFER *Buffer);

/* OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES. The current processor is the actor. */
_IRQL_requires_(DISPATCH_LEVEL)
NDIS_STATUS RssMoveEntries(_Inout_ RSS_STATE *Rss, _Inout_ OID_BUFFER *Buffer);

/* Whether an answer to moves is well formed, and gives all the same final status. Windows stops the machine for an
 * entry left pending, or a group that fails in part. */
_IRQL_requires_(DISPATCH_LEVEL)
BOOLEAN RssMovesAreSettled(_In_ UCHAR *Answer, _In_ ULONG Length);

/* Gives every move of a request the status of a settled answer, without making any. Nothing else is written. */
_IRQL_requires_(DISPATCH_LEVEL)
NDIS_STATUS RssAnswerMoves(_Inout_ OID_BUFFER *Buffer, _In_ UCHAR *Answer, _In_ ULONG Length);
