/* Frames, which only the machine's commands make: sent to the miniport, or indicated to the protocol. */
#include <stdlib.h>

#include "adapter.h"

#define FRAME_SIZE 60
#define NO_STATUS ((NDIS_STATUS)0xCDCDCDCD)
#define RETURN_TIMEOUT (-30LL * 10000000)

typedef struct FRAME {
    NET_BUFFER_LIST List;
    NET_BUFFER Buffer;
    struct BURST *Burst;
    volatile int Lent;
    BOOLEAN Scattered;
    UCHAR Data[FRAME_SIZE];
} FRAME;

typedef struct BURST {
    FRAME *Frames;
    volatile int Lent;
    KEVENT Returned;
} BURST;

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
            .Buffer.DataLength = FRAME_SIZE,
            .Burst = Burst,
            .Lent = TRUE,
            .Scattered = i % 2 == 1,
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

PVOID NdisGetDataBuffer(PNET_BUFFER Buffer, ULONG Length, PVOID Storage, ULONG Alignment, ULONG AlignmentOffset)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    FRAME *frame = CONTAINING_RECORD(Buffer, FRAME, Buffer);
    if (Length > Buffer->DataLength || SimShouldFail())
        return NULL;
    if (!frame->Scattered && ((ULONG_PTR)frame->Data & (Alignment - 1)) == AlignmentOffset)
        return frame->Data;
    return Storage != NULL ? memcpy(Storage, frame->Data, Length) : NULL;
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
