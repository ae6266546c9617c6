/*
 * The wire format of both control devices. It is little-endian, holds offsets and no pointers, and needs no other
 * header, so kernel and user code share it. Reserved fields are sent as zero.
 */
#pragma once

#define NDISOID_WIRE_VERSION 1

#define NDISOID_PROTOCOL_DEVICE "NdisOid"
#define NDISOID_MINIPORT_DEVICE "NdisOidMiniport"

/* CTL_CODE(FILE_DEVICE_NETWORK, 0x800 + n, METHOD_BUFFERED, FILE_READ_ACCESS | FILE_WRITE_ACCESS). */

/* Out: NDISOID_VERSION. This one keeps its shape in every wire version. */
#define IOCTL_NDISOID_VERSION 0x0012E000
/* Out: NDISOID_ADAPTER_LIST, then as many NDISOID_ADAPTER as fit. */
#define IOCTL_NDISOID_LIST 0x0012E004
/*
 * In: NDISOID_OPEN. Out: NDISOID_OPENED. Ties the handle to one adapter for good. Fails with
 * STATUS_REVISION_MISMATCH, STATUS_NOT_FOUND, or STATUS_INVALID_DEVICE_STATE the second time.
 */
#define IOCTL_NDISOID_OPEN 0x0012E008
/*
 * In and out: NDISOID_BATCH, its NDISOID_REQUESTs, then their data. The output has the layout of the input.
 * Fails, with nothing sent, with STATUS_INVALID_PARAMETER (malformed), STATUS_INVALID_DEVICE_STATE (not opened),
 * STATUS_DEVICE_BUSY (NDISOID_MAX_OUTSTANDING) or STATUS_INSUFFICIENT_RESOURCES. Otherwise it succeeds, even when
 * cancelled, and each request's Outcome tells what became of it. Cancelling never waits for the adapter.
 */
#define IOCTL_NDISOID_REQUEST 0x0012E00C
/*
 * Out: NDISOID_EVENTS, then its NDISOID_INDICATIONs, in at least NDISOID_MIN_EVENT_BUFFER bytes. Waits until there
 * is something to report, or fails with STATUS_CANCELLED. A second wait on a handle is STATUS_DEVICE_BUSY.
 */
#define IOCTL_NDISOID_EVENTS 0x0012E010

#define NDISOID_MAX_BUFFER 0x100000
#define NDISOID_MAX_BATCH_REQUESTS 4096
/* Counts the larger of each request's two lengths. */
#define NDISOID_MAX_BATCH_DATA 0x400000
/* Request IOCTLs per handle, but for wholly synchronous ones. A cancelled one counts until the adapter lets go. */
#define NDISOID_MAX_OUTSTANDING 1024
#define NDISOID_MAX_GROUPS 64
/* Past either queue limit, a handle's oldest indications are dropped and counted. */
#define NDISOID_MAX_QUEUED_INDICATIONS 1024
#define NDISOID_MAX_QUEUED_BYTES 0x100000
#define NDISOID_MAX_INDICATION_DATA 0x10000
#define NDISOID_MIN_EVENT_BUFFER 0x10100

typedef struct NDISOID_VERSION {
    unsigned int WireVersion;
    unsigned short Major;
    unsigned short Minor;
    unsigned short Patch;
    unsigned short Reserved;
} NDISOID_VERSION;

/* The project's own virtual adapter. */
#define NDISOID_ADAPTER_VIRTUAL 0x1

typedef struct NDISOID_ADAPTER {
    unsigned char Guid[16]; /* the interface GUID, as it lies in memory */
    unsigned int IfIndex;
    unsigned int Flags;
    unsigned int Medium; /* NDIS_MEDIUM */
    unsigned int MacLength;
    unsigned char Mac[32];
} NDISOID_ADAPTER;

typedef struct NDISOID_ADAPTER_LIST {
    unsigned int Total;
    unsigned int Returned;
} NDISOID_ADAPTER_LIST;

/* Opens the middle safety tier. */
#define NDISOID_OPEN_UNSAFE 0x1

typedef struct NDISOID_OPEN {
    unsigned int WireVersion;
    unsigned int Flags;
    unsigned char Guid[16];
} NDISOID_OPEN;

typedef struct NDISOID_OPENED {
    NDISOID_ADAPTER Adapter;
    unsigned long long ActiveProcessors[NDISOID_MAX_GROUPS]; /* a mask for each group */
    unsigned long long RssProcessors[NDISOID_MAX_GROUPS];    /* all zero when NDIS names none */
} NDISOID_OPENED;

