/* Frames, which only the machine's commands make: sent to the miniport, or indicated to the protocol. */
#include <stdlib.h>

#include "adapter.h"

#define FRAME_SIZE 60
#define SCATTERED_AT 5
#define NO_STATUS ((NDIS_STATUS)0xCDCDCDCD)
#define RETURN_TIMEOUT (-30LL * 10000000)

typedef struct FRAME {
    NET_BUFFER_LIST List;
    NET_BUFFER Buffer;
    MDL Mdls[2];
    struct BURST *Burst;
    volatile int Lent;
    UCHAR Data[FRAME_SIZE];
} FRAME;

typedef struct BURST {
    FRAME *Frames;
    volatile int Lent;
    KEVENT Returned;
} BURST;

static MDL Describe(UCHAR *Data, ULONG Length, PMDL Next)
{
    ULONG offset = (ULONG)((ULONG_PTR)Data % PAGE_SIZE);
    return (MDL){.Next = Next,
                 .Size = sizeof(MDL),
                 .MdlFlags = MDL_SOURCE_IS_NONPAGED_POOL,
                 .MappedSystemVa = Data,
                 .StartVa = (PVOID)((ULONG_PTR)Data - offset),
                 .ByteCount = Length,
                 .ByteOffset = offset};
}

/* Unicast, multicast and broadcast frames in turn, of which every second is not contiguous. */
static BOOLEAN Lend(BURST *Burst, ULONG Count)
{
    static const UCHAR destinations[][ETH_LENGTH_OF_ADDRESS] = {
        {0x02, 0, 0, 0, 0, 0x01}, {0x01, 0, 0x5E, 0, 0, 0x01}, {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF}};
    *Burst = (BURST){.Frames = calloc(Count, sizeof(FRAME)), .Lent = (int)Count};
    KeInitializeEvent(&Burst->Returned, NotificationEvent, FALSE);
    for (ULONG i = 0; Burst->Frames != NULL && i < Count; i++) {
        FRAME *frame = &Burst->Frames[i];
        *frame = (FRAME){
            .List = {.Next = i + 1 < Count ? &frame[1].List : NULL,
                     .FirstNetBuffer = &frame->Buffer,
                     .Status = NO_STATUS},
            .Buffer = {.CurrentMdl = frame->Mdls, .MdlChain = frame->Mdls, .DataLength = FRAME_SIZE},
            .Mdls = {i % 2 == 0 ? Describe(frame->Data, FRAME_SIZE, NULL)
                                : Describe(frame->Data, SCATTERED_AT, &frame->Mdls[1]),
                     Describe(frame->Data + SCATTERED_AT, FRAME_SIZE - SCATTERED_AT, NULL)},
            .Burst = Burst,
            .Lent = TRUE,
        };
        memcpy(frame->Data, destinations[i % ARRAYSIZE(destinations)], ETH_LENGTH_OF_ADDRESS);
    }
    return Burst->Frames != NULL;
}

static void TakeBack(PNET_BUFFER_LIST Lists, BOOLEAN ClaimsDispatchLevel, BOOLEAN Sent)
{
    if (ClaimsDispatchLevel && KeGetCurrentIrql() != DISPATCH_LEVEL)
        SimViolation("NetBufferList", "frames came back with the dispatch level flag at a lower IRQL");
    for (PNET_BUFFER_LIST list = Lists, next; list != NULL; list = next) {
        FRAME *frame = CONTAINING_RECORD(list, FRAME, List);
        BURST *burst = frame->Burst;
        next = list->Next;
        if (!AtomicExchange(&frame->Lent, FALSE))
            SimStop("NetBufferList", "a frame came back twice");
        if (Sent && list->Status == NO_STATUS)
            SimViolation("NetBufferList", "a frame came back without a status");
        if (AtomicAdd(&burst->Lent, -1) == 1)
            KeSetEvent(&burst->Returned, IO_NO_INCREMENT, FALSE);
    }
}

