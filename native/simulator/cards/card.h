/*
 * Two miniports that stand for hardware that people own. They share no code with the virtual adapter or with NDIS's
 * RSS record, so that they can judge both.
 */
#pragma once

#include "../machine_wire.h"
#include "basics.h"
#include "oid_buffer.h"

#define CARD_MAX_ENTRIES 128
#define CARD_KEY_LENGTH 40
#define CARD_HASH_TYPES                                                                                                \
    (NDIS_HASH_IPV4 | NDIS_HASH_TCP_IPV4 | NDIS_HASH_UDP_IPV4 | NDIS_HASH_IPV6 | NDIS_HASH_TCP_IPV6 |                  \
     NDIS_HASH_UDP_IPV6)

#define CARD_PACKET_FILTERS                                                                                            \
    (NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_MULTICAST | NDIS_PACKET_TYPE_ALL_MULTICAST |                         \
     NDIS_PACKET_TYPE_BROADCAST | NDIS_PACKET_TYPE_PROMISCUOUS)

#define CARD_AUTO_NEGOTIATION                                                                                          \
    (NDIS_LINK_STATE_XMIT_LINK_SPEED_AUTO_NEGOTIATED | NDIS_LINK_STATE_RCV_LINK_SPEED_AUTO_NEGOTIATED |                \
     NDIS_LINK_STATE_DUPLEX_AUTO_NEGOTIATED)

/* Gives CARD_RSS. It is not in the supported list: tests ask it for the truth that NDIS's record may lag behind. */
#define OID_CARD_RSS 0xFF00CA01

typedef struct CARD_RSS {
    ULONG Enabled, HashInformation, Queues, Entries;
    /* Requests that succeeded: RSSv1 or RSSv2 sets, and moves that came by the synchronous handler. */
    ULONG Sets, SynchronousMoves;
    PROCESSOR_NUMBER Primary, Default;
    UCHAR Key[CARD_KEY_LENGTH];
    PROCESSOR_NUMBER Table[CARD_MAX_ENTRIES];
} CARD_RSS;

/* The processors that have been given a queue. */
typedef struct CARD_QUEUES {
    ULONG Taken;
    PROCESSOR_NUMBER Owners[SIM_MAX_QUEUES];
} CARD_QUEUES;

typedef struct CARD CARD;

typedef struct CARD_MODEL {
    const char *Description;
    UCHAR MinorNdisVersion;
    BOOLEAN HasRssV2;
    NDIS_INTERRUPT_MODERATION Moderation;
    /* Returns FALSE for a request that it leaves to the answers of every card. The card's lock is held. */
    BOOLEAN (*Answer)(CARD *Card, const NDIS_OID_REQUEST *Request, OID_BUFFER *Buffer, NDIS_STATUS *Status);
} CARD_MODEL;

struct CARD {
    NDIS_HANDLE Handle;
    const CARD_MODEL *Model;
    ULONG HasRss, MaxQueues, MaxFrame;
    ULONG LastProcessor; /* *RssMaxProcNumber, or MAXULONG */
    ULONG64 RssSet[SIM_MAX_GROUPS];

    KSPIN_LOCK Lock; /* guards the rest */
    KIRQL CallerIrql;
    BOOLEAN CalledSynchronously;
    NDIS_INTERRUPT_MODERATION Moderation;
    CARD_RSS Rss;
    CARD_QUEUES Queues;
    ULONG Offload[NDIS_SIZEOF_NDIS_OFFLOAD_REVISION_1 / sizeof(ULONG)];
};

extern const CARD_MODEL RssV1Card, RssV2Card;

/* answers.c. The card's lock is held. */

NDIS_STATUS CardAnswer(CARD *Card, const NDIS_OID_REQUEST *Request, OID_BUFFER *Buffer);
NDIS_STATUS CardQueryModeration(const CARD *Card, OID_BUFFER *Buffer);
BOOLEAN CardCanSteerTo(const CARD *Card, PROCESSOR_NUMBER Processor);
BOOLEAN CardCanHash(ULONG HashInformation);
/* How many processors the table names, with the default processor if that is asked for. All are in the RSS set. */
ULONG CardCountProcessors(const CARD_RSS *Rss, BOOLEAN WithDefault);

/* offload.c */

NDIS_STATUS CardSetOffloadAttributes(CARD *Card);
/* The card's lock is held, and the length has been checked. */
NDIS_STATUS CardSetOffload(CARD *Card, OID_BUFFER *Buffer);
/* The card's lock is not held. */
void CardIndicateOffload(CARD *Card);

static inline BOOLEAN CardIsQuery(const NDIS_OID_REQUEST *Request)
{
    return Request->RequestType == NdisRequestQueryInformation || Request->RequestType == NdisRequestQueryStatistics;
}

static inline BOOLEAN CardSameProcessor(PROCESSOR_NUMBER A, PROCESSOR_NUMBER B)
{
    return A.Group == B.Group && A.Number == B.Number;
}