#define NDISOID_TYPE_QUERY 0
#define NDISOID_TYPE_SET 1
#define NDISOID_TYPE_METHOD 2
#define NDISOID_TYPE_STATISTICS 3 /* sent as a query on the synchronous path */

#define NDISOID_PATH_REGULAR 0
#define NDISOID_PATH_DIRECT 1
#define NDISOID_PATH_SYNCHRONOUS 2

/* Send from ProcessorGroup and ProcessorNumber. */
#define NDISOID_REQUEST_PINNED 0x1
/* VPort is valid. */
#define NDISOID_REQUEST_VPORT 0x2
/* Fill in ElapsedNs. */
#define NDISOID_REQUEST_TIMED 0x4

/* Never left the driver: the batch was refused or cancelled, or ended before this request. */
#define NDISOID_OUTCOME_NOT_SENT 0
/* Status and the byte counts are the adapter's, untranslated. */
#define NDISOID_OUTCOME_COMPLETED 1
/* Sent, then cancelled by the caller, a close, sleep or removal. Its effect is unknown. */
#define NDISOID_OUTCOME_ABANDONED 2
/* Not sent, because the adapter is gone. */
#define NDISOID_OUTCOME_GONE 3
/* Not sent, because the adapter is in low power. Status is NDIS_STATUS_LOW_POWER_STATE, and the batch goes on. */
#define NDISOID_OUTCOME_ASLEEP 4
/* Any of these three refuses the whole batch before its first request is sent. */
#define NDISOID_OUTCOME_UNSAFE 5
#define NDISOID_OUTCOME_FORBIDDEN 6
#define NDISOID_OUTCOME_NO_PROCESSOR 7

/* The adapter wrote into the guard bytes that follow its buffer. */
#define NDISOID_REPLY_OVERRUN 0x1
/* With NDISOID_OUTCOME_ABANDONED: the cause was the adapter going away, or going to sleep. */
#define NDISOID_REPLY_GONE 0x2
#define NDISOID_REPLY_ASLEEP 0x4
/* With NDISOID_OUTCOME_UNSAFE: a query that can act, a path that is not the OID's, or a buffer that is too short. */
#define NDISOID_REPLY_ACTS 0x8
#define NDISOID_REPLY_WRONG_PATH 0x10
#define NDISOID_REPLY_TOO_SHORT 0x20

typedef struct NDISOID_REPLY {
    unsigned int Status;
    unsigned char Outcome;
    unsigned char Flags;
    unsigned short Reserved;
    /* The adapter's claims, which can exceed the buffer. All OutputLength bytes come back whatever they say. */
    unsigned int BytesRead;
    unsigned int BytesWritten;
    unsigned int BytesNeeded;
    /*
     * Not zero once sent. An indication that answers the request repeats it, though on the synchronous path, where NDIS
     * allows no id, only the virtual adapter's does.
     */
    unsigned int RequestId;
    unsigned int ElapsedNs; /* from sending to completion; saturates */
} NDISOID_REPLY;

typedef struct NDISOID_REQUEST {
    unsigned int Oid;
    unsigned char Type;
    unsigned char Path;
    unsigned short Flags;
    unsigned int MethodId;
    unsigned int Port;
    unsigned int VPort;
    unsigned short ProcessorGroup;
    unsigned char ProcessorNumber;
    unsigned char Reserved;
    /*
     * The request owns max(InputLength, OutputLength) bytes at DataOffset, counted from the start of the batch.
     * These regions follow the requests in order, with at most 16 bytes between them, and need no alignment. The
     * IOCTL's input must cover every request's input, and its output every request's output.
     */
    unsigned int DataOffset;
    unsigned int InputLength;  /* for a query, at most OutputLength: it fills the start of the buffer */
    unsigned int OutputLength; /* zero for a set */
    NDISOID_REPLY Reply;       /* ignored on the way in */
} NDISOID_REQUEST;

typedef struct NDISOID_BATCH {
    unsigned int Count; /* at least 1 */
    unsigned int Reserved;
} NDISOID_BATCH;

/* The adapter is gone, and no indication remains. */
#define NDISOID_EVENTS_GONE 0x1

typedef struct NDISOID_EVENTS {
    unsigned int Count;
    unsigned int Dropped; /* since the last report */
    unsigned int Flags;
    unsigned int Reserved;
} NDISOID_EVENTS;

/* DataLength bytes follow, then zeros up to a multiple of 8. */
typedef struct NDISOID_INDICATION {
    unsigned int Status;
    unsigned int Port;
    unsigned int RequestId; /* zero unless it answers a request of this handle */
    unsigned int DataLength;
    unsigned int OriginalLength; /* larger than DataLength when the data was cut */
    unsigned int Reserved;
} NDISOID_INDICATION;
