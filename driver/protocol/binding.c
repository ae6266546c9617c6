/* Binding to adapters. NDIS calls all of this at PASSIVE_LEVEL, one call at a time for a binding. No locks. */
#include "protocol.h"
#include "ndisoid_lab.h"

#define GUID_TEXT_BYTES (38 * sizeof(WCHAR))

static NDIS_MEDIUM Media[] = {NdisMedium802_3, NdisMediumWirelessWan, NdisMediumIP, NdisMediumNative802_11};

/* Sends no request: the bind parameters tell enough, and the adapter's name ends in its GUID. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN Describe(_In_ const NDIS_BIND_PARAMETERS *Parameters, _Out_ NDISOID_ADAPTER *Adapter)
{
    static const UCHAR VirtualPrefix[] = NDISOID_LAB_MAC_PREFIX;
    const NDIS_STRING *Name = Parameters->AdapterName;
    UNICODE_STRING Text = {GUID_TEXT_BYTES, GUID_TEXT_BYTES, NULL};
    GUID Guid;

    RtlZeroMemory(Adapter, sizeof(*Adapter));
    if (Name->Length < GUID_TEXT_BYTES || Parameters->MacAddressLength > sizeof(Adapter->Mac))
        return FALSE;
    Text.Buffer = Name->Buffer + (Name->Length - GUID_TEXT_BYTES) / sizeof(WCHAR);
    if (!NT_SUCCESS(RtlGUIDFromString(&Text, &Guid)))
        return FALSE;

    RtlCopyMemory(Adapter->Guid, &Guid, sizeof(Guid));
    Adapter->IfIndex = Parameters->LowestIfIndex;
    Adapter->Medium = Parameters->MediaType;
    Adapter->MacLength = Parameters->MacAddressLength;
    RtlCopyMemory(Adapter->Mac, Parameters->CurrentMacAddress, Adapter->MacLength);
    if (!Parameters->IfConnectorPresent && RtlEqualMemory(Adapter->Mac, VirtualPrefix, sizeof(VirtualPrefix)))
        Adapter->Flags = NDISOID_ADAPTER_VIRTUAL;
    return TRUE;
}

/* Leaves the masks empty when NDIS names no processors: the set only guides callers, so binding goes on without it. */
_IRQL_requires_(PASSIVE_LEVEL)
static VOID GetRssProcessors(_In_ NDIS_HANDLE Binding, _Inout_ ULONG64 *Masks)
{
    NDIS_RSS_PROCESSOR_INFO *Info;
    SIZE_T Size = 0;

    if (NdisGetRssProcessorInformation(Binding, NULL, &Size) != NDIS_STATUS_BUFFER_TOO_SHORT)
        return;
    Info = ControlAllocate(Size);
    if (Info == NULL)
        return;
    if (NdisGetRssProcessorInformation(Binding, Info, &Size) == NDIS_STATUS_SUCCESS) {
        const UCHAR *Entry = (const UCHAR *)Info + Info->RssProcessorArrayOffset;
        for (ULONG Index = 0; Index < Info->RssProcessorCount; Index++, Entry += Info->RssProcessorEntrySize) {
            PROCESSOR_NUMBER Processor = ((const NDIS_RSS_PROCESSOR *)Entry)->ProcNum;
            if (Processor.Group < NDISOID_MAX_GROUPS && Processor.Number < 64)
                Masks[Processor.Group] |= 1ULL << Processor.Number;
        }
    }
    ControlFree(Info);
}

_IRQL_requires_(PASSIVE_LEVEL)
static NDIS_STATUS Open(_Inout_ BINDING *Binding, _In_ NDIS_HANDLE BindContext, _In_ NDIS_STRING *AdapterName)
{
    NDIS_OPEN_PARAMETERS Parameters = {
        .Header = {NDIS_OBJECT_TYPE_OPEN_PARAMETERS, NDIS_OPEN_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_OPEN_PARAMETERS_REVISION_1},
        .AdapterName = AdapterName,
        .MediumArray = Media,
        .MediumArraySize = RTL_NUMBER_OF(Media),
        .SelectedMediumIndex = &Binding->MediumIndex,
    };
    NDIS_STATUS Status =
        NdisOpenAdapterEx(Binding->Driver->Handle, Binding, &Parameters, BindContext, &Binding->Handle);

    if (Status != NDIS_STATUS_PENDING)
        return Status;
    KeWaitForSingleObject(&Binding->Done, Executive, KernelMode, FALSE, NULL);
    return Binding->DoneStatus;
}

