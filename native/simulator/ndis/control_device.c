/* A miniport's control device. */
#include "adapter.h"

typedef struct CONTROL_DEVICE {
    PDEVICE_OBJECT Device;
    char LinkName[SIM_MAX_NAME];
} CONTROL_DEVICE;

/* Microsoft does not say that NDIS asks for FILE_DEVICE_SECURE_OPEN, so this one does not. */
static NTSTATUS CreateControlDevice(PDRIVER_OBJECT Driver, PNDIS_DEVICE_OBJECT_ATTRIBUTES Attributes,
                                    PDEVICE_OBJECT *Device)
{
    NTSTATUS status = IoCreateDevice(Driver, Attributes->ExtensionSize, Attributes->DeviceName, FILE_DEVICE_NETWORK, 0,
                                     FALSE, Device);
    if (!NT_SUCCESS(status))
        return status;
    /* Handles to an earlier device can be in use, so slots that are right already are left alone. */
    for (int i = 0; i <= IRP_MJ_MAXIMUM_FUNCTION; i++) {
        if (Attributes->MajorFunctions[i] != NULL && Driver->MajorFunction[i] != Attributes->MajorFunctions[i])
            Driver->MajorFunction[i] = Attributes->MajorFunctions[i];
    }
    if (Attributes->DefaultSDDLString != NULL)
        status = SimApplySddl(*Device, Attributes->DefaultSDDLString);
    (*Device)->Flags &= ~(ULONG)DO_DEVICE_INITIALIZING;
    if (NT_SUCCESS(status))
        status = IoCreateSymbolicLink(Attributes->SymbolicName, Attributes->DeviceName);
    if (!NT_SUCCESS(status))
        IoDeleteDevice(*Device);
    return status;
}

NDIS_STATUS NdisRegisterDeviceEx(NDIS_HANDLE Driver, PNDIS_DEVICE_OBJECT_ATTRIBUTES Attributes, PDEVICE_OBJECT *Device,
                                 PNDIS_HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Driver != NULL && *(const SIM_KIND *)Driver == SIM_ADAPTER_KIND) {
        SimViolation("BadHandle", "%s was given an adapter's handle in place of the driver's", __func__);
        Driver = SimAdapterFromHandle(Driver, __func__)->Miniport;
    }
    SIM_MINIPORT *miniport = SimCheckHandle(Driver, SIM_MINIPORT_KIND, __func__);
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_DEVICE_OBJECT_ATTRIBUTES,
                     NDIS_SIZEOF_DEVICE_OBJECT_ATTRIBUTES_REVISION_1);
    if (Attributes->MajorFunctions[IRP_MJ_PNP] || Attributes->MajorFunctions[IRP_MJ_POWER] ||
        Attributes->DeviceClassGuid)
        SimViolation("BadAttributes", "a control device takes no class, and no Plug and Play or power routine");
    *Device = NULL;
    *Handle = NULL;
    CONTROL_DEVICE *control = SimAllocateObject(sizeof(*control), "control device");
    if (control == NULL)
        return NDIS_STATUS_RESOURCES;
    NTSTATUS status = CreateControlDevice(miniport->DriverObject, Attributes, &control->Device);
    if (!NT_SUCCESS(status)) {
        SimFreeObject(control);
        return status;
    }
    SimNarrow(Attributes->SymbolicName, control->LinkName);
    *Device = control->Device;
    *Handle = control;
    return NDIS_STATUS_SUCCESS;
}

PVOID NdisGetDeviceReservedExtension(PDEVICE_OBJECT Device)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return Device->DeviceExtension;
}

void NdisDeregisterDeviceEx(NDIS_HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    CONTROL_DEVICE *control = Handle;
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING linkName = SimWiden(control->LinkName, storage);
    IoDeleteSymbolicLink(&linkName);
    IoDeleteDevice(control->Device);
    SimFreeObject(control);
}
