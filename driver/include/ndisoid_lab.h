/* The virtual adapter's own OIDs. Like the wire format, this needs no other header. */
#pragma once

/* Every virtual adapter's address is these five bytes and an instance number. */
#define NDISOID_LAB_MAC_PREFIX                                                                                         \
    {                                                                                                                  \
        0x02, 0x4E, 0x4F, 0x49, 0x44                                                                                   \
    }
#define NDISOID_LAB_MAC_PREFIX_LENGTH 5

/* Method: returns its input. */
#define OID_LAB_ECHO 0xFF000101
/* Query, set: a 64-bit value whose top bit stays clear. */
#define OID_LAB_REGISTER 0xFF000102
/* Query: NDISOID_LAB_STATE. */
#define OID_LAB_STATE 0xFF000103
/* Method: NDIS_STATUS_INDICATION_REQUIRED, then its input in an NDIS_STATUS_LAB_ECHO indication. */
#define OID_LAB_DEFERRED_ECHO 0xFF000104
/*
 * Set: NDISOID_LAB_FAULT and its data. A fault that would break a rule of NDIS is NDIS_STATUS_NOT_SUPPORTED, one that
 * can never be injected NDIS_STATUS_INVALID_DATA, and one too many NDIS_STATUS_NOT_ACCEPTED.
 */
#define OID_LAB_INJECT 0xFF000105
/* The same, rule-breaking faults included. The control devices pass it only from an unsafe handle. */
#define OID_LAB_INJECT_UNSAFE 0xFF000106

/* Informational, with the customer bit set, so that it cannot collide with a status of Windows. */
#define NDIS_STATUS_LAB_ECHO 0x60FF0104

/*
 * A synchronous request has no RequestId for an indication to repeat. With this MethodId, the buffer of a deferred echo
 * on that path starts with 8 bytes that stand for one, and that no byte count includes. The control devices add them.
 * An echo with no id at all is indicated to every protocol.
 */
#define NDISOID_LAB_METHOD_TAGGED 0x47415445

/* A longer deferred echo is NDIS_STATUS_INVALID_LENGTH. */
#define NDISOID_LAB_MAX_DEFERRED_DATA 4096

#define NDISOID_LAB_PAUSED 0
#define NDISOID_LAB_RUNNING 1
#define NDISOID_LAB_RESETTING 2
#define NDISOID_LAB_ASLEEP 3
#define NDISOID_LAB_REMOVED 4

typedef struct NDISOID_LAB_PROCESSOR {
    unsigned short Group;
    unsigned char Number;
    unsigned char Reserved;
} NDISOID_LAB_PROCESSOR;

typedef struct NDISOID_LAB_STATE {
    unsigned int State;
    /* Of this very call. */
    unsigned int Path;
    unsigned int Irql;
    NDISOID_LAB_PROCESSOR Processor;
    /* Since the adapter started, this call included. */
    unsigned long long RegularRequests;
    unsigned long long DirectRequests;
    unsigned long long SynchronousRequests;
    unsigned int Resets;
    NDISOID_LAB_PROCESSOR PrimaryProcessor; /* no standard OID reports it outside a VPort */
} NDISOID_LAB_STATE;

#define NDISOID_LAB_MAX_FAULTS 16
#define NDISOID_LAB_MAX_FAULT_DATA 4096
/* Driver Verifier stops the machine when an OID takes 12 seconds, so a longer delay breaks a rule. */
#define NDISOID_LAB_MAX_SAFE_DELAY_MS 10000
#define NDISOID_LAB_MAX_DELAY_MS 60000
#define NDISOID_LAB_FOREVER 0xFFFFFFFF

/* Which fields of a fault apply. With STATUS or DATA the fault answers; otherwise the adapter does, and is edited. */
#define NDISOID_FAULT_STATUS 0x01
#define NDISOID_FAULT_DATA 0x02
#define NDISOID_FAULT_BYTES_READ 0x04
#define NDISOID_FAULT_BYTES_WRITTEN 0x08
#define NDISOID_FAULT_BYTES_NEEDED 0x10

/*
 * An OID has one fault at a time; a new one replaces it. NDIS_STATUS_PENDING, the power OIDs and the two injection
 * OIDs can never be injected. These break rules: BytesWritten above DataLength, NDIS_STATUS_INDICATION_REQUIRED, a
 * delay above the safe one, and success for RSS moves without data that settles every EntryStatus. The synchronous path
 * ignores delays, and passes over a fault that only delays or that aborts. Data that does not fit gives
 * NDIS_STATUS_BUFFER_TOO_SHORT without using the fault up, unless the fault also names a status or BytesWritten: then
 * the data is cut.
 */
typedef struct NDISOID_LAB_FAULT {
    unsigned int Oid;
    unsigned int Fields;
    unsigned int Times; /* zero removes the OID's fault, or every fault when Oid is zero too */
    unsigned int DelayMs;
    unsigned int Status;
    unsigned int BytesRead;
    unsigned int BytesWritten;
    unsigned int BytesNeeded;
    unsigned int DataLength; /* the data follows */
} NDISOID_LAB_FAULT;
