/* The cards' checksum offloads, as the words of an NDIS_OFFLOAD, whose bit fields the kit cannot declare. */
#include "card.h"

/* Each direction has a word for its encapsulation, and then one with two bits for each checksum. */
enum { IPV4_TRANSMIT = 2, IPV4_RECEIVE = 4, IPV6_TRANSMIT = 6, IPV6_RECEIVE = 8 };
enum { OPTIONS = 0x005, TCP = 0x010, UDP = 0x040, IP = 0x100 };
/* The values of a byte of NDIS_OFFLOAD_PARAMETERS. */
enum { NO_CHANGE, DISABLED, TRANSMIT_ONLY, RECEIVE_ONLY, BOTH };

/* In the order of those bytes, which follow the header. */
static const struct {
    ULONG Transmit, Receive, Bit;
} Checksums[] = {
    {IPV4_TRANSMIT, IPV4_RECEIVE, IP},  {IPV4_TRANSMIT, IPV4_RECEIVE, TCP}, {IPV4_TRANSMIT, IPV4_RECEIVE, UDP},
    {IPV6_TRANSMIT, IPV6_RECEIVE, TCP}, {IPV6_TRANSMIT, IPV6_RECEIVE, UDP},
};

NDIS_STATUS CardSetOffloadAttributes(CARD *Card)
{
    static const NDIS_OBJECT_HEADER header = {NDIS_OBJECT_TYPE_OFFLOAD, 1, sizeof(Card->Offload)};
    RtlCopyMemory(Card->Offload, &header, sizeof(header));
    for (int word = IPV4_TRANSMIT; word <= IPV6_RECEIVE; word += 2) {
        Card->Offload[word - 1] = NDIS_ENCAPSULATION_IEEE_802_3;
        Card->Offload[word] = OPTIONS | TCP | UDP | (word <= IPV4_RECEIVE ? IP : 0);
    }
    NDIS_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES attributes = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES, 1, sizeof(attributes)},
        .DefaultOffloadConfiguration = (void *)Card->Offload,
        .HardwareOffloadCapabilities = (void *)Card->Offload,
    };
    return NdisMSetMiniportAttributes(Card->Handle, (void *)&attributes);
}

static void Switch(ULONG *Word, ULONG Bit, BOOLEAN On)
{
    *Word = On ? *Word | Bit : *Word & ~Bit;
}

NDIS_STATUS CardSetOffload(CARD *Card, OID_BUFFER *Buffer)
{
    const UCHAR *wanted = Buffer->Data + sizeof(NDIS_OBJECT_HEADER);
    for (size_t i = 0; i < ARRAYSIZE(Checksums); i++) {
        if (wanted[i] > BOTH)
            return NDIS_STATUS_INVALID_DATA;
    }
    for (size_t i = 0; i < ARRAYSIZE(Checksums); i++) {
        if (wanted[i] == NO_CHANGE)
            continue;
        Switch(&Card->Offload[Checksums[i].Transmit], Checksums[i].Bit,
               wanted[i] == TRANSMIT_ONLY || wanted[i] == BOTH);
        Switch(&Card->Offload[Checksums[i].Receive], Checksums[i].Bit, wanted[i] == RECEIVE_ONLY || wanted[i] == BOTH);
    }
    Buffer->BytesRead = Buffer->InputLength;
    return NDIS_STATUS_SUCCESS;
}

void CardIndicateOffload(CARD *Card)
{
    ULONG offload[ARRAYSIZE(Card->Offload)];
    KIRQL irql;
    KeAcquireSpinLock(&Card->Lock, &irql);
    RtlCopyMemory(offload, Card->Offload, sizeof(offload));
    KeReleaseSpinLock(&Card->Lock, irql);
    NDIS_STATUS_INDICATION indication =
        CardIndication(Card->Handle, NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG, offload, sizeof(offload));
    NdisMIndicateStatusEx(Card->Handle, &indication);
}