static void AwaitReturn(BURST *Burst)
{
    LARGE_INTEGER timeout = {.QuadPart = RETURN_TIMEOUT};
    if (KeWaitForSingleObject(&Burst->Returned, Executive, KernelMode, FALSE, &timeout) == STATUS_TIMEOUT)
        SimStop("NetBufferList", "a frame did not come back within 30 seconds");
}

static UCHAR *AddressOf(const MDL *Mdl)
{
    return (UCHAR *)Mdl->StartVa + Mdl->ByteOffset;
}

PVOID NdisGetDataBuffer(PNET_BUFFER Buffer, ULONG Length, PVOID Storage, ULONG Alignment, ULONG AlignmentOffset)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    const MDL *mdl = Buffer->CurrentMdl;
    ULONG offset = Buffer->CurrentMdlOffset;
    if (Length > Buffer->DataLength || mdl == NULL || SimShouldFail())
        return NULL;
    if ((ULONG64)offset + Length <= mdl->ByteCount &&
        ((ULONG_PTR)(AddressOf(mdl) + offset) & (max(Alignment, 1) - 1)) == AlignmentOffset)
        return AddressOf(mdl) + offset;
    for (ULONG done = 0; Storage != NULL && done < Length; mdl = mdl->Next, offset = 0) {
        if (mdl == NULL || offset > mdl->ByteCount)
            SimStop("NetBufferList", "a net buffer is longer than its MDLs");
        ULONG part = min(Length - done, mdl->ByteCount - offset);
        memcpy((UCHAR *)Storage + done, AddressOf(mdl) + offset, part);
        done += part;
    }
    return Storage;
}

/* An even number of frames is sent at DISPATCH_LEVEL. Unlike Windows, this sends in every state. */
NDIS_STATUS SimSendFrames(SIM_ADAPTER *Adapter, ULONG Count)
{
    BURST burst;
    if (!Lend(&burst, Count))
        return NDIS_STATUS_RESOURCES;
    BOOLEAN raised = Count % 2 == 0;
    KIRQL irql = KfRaiseIrql(raised ? DISPATCH_LEVEL : PASSIVE_LEVEL);
    SIM_CALL_MINIPORT(Adapter, , SendNetBufferListsHandler, &burst.Frames->List, NDIS_DEFAULT_PORT_NUMBER,
                      raised ? NDIS_SEND_FLAGS_DISPATCH_LEVEL : 0);
    KeLowerIrql(irql);
    AwaitReturn(&burst);
    NDIS_STATUS status = burst.Frames[Count - 1].List.Status;
    free(burst.Frames);
    return status;
}

void NdisMSendNetBufferListsComplete(NDIS_HANDLE Miniport, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    SIM_REQUIRE_UNLOCKED();
    SimAdapterFromHandle(Miniport, __func__);
    TakeBack(Lists, (Flags & NDIS_SEND_COMPLETE_FLAGS_DISPATCH_LEVEL) != 0, TRUE);
}

/* An even number of frames is indicated as short of resources, so that the protocol must not return them. */
NDIS_STATUS SimReceiveFrames(SIM_ADAPTER *Adapter, ULONG Count)
{
    BURST burst;
    if (!Lend(&burst, Count))
        return NDIS_STATUS_RESOURCES;
    SIM_BINDING *binding = &Adapter->Binding;
    ULONG flags = NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL | (Count % 2 == 0 ? NDIS_RECEIVE_FLAGS_RESOURCES : 0);
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    SIM_CALL("ProtocolReceiveNetBufferLists",
             binding->Protocol->Handlers.ReceiveNetBufferListsHandler(binding->Context, &burst.Frames->List,
                                                                      NDIS_DEFAULT_PORT_NUMBER, Count, flags));
    KeLowerIrql(irql);
    if (flags & NDIS_RECEIVE_FLAGS_RESOURCES)
        TakeBack(&burst.Frames->List, FALSE, FALSE);
    AwaitReturn(&burst);
    free(burst.Frames);
    return NDIS_STATUS_SUCCESS;
}

void NdisReturnNetBufferLists(NDIS_HANDLE Binding, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SimAdapterFromBinding(Binding, __func__);
    TakeBack(Lists, (Flags & NDIS_RETURN_FLAGS_DISPATCH_LEVEL) != 0, FALSE);
}
