/* A miniport that stands for somebody else's card. Its settings say how badly it behaves; foreign.js lists them. */
#pragma once

#include "../../../native/simulator/cards/basics.h"
#include "rss.h"

#define OID_FOREIGN_VALUE 0xFF00F001
#define OID_FOREIGN_RECORD 0xFF00F002
#define OID_FOREIGN_INDICATE 0xFF00F003
#define OID_FOREIGN_FLOOD 0xFF00F004
#define NDIS_STATUS_FOREIGN 0x60FF00F1

#define FOREIGN_UNSET MAXULONG
#define FOREIGN_MAX_RECORDS 256
#define FOREIGN_TYPE_CANCEL 0xFF

typedef struct FOREIGN_SETTINGS {
    ULONG Medium, RssVersion, RssEntries;
    ULONG Times, PendMs, IgnoreCancel, BlockMs, Status, BytesRead, BytesWritten, BytesNeeded, Overrun;
    ULONG Flood, FloodBytes;
} FOREIGN_SETTINGS;

typedef struct FOREIGN_RECORD {
    ULONG Oid, Type, Path, Irql, Group, Number, Port, VPort, MethodId, Timeout, InputLength, OutputLength;
    UCHAR Input[32];
} FOREIGN_RECORD;

typedef struct FOREIGN_CARD {
    NDIS_HANDLE Handle;
    FOREIGN_SETTINGS Settings;

    KSPIN_LOCK Lock; /* guards the rest */
    LIST_ENTRY Pended;
    ULONG Seen;
    ULONG RecordCount;
    FOREIGN_RECORD Records[FOREIGN_MAX_RECORDS];
    RSS_STATE Rss;
} FOREIGN_CARD;

MINIPORT_OID_REQUEST ForeignRegularRequest, ForeignDirectRequest, ForeignSynchronousRequest;
MINIPORT_CANCEL_OID_REQUEST ForeignCancelRegular, ForeignCancelDirect;

/* What the card says when it behaves. Number counts the requests that it has seen, from 1. */
NDIS_STATUS ForeignAnswer(FOREIGN_CARD *Card, const NDIS_OID_REQUEST *Request, ULONG Number, OID_BUFFER *Buffer);
void ForeignInitializeRss(FOREIGN_CARD *Card, NDIS_RECEIVE_SCALE_CAPABILITIES *Capabilities);
