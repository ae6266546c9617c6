/* Well-formed requests. Each points to its input, which must outlive it. */
#pragma once

#include "calls.h"

enum { REGULAR = NDISOID_PATH_REGULAR, DIRECT = NDISOID_PATH_DIRECT, SYNCHRONOUS = NDISOID_PATH_SYNCHRONOUS };

REQUEST Query(NDIS_OID Oid, UCHAR Path, ULONG OutputLength);
REQUEST Set(NDIS_OID Oid, UCHAR Path, const void *Input, ULONG Length);
REQUEST Method(NDIS_OID Oid, UCHAR Path, const void *Input, ULONG Length);
REQUEST Pinned(REQUEST Request, PROCESSOR_NUMBER Processor);

/* Makes the virtual adapter hold every regular and direct request for the OID. */
NDISOID_LAB_FAULT Delay(NDIS_OID Oid, ULONG Milliseconds);

/* Each fills the input that it is given. They are for a handle on the miniport's control device. */
REQUEST Intercept(NDISOID_LAB_INTERCEPT *Input, NDIS_OID Oid, ULONG TimeoutMs);
/* With NDIS_STATUS_SUCCESS the adapter serves the request itself. */
REQUEST Answer(NDISOID_LAB_ANSWER *Input, ULONG Ticket, NDIS_STATUS Status);

typedef struct RAISED_LINK {
    NDISOID_LAB_INDICATE Header;
    NDIS_LINK_STATE Link;
} RAISED_LINK;

REQUEST RaiseLink(RAISED_LINK *Input, NDIS_MEDIA_CONNECT_STATE State);

/* Turns RSS on. */
NDIS_RECEIVE_SCALE_PARAMETERS_V2 RssParameters(ULONG Queues, ULONG Entries);

#define MOVES_CAPACITY 16

typedef struct MOVES {
    NDIS_RSS_SET_INDIRECTION_ENTRIES Header;
    NDIS_RSS_SET_INDIRECTION_ENTRY Entries[MOVES_CAPACITY];
} MOVES;

/* Moves the table's first Count entries as one group. Returns the length of the request. */
ULONG FillMoves(MOVES *Moves, ULONG Count, PROCESSOR_NUMBER Target);
