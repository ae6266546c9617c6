/* The data path: frames are counted and dropped, and none is ever received. Up to DISPATCH_LEVEL. */
#include "miniport.h"

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
static NDIS_STATUS SendStatus(_In_ const ADAPTER *Adapter)
{
    switch (AdapterState(Adapter)) {
    case NDISOID_LAB_RUNNING:
        return Adapter->Link.MediaConnectState == MediaConnectStateDisconnected ? NDIS_STATUS_MEDIA_DISCONNECTED
                                                                                : NDIS_STATUS_SUCCESS;
    case NDISOID_LAB_PAUSED:
        return NDIS_STATUS_PAUSED;
    case NDISOID_LAB_RESETTING:
        return NDIS_STATUS_RESET_IN_PROGRESS;
    case NDISOID_LAB_ASLEEP:
        return NDIS_STATUS_LOW_POWER_STATE;
    default:
        return NDIS_STATUS_NOT_ACCEPTED;
    }
}

/* With the adapter's lock held. */
_IRQL_requires_(DISPATCH_LEVEL)
static VOID CountFrame(_Inout_ NDIS_STATISTICS_INFO *Statistics, _In_ PNET_BUFFER Frame)
{
    static const UCHAR Broadcast[MAC_LENGTH] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    UCHAR Storage[MAC_LENGTH];
    const UCHAR *Destination = NdisGetDataBuffer(Frame, MAC_LENGTH, Storage, 1, 0);
    ULONG Length = NET_BUFFER_DATA_LENGTH(Frame);

    if (Destination == NULL) {
        Statistics->ifOutErrors++;
        return;
    }
    Statistics->ifHCOutOctets += Length;
    if (RtlEqualMemory(Destination, Broadcast, MAC_LENGTH)) {
        Statistics->ifHCOutBroadcastPkts++;
        Statistics->ifHCOutBroadcastOctets += Length;
    } else if ((Destination[0] & 1) != 0) {
        Statistics->ifHCOutMulticastPkts++;
        Statistics->ifHCOutMulticastOctets += Length;
    } else {
        Statistics->ifHCOutUcastPkts++;
        Statistics->ifHCOutUcastOctets += Length;
    }
}

_Use_decl_annotations_
VOID MiniportSendNetBufferLists(NDIS_HANDLE MiniportAdapterContext, PNET_BUFFER_LIST NetBufferList,
                                NDIS_PORT_NUMBER PortNumber, ULONG SendFlags)
{
    ADAPTER *Adapter = MiniportAdapterContext;
    ULONG Flags = (SendFlags & NDIS_SEND_FLAGS_DISPATCH_LEVEL) != 0 ? NDIS_SEND_COMPLETE_FLAGS_DISPATCH_LEVEL : 0;

    UNREFERENCED_PARAMETER(PortNumber);
    /* The lock is taken for each list, so that a long chain does not hold up the synchronous handler. */
    for (PNET_BUFFER_LIST List = NetBufferList; List != NULL; List = NET_BUFFER_LIST_NEXT_NBL(List)) {
        KIRQL Irql;

        KeAcquireSpinLock(&Adapter->Lock, &Irql);
        NET_BUFFER_LIST_STATUS(List) = SendStatus(Adapter);
        for (PNET_BUFFER Frame = NET_BUFFER_LIST_FIRST_NB(List); Frame != NULL; Frame = NET_BUFFER_NEXT_NB(Frame)) {
            if (NET_BUFFER_LIST_STATUS(List) == NDIS_STATUS_SUCCESS)
                CountFrame(&Adapter->Statistics, Frame);
            else
                Adapter->Statistics.ifOutDiscards++;
        }
        KeReleaseSpinLock(&Adapter->Lock, Irql);
    }
    NdisMSendNetBufferListsComplete(Adapter->Handle, NetBufferList, Flags);
}

/* NDIS requires these two handlers, but no send is ever pending and no receive ever lent. */

_Use_decl_annotations_
VOID MiniportCancelSend(NDIS_HANDLE MiniportAdapterContext, PVOID CancelId)
{
    UNREFERENCED_PARAMETER(MiniportAdapterContext);
    UNREFERENCED_PARAMETER(CancelId);
}

_Use_decl_annotations_
VOID MiniportReturnNetBufferLists(NDIS_HANDLE MiniportAdapterContext, PNET_BUFFER_LIST NetBufferLists,
                                  ULONG ReturnFlags)
{
    UNREFERENCED_PARAMETER(MiniportAdapterContext);
    UNREFERENCED_PARAMETER(NetBufferLists);
    UNREFERENCED_PARAMETER(ReturnFlags);
}