_Use_decl_annotations_
VOID ProtocolOpenComplete(NDIS_HANDLE ProtocolBindingContext, NDIS_STATUS Status)
{
    BINDING *Binding = ProtocolBindingContext;

    Binding->DoneStatus = Status;
    KeSetEvent(&Binding->Done, IO_NO_INCREMENT, FALSE);
}

_Use_decl_annotations_
VOID ProtocolCloseComplete(NDIS_HANDLE ProtocolBindingContext)
{
    KeSetEvent(&((BINDING *)ProtocolBindingContext)->Done, IO_NO_INCREMENT, FALSE);
}

_Use_decl_annotations_
NDIS_STATUS ProtocolBindAdapter(NDIS_HANDLE ProtocolDriverContext, NDIS_HANDLE BindContext,
                                PNDIS_BIND_PARAMETERS BindParameters)
{
    ULONG64 RssProcessors[NDISOID_MAX_GROUPS] = {0};
    NDIS_STATUS Status = NDIS_STATUS_RESOURCES;
    NDISOID_ADAPTER Adapter;
    BINDING *Binding;

    if (!Describe(BindParameters, &Adapter))
        return NDIS_STATUS_FAILURE;
    Binding = ControlAllocate(sizeof(*Binding));
    if (Binding == NULL)
        return Status;
    Binding->Driver = ProtocolDriverContext;
    Binding->IsVirtual = (Adapter.Flags & NDISOID_ADAPTER_VIRTUAL) != 0;
    KeInitializeEvent(&Binding->Done, SynchronizationEvent, FALSE);
    RssMemoryInitialize(&Binding->Rss);

    /* Before the open, during which indications can already arrive. */
    Binding->Target = ControlCreateTarget(Binding, ProtocolSendRequest, ProtocolCancelRequest);
    if (Binding->Target == NULL)
        goto FreeBinding;
    Status = Open(Binding, BindContext, BindParameters->AdapterName);
    if (Status != NDIS_STATUS_SUCCESS)
        goto ReleaseTarget;

    if (Binding->IsVirtual)
        ControlGetActiveProcessors(RssProcessors);
    else
        GetRssProcessors(Binding->Handle, RssProcessors);
    ControlPublishTarget(&Binding->Driver->Control, Binding->Target, &Adapter, RssProcessors);
    return NDIS_STATUS_SUCCESS;

ReleaseTarget:
    ControlReleaseTarget(Binding->Target);
FreeBinding:
    ControlFree(Binding);
    return Status;
}

_Use_decl_annotations_
NDIS_STATUS ProtocolUnbindAdapter(NDIS_HANDLE UnbindContext, NDIS_HANDLE ProtocolBindingContext)
{
    BINDING *Binding = ProtocolBindingContext;

    UNREFERENCED_PARAMETER(UnbindContext);
    ControlRetireTarget(&Binding->Driver->Control, Binding->Target);
    /* No request may go to an adapter in low power. */
    if (!Binding->IsAsleep)
        ProtocolLeaveRss(Binding);
    if (NdisCloseAdapterEx(Binding->Handle) == NDIS_STATUS_PENDING)
        KeWaitForSingleObject(&Binding->Done, Executive, KernelMode, FALSE, NULL);
    /* Only now: indications keep coming until the close is complete. */
    ControlReleaseTarget(Binding->Target);
    ControlFree(Binding);
    return NDIS_STATUS_SUCCESS;
}

_Use_decl_annotations_
NDIS_STATUS ProtocolNetPnPEvent(NDIS_HANDLE ProtocolBindingContext, PNET_PNP_EVENT_NOTIFICATION NetPnPEventNotification)
{
    const NET_PNP_EVENT *Event = &NetPnPEventNotification->NetPnPEvent;
    BINDING *Binding = ProtocolBindingContext;

    if (Binding == NULL)
        return NDIS_STATUS_SUCCESS;

    if (Event->NetEvent == NetEventSetPower && Event->BufferLength >= sizeof(NDIS_DEVICE_POWER_STATE)) {
        NDIS_DEVICE_POWER_STATE State = *(const NDIS_DEVICE_POWER_STATE *)Event->Buffer;
        Binding->IsAsleep = State > NdisDeviceStateD0;
        RssDoubtMoves(&Binding->Rss);
        if (Binding->IsAsleep)
            ControlSuspendTarget(Binding->Target);
        else
            ControlResumeTarget(Binding->Target);
    } else if (Event->NetEvent == NetEventPause) {
        /* The power event may not wait for pending I/O; the pause that follows it may. */
        ControlDrainSuspendedTarget(Binding->Target);
    }
    return NDIS_STATUS_SUCCESS;
}
