/* What NDIS knows of an adapter's receive side scaling. */
#pragma once

#include <ndis.h>

#define SIM_MAX_RSS_ENTRIES 1024
#define SIM_RSS_KEY_LENGTH NDIS_RSS_HASH_SECRET_KEY_MAX_SIZE_REVISION_3

typedef struct SIM_RSS_STATE {
    BOOLEAN Enabled;
    ULONG HashInformation, Queues, Entries, KeyLength;
    UCHAR Key[SIM_RSS_KEY_LENGTH];
    PROCESSOR_NUMBER Default;
    PROCESSOR_NUMBER Table[SIM_MAX_RSS_ENTRIES];
} SIM_RSS_STATE;

typedef struct SIM_RSS {
    /* What the miniport has accepted. No RSSv1 set could be converted without it, so it follows every move. */
    SIM_RSS_STATE Steering;
    /* What queries are told, which may ignore moves. */
    SIM_RSS_STATE Record;
    BOOLEAN SetByAnyone, SetByBinding;
} SIM_RSS;

/* A state as OID_GEN_RECEIVE_SCALE_PARAMETERS or its V2 carries it. */
typedef struct SIM_RSS_BYTES {
    union {
        NDIS_RECEIVE_SCALE_PARAMETERS V1;
        NDIS_RECEIVE_SCALE_PARAMETERS_V2 V2;
    };
    UCHAR TableAndKey[SIM_MAX_RSS_ENTRIES * sizeof(PROCESSOR_NUMBER) + SIM_RSS_KEY_LENGTH];
} SIM_RSS_BYTES;

static inline BOOLEAN SimSameProcessor(PROCESSOR_NUMBER A, PROCESSOR_NUMBER B)
{
    return A.Group == B.Group && A.Number == B.Number;
}

static inline BOOLEAN SimIsRssMove(const NDIS_OID_REQUEST *Request)
{
    return Request->DATA.Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES && Request->RequestType == NdisRequestMethod;
}

/* rss_format.c. None needs a lock, or trusts its input. */

/* Each gives the length. */
UINT SimWriteRssV1(const SIM_RSS_STATE *State, SIM_RSS_BYTES *Bytes);
UINT SimWriteRssV2(const SIM_RSS_STATE *State, ULONG Changed, SIM_RSS_BYTES *Bytes);
/* A set that turns RSS off says nothing else, but an answer does. After a failure State is half changed. */
NDIS_STATUS SimReadRssV1(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length, BOOLEAN IsAnswer);
/* These two take a request that the miniport has accepted, and skip what makes no sense in it. */
void SimReadRssV2(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length);
void SimReadRssMoves(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length);
