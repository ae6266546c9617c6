/* Lists that describe another's data: clones, fragments and reassemblies. */
#include "library.h"

/* The first of the MDLs that were made for this buffer. A retreat may have put others before it. */
#define OWN_MDLS(Buffer) (*(PMDL *)&(Buffer)->NdisReserved[1])

/* Describes up to Length bytes of Source from Offset, at the end of Buffer's data. */
static BOOLEAN Append(PNET_BUFFER Buffer, const NET_BUFFER *Source, ULONG Offset, ULONG Length)
{
    PMDL *link = &OWN_MDLS(Buffer);
    while (*link != NULL)
        link = &(*link)->Next;
    UCHAR *address;
    for (ULONG span; Length != 0 && (span = SimSpanAt(Source, Offset, &address)) != 0; link = &(*link)->Next) {
        span = min(span, Length);
        *link = NdisAllocateMdl(NULL, address, span);
        if (*link == NULL)
            return FALSE;
        Buffer->MdlChain = Buffer->CurrentMdl = OWN_MDLS(Buffer);
        Buffer->DataLength += span;
        Offset += span;
        Length -= span;
    }
    return TRUE;
}

static PNET_BUFFER AddBuffer(PNET_BUFFER_LIST List, NDIS_HANDLE Pool)
{
    PNET_BUFFER *link = &List->FirstNetBuffer;
    while (*link != NULL)
        link = &(*link)->Next;
    *link = SimAllocateNetBuffer(Pool);
    return *link;
}

static void Free(PNET_BUFFER_LIST List)
{
    for (PNET_BUFFER buffer = List->FirstNetBuffer, next; buffer != NULL; buffer = next) {
        next = buffer->Next;
        /* Gives back whatever retreats have added. */
        NdisAdvanceNetBufferDataStart(buffer, buffer->DataLength, TRUE, NULL);
        for (PMDL mdl = OWN_MDLS(buffer), following; mdl != NULL; mdl = following) {
            following = mdl->Next;
            NdisFreeMdl(mdl);
        }
        NdisFreeNetBuffer(buffer);
    }
    NdisFreeNetBufferList(List);
}

static PNET_BUFFER_LIST Finish(PNET_BUFFER_LIST List, BOOLEAN Complete, ULONG Delta, ULONG Spare)
{
    if (Complete && NdisRetreatNetBufferListDataStart(List, Delta, Spare, NULL, NULL) == NDIS_STATUS_SUCCESS)
        return List;
    if (List != NULL)
        Free(List);
    return NULL;
}

PNET_BUFFER_LIST NdisAllocateCloneNetBufferList(PNET_BUFFER_LIST Original, NDIS_HANDLE ListPool, NDIS_HANDLE BufferPool,
                                                ULONG Flags)
{
    PNET_BUFFER_LIST clone = SimAllocateBareList(ListPool);
    BOOLEAN complete = clone != NULL;
    for (const NET_BUFFER *source = Original->FirstNetBuffer; complete && source != NULL; source = source->Next) {
        PNET_BUFFER buffer = AddBuffer(clone, BufferPool);
        complete = buffer != NULL;
        if (complete && (Flags & NDIS_CLONE_FLAGS_USE_ORIGINAL_MDLS))
            SimInitializeNetBuffer(buffer, BufferPool, source->MdlChain, source->DataOffset, source->DataLength);
        else if (complete)
            complete = Append(buffer, source, 0, source->DataLength);
    }
    return Finish(clone, complete, 0, 0);
}

void NdisFreeCloneNetBufferList(PNET_BUFFER_LIST Clone, ULONG Flags IGNORED)
{
    Free(Clone);
}

PNET_BUFFER_LIST NdisAllocateFragmentNetBufferList(PNET_BUFFER_LIST Original, NDIS_HANDLE ListPool,
                                                   NDIS_HANDLE BufferPool, ULONG Start, ULONG Longest, ULONG Delta,
                                                   ULONG Spare, ULONG Flags IGNORED)
{
    PNET_BUFFER_LIST list = Longest != 0 ? SimAllocateBareList(ListPool) : NULL;
    BOOLEAN complete = list != NULL;
    for (const NET_BUFFER *source = Original->FirstNetBuffer; complete && source != NULL; source = source->Next) {
        for (ULONG64 offset = Start; complete && offset < source->DataLength; offset += Longest) {
            PNET_BUFFER buffer = AddBuffer(list, BufferPool);
            complete = buffer != NULL && Append(buffer, source, (ULONG)offset, Longest);
        }
    }
    return Finish(list, complete, Delta, Spare);
}

void NdisFreeFragmentNetBufferList(PNET_BUFFER_LIST Fragments, ULONG Delta IGNORED, ULONG Flags IGNORED)
{
    Free(Fragments);
}

PNET_BUFFER_LIST NdisAllocateReassembledNetBufferList(PNET_BUFFER_LIST Fragments, NDIS_HANDLE Pool, ULONG Start,
                                                      ULONG Delta, ULONG Spare, ULONG Flags IGNORED)
{
    PNET_BUFFER_LIST list = SimAllocateBareList(Pool);
    PNET_BUFFER buffer = list != NULL ? AddBuffer(list, NULL) : NULL;
    BOOLEAN complete = buffer != NULL;
    for (const NET_BUFFER *source = Fragments->FirstNetBuffer; complete && source != NULL; source = source->Next)
        complete = Append(buffer, source, Start, MAXULONG);
    return Finish(list, complete, Delta, Spare);
}

void NdisFreeReassembledNetBufferList(PNET_BUFFER_LIST Reassembled, ULONG Delta IGNORED, ULONG Flags IGNORED)
{
    Free(Reassembled);
}

static void CopyInformation(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From, ULONG Slots)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    Slots |= 1 << TcpIpChecksumNetBufferListInfo | 1 << IPsecOffloadV1NetBufferListInfo |
             1 << TcpLargeSendNetBufferListInfo | 1 << Ieee8021QNetBufferListInfo | 1 << MediaSpecificInformation |
             1 << NetBufferListFrameType | 1 << IPsecOffloadV2TunnelNetBufferListInfo |
             1 << IPsecOffloadV2HeaderNetBufferListInfo | 1 << NetBufferListFilteringInfo | 1 << VirtualSubnetInfo;
    for (size_t slot = 0; slot < ARRAYSIZE(To->NetBufferListInfo); slot++) {
        if (Slots >> slot & 1)
            To->NetBufferListInfo[slot] = From->NetBufferListInfo[slot];
    }
}

void NdisCopySendNetBufferListInfo(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From)
{
    CopyInformation(To, From, 1 << NetBufferListCancelId);
}

void NdisCopyReceiveNetBufferListInfo(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From)
{
    CopyInformation(To, From, 1 << NetBufferListHashValue | 1 << NetBufferListHashInfo);
}
