/* An adapter's start and end, at PASSIVE_LEVEL with no lock. */
#include "miniport.h"

/* The interface's GUID, by which callers name the adapter, and the standard *RSS keyword. */
_IRQL_requires_(PASSIVE_LEVEL)
static NDIS_STATUS ReadConfiguration(_Inout_ ADAPTER *Adapter, _Out_ GUID *Guid)
{
    NDIS_STRING InstanceId = RTL_CONSTANT_STRING(L"NetCfgInstanceId");
    NDIS_STRING Rss = RTL_CONSTANT_STRING(L"*RSS");
    NDIS_CONFIGURATION_OBJECT Object = {
        .Header = {NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, NDIS_CONFIGURATION_OBJECT_REVISION_1,
                   NDIS_SIZEOF_CONFIGURATION_OBJECT_REVISION_1},
        .NdisHandle = Adapter->Handle,
    };
    PNDIS_CONFIGURATION_PARAMETER Value;
    NDIS_HANDLE Configuration;
    NDIS_STATUS Status;

    RtlZeroMemory(Guid, sizeof(*Guid));
    Status = NdisOpenConfigurationEx(&Object, &Configuration);
    if (Status != NDIS_STATUS_SUCCESS)
        return Status;

    NdisReadConfiguration(&Status, &Value, Configuration, &Rss, NdisParameterInteger);
    Adapter->HasRss = Status != NDIS_STATUS_SUCCESS || Value->ParameterData.IntegerData != 0;

    /* Only a keyword that is missing has its default. */
    if (Status != NDIS_STATUS_RESOURCES)
        NdisReadConfiguration(&Status, &Value, Configuration, &InstanceId, NdisParameterString);
    if (Status == NDIS_STATUS_SUCCESS && !NT_SUCCESS(RtlGUIDFromString(&Value->ParameterData.StringData, Guid)))
        Status = NDIS_STATUS_FAILURE;
    NdisCloseConfiguration(Configuration);
    return Status;
}

_IRQL_requires_(PASSIVE_LEVEL)
static NDIS_STATUS CreateFrameworkDevice(_Inout_ ADAPTER *Adapter)
{
    PDEVICE_OBJECT Physical = NULL;
    PDEVICE_OBJECT Functional = NULL;
    PDEVICE_OBJECT Next = NULL;

    NdisMGetDeviceProperty(Adapter->Handle, &Physical, &Functional, &Next, NULL, NULL);
    if (!NT_SUCCESS(WdfDeviceMiniportCreate(WdfGetDriver(), WDF_NO_OBJECT_ATTRIBUTES, Functional, Next, Physical,
                                            &Adapter->WdfDevice)))
        return NDIS_STATUS_FAILURE;
    return NDIS_STATUS_SUCCESS;
}

_IRQL_requires_(PASSIVE_LEVEL)
static NDIS_STATUS CreateDelayTimer(_Inout_ ADAPTER *Adapter)
{
    NDIS_TIMER_CHARACTERISTICS Timer = {
        .Header = {NDIS_OBJECT_TYPE_TIMER_CHARACTERISTICS, NDIS_TIMER_CHARACTERISTICS_REVISION_1,
                   NDIS_SIZEOF_TIMER_CHARACTERISTICS_REVISION_1},
        .AllocationTag = NDISOID_POOL_TAG,
        .TimerFunction = DelayTimerFired,
        .FunctionContext = Adapter,
    };

    return NdisAllocateTimerObject(Adapter->Handle, &Timer, &Adapter->DelayTimer);
}

