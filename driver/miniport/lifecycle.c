/* The changes of state between start and halt. Requests run beside every one of them. */
#include "miniport.h"

_Use_decl_annotations_
ULONG AdapterState(const ADAPTER *Adapter)
{
    if (Adapter->Removed)
        return NDISOID_LAB_REMOVED;
    if (Adapter->Asleep)
        return NDISOID_LAB_ASLEEP;
    if (Adapter->Resetting)
        return NDISOID_LAB_RESETTING;
    return Adapter->Running ? NDISOID_LAB_RUNNING : NDISOID_LAB_PAUSED;
}

/* Takes the lock. */
_IRQL_requires_max_(DISPATCH_LEVEL)
static VOID SetFlag(_Inout_ ADAPTER *Adapter, _Out_ BOOLEAN *Flag, _In_ BOOLEAN Value)
{
    KIRQL Irql;

    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    *Flag = Value;
    KeReleaseSpinLock(&Adapter->Lock, Irql);
}

/* PASSIVE_LEVEL. There is nothing to wait for: sends complete inside their call, and nothing is received. */
_Use_decl_annotations_
NDIS_STATUS MiniportPause(NDIS_HANDLE MiniportAdapterContext, PNDIS_MINIPORT_PAUSE_PARAMETERS PauseParameters)
{
    ADAPTER *Adapter = MiniportAdapterContext;

    UNREFERENCED_PARAMETER(PauseParameters);
    SetFlag(Adapter, &Adapter->Running, FALSE);
    return NDIS_STATUS_SUCCESS;
}

/* PASSIVE_LEVEL. */
_Use_decl_annotations_
NDIS_STATUS MiniportRestart(NDIS_HANDLE MiniportAdapterContext, PNDIS_MINIPORT_RESTART_PARAMETERS RestartParameters)
{
    ADAPTER *Adapter = MiniportAdapterContext;

    UNREFERENCED_PARAMETER(RestartParameters);
    SetFlag(Adapter, &Adapter->Running, TRUE);
    return NDIS_STATUS_SUCCESS;
}

/* Up to DISPATCH_LEVEL. A reset aborts pending requests and keeps every setting. */
_Use_decl_annotations_
NDIS_STATUS MiniportReset(NDIS_HANDLE MiniportAdapterContext, PBOOLEAN AddressingReset)
{
    ADAPTER *Adapter = MiniportAdapterContext;
    KIRQL Irql;

    SetFlag(Adapter, &Adapter->Resetting, TRUE);
    DelayFlush(Adapter, NDIS_STATUS_REQUEST_ABORTED);

    KeAcquireSpinLock(&Adapter->Lock, &Irql);
    Adapter->Resets++;
    Adapter->Resetting = FALSE;
    KeReleaseSpinLock(&Adapter->Lock, Irql);
    *AddressingReset = FALSE;
    return NDIS_STATUS_SUCCESS;
}

/* PASSIVE_LEVEL. */
_Use_decl_annotations_
VOID MiniportDevicePnPEventNotify(NDIS_HANDLE MiniportAdapterContext, PNET_DEVICE_PNP_EVENT NetDevicePnPEvent)
{
    ADAPTER *Adapter = MiniportAdapterContext;

    if (NetDevicePnPEvent->DevicePnPEvent == NdisDevicePnPEventSurpriseRemoved) {
        SetFlag(Adapter, &Adapter->Removed, TRUE);
        DelayFlush(Adapter, NDIS_STATUS_NOT_ACCEPTED);
    }
}

/* Any IRQL. There is no hardware to quieten. */
_Use_decl_annotations_
VOID MiniportShutdown(NDIS_HANDLE MiniportAdapterContext, NDIS_SHUTDOWN_ACTION ShutdownAction)
{
    UNREFERENCED_PARAMETER(MiniportAdapterContext);
    UNREFERENCED_PARAMETER(ShutdownAction);
}

_Use_decl_annotations_
NDIS_STATUS QueryPower(ADAPTER *Adapter, OID_CALL *Call)
{
    UNREFERENCED_PARAMETER(Adapter);
    UNREFERENCED_PARAMETER(Call);
    return NDIS_STATUS_SUCCESS;
}

_Use_decl_annotations_
NDIS_STATUS SetPower(ADAPTER *Adapter, OID_CALL *Call)
{
    ULONG State;

    if (!OidBufferRead(&Call->Buffer, &State, sizeof(State)))
        return NDIS_STATUS_INVALID_LENGTH;
    if (Adapter->Asleep == (State != NdisDeviceStateD0))
        return NDIS_STATUS_SUCCESS;
    Adapter->Asleep = !Adapter->Asleep;

    /* An adapter that cannot wake on a change of its link must say that it no longer knows the link's state. */
    Adapter->Link.MediaConnectState = Adapter->Asleep ? MediaConnectStateUnknown : Adapter->ConnectStateAwake;
    IndicationsAddLink(Adapter);
    return NDIS_STATUS_SUCCESS;
}
