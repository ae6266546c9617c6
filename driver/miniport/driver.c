/* Load and unload of the miniport, and its control device. Everything here runs at PASSIVE_LEVEL. */
#include "miniport.h"
#include "ndisoid_version.h"

static struct {
    NDIS_HANDLE Handle;
    CONTROL_DEVICE Control;

    /* A registered control device keeps the driver loaded, so it exists only while an adapter does. */
    struct {
        KMUTEX Lock;
        ULONG Count;
        BOOLEAN InUse[NDISOID_LAB_MAX_ADAPTERS];
        NDIS_HANDLE Device;
    } Adapters;
} Driver;

DRIVER_INITIALIZE DriverEntry;
static MINIPORT_UNLOAD Unload;
_Dispatch_type_(IRP_MJ_CREATE) static DRIVER_DISPATCH Create;

CONTROL_DEVICE *DriverControlDevice(VOID)
{
    return &Driver.Control;
}

_Use_decl_annotations_
static NTSTATUS Create(PDEVICE_OBJECT DeviceObject, PIRP Irp)
{
    UNREFERENCED_PARAMETER(DeviceObject);
    return ControlCreate(&Driver.Control, Irp);
}

/* With the adapters' mutex held. */
_IRQL_requires_(PASSIVE_LEVEL)
static NDIS_STATUS RegisterControlDevice(VOID)
{
    static UNICODE_STRING DeviceName = RTL_CONSTANT_STRING(L"\\Device\\NdisOidMiniport");
    static UNICODE_STRING LinkName = RTL_CONSTANT_STRING(L"\\DosDevices\\NdisOidMiniport");
    static UNICODE_STRING SystemAndAdministrators = RTL_CONSTANT_STRING(L"D:P(A;;GA;;;SY)(A;;GA;;;BA)");
    PDRIVER_DISPATCH MajorFunctions[IRP_MJ_MAXIMUM_FUNCTION + 1] = {0};
    NDIS_DEVICE_OBJECT_ATTRIBUTES Attributes = {
        .Header = {NDIS_OBJECT_TYPE_DEVICE_OBJECT_ATTRIBUTES, NDIS_DEVICE_OBJECT_ATTRIBUTES_REVISION_1,
                   NDIS_SIZEOF_DEVICE_OBJECT_ATTRIBUTES_REVISION_1},
        .DeviceName = &DeviceName,
        .SymbolicName = &LinkName,
        .MajorFunctions = MajorFunctions,
        .DefaultSDDLString = &SystemAndAdministrators,
    };
    PDEVICE_OBJECT Device;

    ControlFillDispatchTable(MajorFunctions, Create);
    return NdisRegisterDeviceEx(Driver.Handle, &Attributes, &Device, &Driver.Adapters.Device);
}

_Use_decl_annotations_
NDIS_STATUS DriverAddAdapter(ADAPTER *Adapter)
{
    static const UCHAR Prefix[] = NDISOID_LAB_MAC_PREFIX;
    NDIS_STATUS Status = NDIS_STATUS_SUCCESS;
    ULONG Instance = 0;

    KeWaitForSingleObject(&Driver.Adapters.Lock, Executive, KernelMode, FALSE, NULL);
    while (Instance < NDISOID_LAB_MAX_ADAPTERS && Driver.Adapters.InUse[Instance])
        Instance++;
    if (Instance == NDISOID_LAB_MAX_ADAPTERS)
        Status = NDIS_STATUS_RESOURCES;
    else if (Driver.Adapters.Count == 0)
        Status = RegisterControlDevice();
    if (Status == NDIS_STATUS_SUCCESS) {
        Driver.Adapters.InUse[Instance] = TRUE;
        Driver.Adapters.Count++;
        RtlCopyMemory(Adapter->Mac, Prefix, sizeof(Prefix));
        Adapter->Mac[NDISOID_LAB_MAC_PREFIX_LENGTH] = (UCHAR)(Instance + 1);
    }
    KeReleaseMutex(&Driver.Adapters.Lock, FALSE);
    return Status;
}

_Use_decl_annotations_
VOID DriverRemoveAdapter(const ADAPTER *Adapter)
{
    KeWaitForSingleObject(&Driver.Adapters.Lock, Executive, KernelMode, FALSE, NULL);
    Driver.Adapters.InUse[Adapter->Mac[NDISOID_LAB_MAC_PREFIX_LENGTH] - 1] = FALSE;
    if (--Driver.Adapters.Count == 0)
        NdisDeregisterDeviceEx(Driver.Adapters.Device);
    KeReleaseMutex(&Driver.Adapters.Lock, FALSE);
}

_Use_decl_annotations_
static VOID Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(Driver.Handle);
    WdfDriverMiniportUnload(WdfGetDriver());
}

_Use_decl_annotations_
NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    /* No selective suspend is registered: it rules out a synchronous handler. */
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS Characteristics = {
        .Header = {NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS, NDIS_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_3,
                   NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_3},
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 80,
        .MajorDriverVersion = NDISOID_VERSION_MAJOR,
        .MinorDriverVersion = NDISOID_VERSION_MINOR,
        .Flags = NDIS_WDM_DRIVER,
        .InitializeHandlerEx = MiniportInitialize,
        .HaltHandlerEx = MiniportHalt,
        .UnloadHandler = Unload,
        .PauseHandler = MiniportPause,
        .RestartHandler = MiniportRestart,
        .OidRequestHandler = MiniportOidRequest,
        .SendNetBufferListsHandler = MiniportSendNetBufferLists,
        .ReturnNetBufferListsHandler = MiniportReturnNetBufferLists,
        .CancelSendHandler = MiniportCancelSend,
        .ResetHandlerEx = MiniportReset,
        .DevicePnPEventNotifyHandler = MiniportDevicePnPEventNotify,
        .ShutdownHandlerEx = MiniportShutdown,
        .CancelOidRequestHandler = MiniportCancelOidRequest,
        .DirectOidRequestHandler = MiniportDirectOidRequest,
        .CancelDirectOidRequestHandler = MiniportCancelDirectOidRequest,
        .SynchronousOidRequestHandler = MiniportSynchronousOidRequest,
    };
    WDF_DRIVER_CONFIG Config;
    NTSTATUS Status;

    ControlInitializeDevice(&Driver.Control);
    KeInitializeMutex(&Driver.Adapters.Lock, 0);

    /* NDIS owns the dispatch table and PnP; the framework only lends its objects. */
    WDF_DRIVER_CONFIG_INIT(&Config, WDF_NO_EVENT_CALLBACK);
    Config.DriverInitFlags = WdfDriverInitNoDispatchOverride;
    Config.DriverPoolTag = NDISOID_POOL_TAG;
    Status = WdfDriverCreate(DriverObject, RegistryPath, WDF_NO_OBJECT_ATTRIBUTES, &Config, WDF_NO_HANDLE);
    if (!NT_SUCCESS(Status))
        return Status;

    Status = NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &Characteristics, &Driver.Handle);
    if (Status != NDIS_STATUS_SUCCESS)
        WdfDriverMiniportUnload(WdfGetDriver());
    return Status;
}
