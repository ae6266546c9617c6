/* The virtual adapter's own OIDs. Like the wire format, this needs no other header. */
#pragma once

/* Every virtual adapter's address is these five bytes and an instance number. */
#define NDISOID_LAB_MAC_PREFIX                                                                                         \
    {                                                                                                                  \
        0x02, 0x4E, 0x4F, 0x49, 0x44                                                                                   \
    }
#define NDISOID_LAB_MAC_PREFIX_LENGTH 5
#define NDISOID_LAB_MAX_ADAPTERS 255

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

/*
 * These three sets let a program play the adapter. They are unlisted, and served only to the miniport's own control
 * device, on the regular and direct paths: through NDIS an answer would wait behind the request that it is for. What
 * would break a rule of NDIS is NDIS_STATUS_NOT_SUPPORTED unless the handle is unsafe, and what can never be done is
 * NDIS_STATUS_INVALID_DATA.
 */

/* NDISOID_LAB_INTERCEPT. NDIS_STATUS_INVALID_STATE if the OID is taken, NDIS_STATUS_RESOURCES for one too many. */
#define OID_LAB_INTERCEPT 0xFF000107
/* NDISOID_LAB_ANSWER and its data. NDIS_STATUS_INVALID_STATE if the request has ended, or is not this handle's. */
#define OID_LAB_ANSWER 0xFF000108
/* NDISOID_LAB_INDICATE and its data. NDIS_STATUS_RESOURCES while indications are backed up. */
#define OID_LAB_INDICATE 0xFF000109

/* Informational, with the customer bit set, so that they cannot collide with a status of Windows. */
#define NDIS_STATUS_LAB_ECHO 0x60FF0104
/* NDISOID_LAB_HELD and its input. It repeats the id of the OID_LAB_INTERCEPT set, and never passes through NDIS. */
#define NDIS_STATUS_LAB_HELD 0x60FF0107

/*
 * A synchronous request has no RequestId for an indication to repeat. With this MethodId, the buffer of a deferred echo
 * on that path starts with 8 bytes that stand for one, and that no byte count includes. The control devices add them.
 * An echo with no id at all is indicated to every protocol.
 */
#define NDISOID_LAB_METHOD_TAGGED 0x47415445

/* A longer deferred echo or raised indication is NDIS_STATUS_INVALID_LENGTH. */
#define NDISOID_LAB_MAX_DEFERRED_DATA 4096
/* Of those two kinds, waiting for the DPC that makes them. */
#define NDISOID_LAB_MAX_WAITING_INDICATIONS 16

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
 * An OID has one fault at a time; a new one replaces it. NDIS_STATUS_PENDING, the power OIDs and OID_LAB_INJECT to
 * OID_LAB_INDICATE can never be injected. These break rules: BytesWritten above DataLength,
 * NDIS_STATUS_INDICATION_REQUIRED, a delay above the safe one, and success for RSS moves without data that gives all
 * one final EntryStatus. The synchronous path ignores delays, and passes over a fault that only delays or that aborts.
 * Data that does not fit gives NDIS_STATUS_BUFFER_TOO_SHORT without using the fault up, unless the fault also names a
 * status or BytesWritten: then the data is cut.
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

#define NDISOID_LAB_MAX_INTERCEPTS 16
/* Of an answer, and of the input that is handed over, which is cut beyond it. */
#define NDISOID_LAB_MAX_HELD_DATA 0xFF00

/*
 * Holds each regular and direct request for the OID, faults or not, until this handle answers it. It ends with
 * NDIS_STATUS_REQUEST_ABORTED when the time is up, the interception is removed or the handle closes, and otherwise as
 * a delayed request does. The limits of a delay apply. What can take no fault cannot be held, nor can RSS moves.
 */
typedef struct NDISOID_LAB_INTERCEPT {
    unsigned int Oid;
    unsigned int TimeoutMs; /* zero removes this handle's interception, in any state of the adapter */
} NDISOID_LAB_INTERCEPT;

typedef struct NDISOID_LAB_HELD {
    unsigned int Ticket;
    unsigned int Type; /* as on the wire */
    unsigned int Path;
    unsigned int Port;
    unsigned int MethodId;
    unsigned int InputLength; /* before any cut */
    unsigned int OutputLength;
} NDISOID_LAB_HELD;

/* Serves a held request as if it had met this fault, of which Oid, Times and DelayMs are ignored. */
typedef struct NDISOID_LAB_ANSWER {
    unsigned int Ticket;
    NDISOID_LAB_FAULT Fault;
} NDISOID_LAB_ANSWER;

/*
 * The rest of the buffer is the data. A link state becomes the adapter's own. Within the rules are a link state, a
 * network change, a media-specific indication, and a status with the customer bit. A malformed link state and a status
 * that carries kernel pointers or handles are never made.
 */
typedef struct NDISOID_LAB_INDICATE {
    unsigned int Status;
    unsigned int Keep; /* for a link state: bit N keeps the Nth member after the header as it is */
} NDISOID_LAB_INDICATE;
