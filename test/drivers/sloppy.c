/* A miniport, built as a .sys, that breaks each rule of NDIS that shipping drivers break, and a few like them. */
#include "basics.h"
#include "oid_buffer.h"

static NDIS_HANDLE Driver, Miniport, Control;

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Parameters);
    static PDRIVER_DISPATCH dispatch[IRP_MJ_MAXIMUM_FUNCTION + 1];
    static NDIS_STRING name = NDIS_STRING_CONST("\\Device\\Sloppy"), link = NDIS_STRING_CONST("\\DosDevices\\Sloppy");
    NDIS_DEVICE_OBJECT_ATTRIBUTES control = {
        .Header = {NDIS_OBJECT_TYPE_DEVICE_OBJECT_ATTRIBUTES, 1, sizeof(control)},
        .DeviceName = &name,
        .SymbolicName = &link,
        .MajorFunctions = dispatch,
    };
    NDIS_PM_CAPABILITIES power = {.Header = {0, 2, sizeof(power)}};
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes = CardGeneralAttributes();
    PDEVICE_OBJECT device;
    attributes.Header.Revision = NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2;
    attributes.Header.Size = NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2;
    attributes.GeneralAttributes.PowerManagementCapabilitiesEx = &power;
    attributes.GeneralAttributes.MacOptions = 0;
    Miniport = Handle;
    NDIS_STATUS status = CardSetRegistrationAttributes(Miniport, &Miniport, NDIS_MINIPORT_ATTRIBUTES_NDIS_WDM);
    status |= NdisMSetMiniportAttributes(Miniport, &attributes);
    return status | NdisRegisterDeviceEx(Miniport, &control, &device, &Control);
}

static void Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Action);
    NdisDeregisterDeviceEx(Control);
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Parameters);
    NdisMPauseComplete(Miniport);
    return NDIS_STATUS_SUCCESS;
}

/* It takes every set, and fails every query. One of OID_GEN_VENDOR_ID takes the link down, and is answered late. */
static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    UNREFERENCED_PARAMETER(Context);
    NDIS_LINK_STATE link = {.Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(link)},
                            .MediaConnectState = MediaConnectStateDisconnected};
    NDIS_STATUS_INDICATION indication = CardIndication(NULL, NDIS_STATUS_LINK_STATE, &link, sizeof(link));
    OID_BUFFER buffer = OidBufferOf(Request);
    ULONG vendor = 7;
    if (Request->DATA.Oid != OID_GEN_VENDOR_ID)
        return Request->RequestType == NdisRequestSetInformation ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NOT_SUPPORTED;
    NdisMIndicateStatusEx(Miniport, &indication);
    NDIS_STATUS status = OidBufferWrite(&buffer, &vendor, sizeof(vendor));
    OidBufferStore(Request, &buffer);
    NdisMDirectOidRequestComplete(Miniport, Request, status);
    return NDIS_STATUS_PENDING;
}

static void Unload(PDRIVER_OBJECT DriverObject)
{
    UNREFERENCED_PARAMETER(DriverObject);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = CardCharacteristics();
    characteristics.Header.Revision = NDIS_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_1;
    characteristics.MinorNdisVersion = 0;
    characteristics.InitializeHandlerEx = Initialize;
    characteristics.HaltHandlerEx = Halt;
    characteristics.UnloadHandler = Unload;
    characteristics.PauseHandler = Pause;
    characteristics.OidRequestHandler = Request;
    characteristics.DevicePnPEventNotifyHandler = NULL;
    characteristics.ShutdownHandlerEx = NULL;
    /* Its revision has no such handler, so NDIS must not find it. */
    characteristics.SynchronousOidRequestHandler = Request;
    return NdisMRegisterMiniportDriver(DriverObject, RegistryPath, NULL, &characteristics, &Driver);
}
