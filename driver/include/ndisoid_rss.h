/*
 * Queries that give the RSS state where NDIS's own record may be missing or behind. Like the wire format, this needs no
 * other header. No supported list names them.
 */
#pragma once

/* NDISOID_RSS_MEMORY. The protocol driver answers for any adapter but the virtual one, and sends nothing. */
#define OID_NDISOID_RSS_MEMORY 0xFF4E4F01
/* The virtual adapter's other numbers for OID_GEN_RECEIVE_SCALE_PARAMETERS and _V2, which NDIS does not intercept. */
#define OID_NDISOID_RSS_TABLE 0xFF4E4F02
#define OID_NDISOID_RSS_PARAMETERS 0xFF4E4F03

/* "NRSS", which tells the answer from that of a card with an OID of the same number. */
#define NDISOID_RSS_SIGNATURE 0x5353524E
/* The limit of native RSS, for a table and for the moves in a request. A larger table is not remembered. */
#define NDISOID_RSS_MAX_ENTRIES 128
#define NDISOID_RSS_KEY_LENGTH 40
#define NDISOID_RSS_KEY_WORDS 10
#define NDISOID_RSS_GROUPS 64
/* A processor is its group, plus its number shifted left by 16; or this. */
#define NDISOID_RSS_NOWHERE 0xFFFFFFFF

typedef struct NDISOID_RSS_VIEW {
    unsigned int Enabled;
    unsigned int HashInformation;
    unsigned int KeyLength; /* zero while the key is unknown */
    unsigned int Key[NDISOID_RSS_KEY_WORDS];
    unsigned int Entries; /* zero while there is no table */
    unsigned int DefaultProcessor;
    unsigned int Table[NDISOID_RSS_MAX_ENTRIES]; /* a shorter table repeats, as it would if it grew */
} NDISOID_RSS_VIEW;

/* This binding has set OID_GEN_RECEIVE_SCALE_PARAMETERS, or its version 2. */
#define NDISOID_RSS_SET_V1 0x1
#define NDISOID_RSS_SET_V2 0x2
/* NDIS has shown settings that someone else made, with RSS on. */
#define NDISOID_RSS_SHARED 0x4
/* An entry may not be where Actual has it. Setting a whole table ends the doubt. */
#define NDISOID_RSS_IN_DOUBT 0x8

typedef struct NDISOID_RSS_MEMORY {
    unsigned int Signature;
    unsigned int Flags;
    unsigned int Queues;           /* zero unless this binding has set their number */
    unsigned int PrimaryProcessor; /* known only once this binding has moved it */
    NDISOID_RSS_VIEW Actual;       /* Recorded, with the RSSv2 sets and moves that NDIS has not shown */
    NDISOID_RSS_VIEW Recorded;     /* what NDIS was last given as a whole, or has shown since */
    unsigned long long EverUsed[NDISOID_RSS_GROUPS]; /* a mask for each group: the processors that Actual has named */
} NDISOID_RSS_MEMORY;