_IRQL_requires_(PASSIVE_LEVEL)
static VOID Publish(_In_ const ADAPTER *Adapter, _In_ const GUID *Guid, _In_ ULONG IfIndex)
{
    static const ULONG64 NoProcessors[NDISOID_MAX_GROUPS] = {0};
    NDISOID_ADAPTER Description = {
        .IfIndex = IfIndex, .Flags = NDISOID_ADAPTER_VIRTUAL, .Medium = NdisMedium802_3, .MacLength = MAC_LENGTH};

    RtlCopyMemory(Description.Guid, Guid, sizeof(*Guid));
    RtlCopyMemory(Description.Mac, Adapter->Mac, MAC_LENGTH);
    ControlPublishTarget(DriverControlDevice(), Adapter->Target, &Description,
                         Adapter->HasRss ? Adapter->Rss.Set : NoProcessors);
}

_Use_decl_annotations_
NDIS_STATUS MiniportInitialize(NDIS_HANDLE NdisMiniportHandle, NDIS_HANDLE MiniportDriverContext,
                               PNDIS_MINIPORT_INIT_PARAMETERS MiniportInitParameters)
{
    ADAPTER *Adapter = ControlAllocate(sizeof(*Adapter));
    NDIS_STATUS Status = NDIS_STATUS_RESOURCES;
    GUID Guid;

    UNREFERENCED_PARAMETER(MiniportDriverContext);
    if (Adapter == NULL)
        return Status;
    Adapter->Handle = NdisMiniportHandle;
    KeInitializeSpinLock(&Adapter->Lock);
    InitializeListHead(&Adapter->Delayed);
    KeInitializeDpc(&Adapter->IndicationDpc, IndicatePending, Adapter);
    AdapterSetDefaults(Adapter);

    Adapter->Target = ControlCreateTarget(Adapter, MiniportSendFromControl, MiniportCancelFromControl);
    if (Adapter->Target == NULL)
        goto FreeAdapter;
    ControlWatchHandles(Adapter->Target, InterceptForgetHandle);
    Status = AdapterSetRegistrationAttributes(Adapter);
    if (Status == NDIS_STATUS_SUCCESS)
        Status = ReadConfiguration(Adapter, &Guid);
    if (Status == NDIS_STATUS_SUCCESS)
        Status = CreateFrameworkDevice(Adapter);
    if (Status != NDIS_STATUS_SUCCESS)
        goto ReleaseTarget;
    Status = CreateDelayTimer(Adapter);
    if (Status != NDIS_STATUS_SUCCESS)
        goto DeleteFrameworkDevice;
    Status = DriverAddAdapter(Adapter);
    if (Status != NDIS_STATUS_SUCCESS)
        goto FreeTimer;
    OidListSupported(Adapter);
    Status = AdapterSetGeneralAttributes(Adapter);
    if (Status != NDIS_STATUS_SUCCESS)
        goto RemoveAdapter;

    Publish(Adapter, &Guid, MiniportInitParameters->IfIndex);
    return NDIS_STATUS_SUCCESS;

RemoveAdapter:
    DriverRemoveAdapter(Adapter);
FreeTimer:
    NdisFreeTimerObject(Adapter->DelayTimer);
DeleteFrameworkDevice:
    WdfObjectDelete(Adapter->WdfDevice);
ReleaseTarget:
    ControlReleaseTarget(Adapter->Target);
FreeAdapter:
    ControlFree(Adapter);
    return Status;
}

_Use_decl_annotations_
VOID MiniportHalt(NDIS_HANDLE MiniportAdapterContext, NDIS_HALT_ACTION HaltAction)
{
    ADAPTER *Adapter = MiniportAdapterContext;

    UNREFERENCED_PARAMETER(HaltAction);

    /* NDIS has ended its own requests. It knows nothing of the control device's, whose handles can stay open. */
    ControlRetireTarget(DriverControlDevice(), Adapter->Target);

    /* With no request left, nothing sets the timer or queues the DPC again. */
    NdisCancelTimerObject(Adapter->DelayTimer);
    KeFlushQueuedDpcs();

    DriverRemoveAdapter(Adapter);
    NdisFreeTimerObject(Adapter->DelayTimer);
    WdfObjectDelete(Adapter->WdfDevice);
    ControlReleaseTarget(Adapter->Target);
    ControlFree(Adapter);
}
