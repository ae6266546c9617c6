/* The part of KMDF that a miniport may use. Its objects are pool, so the leak check covers them. */
#include "kernel.h"

#include <wdfminiport.h>

#define DEVICE_KIND 0x44666457

struct WDFDEVICE__ {
    int Kind;
};

static NTSTATUS CreateDriver(PWDF_DRIVER_GLOBALS Globals, PDRIVER_OBJECT DriverObject, PCUNICODE_STRING RegistryPath,
                             PWDF_OBJECT_ATTRIBUTES Attributes, PWDF_DRIVER_CONFIG Config, WDFDRIVER *Driver)
{
    UNREFERENCED_PARAMETER(Attributes);
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (DriverObject == NULL || RegistryPath == NULL || Config->Size != sizeof(*Config) || Globals->Driver != NULL ||
        !(Config->DriverInitFlags & WdfDriverInitNoDispatchOverride) || Config->EvtDriverDeviceAdd != NULL)
        SimStop("WdfMiniport", "a miniport calls WdfDriverCreate once, and leaves dispatch and devices to NDIS");
    Globals->DriverFlags = Config->DriverInitFlags; /* Microsoft's entry stub reads them */
    Globals->Driver = SimAllocateObject(1, "WDF driver");
    if (Driver != NULL)
        *Driver = Globals->Driver;
    return Globals->Driver != NULL ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

static void CheckDriver(PWDF_DRIVER_GLOBALS Globals, WDFDRIVER Driver)
{
    if (Driver == NULL || Driver != Globals->Driver)
        SimStop("BadHandle", "KMDF was given something other than the driver's WDFDRIVER");
}

static NTSTATUS CreateDevice(PWDF_DRIVER_GLOBALS Globals, WDFDRIVER Driver, PWDF_OBJECT_ATTRIBUTES Attributes,
                             PDEVICE_OBJECT Functional, PDEVICE_OBJECT Next, PDEVICE_OBJECT Physical, WDFDEVICE *Device)
{
    UNREFERENCED_PARAMETER(Attributes);
    UNREFERENCED_PARAMETER(Next);
    UNREFERENCED_PARAMETER(Physical);
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    CheckDriver(Globals, Driver);
    if (Functional == NULL)
        SimViolation("WdfMiniport", "WdfDeviceMiniportCreate needs the adapter's device object");
    *Device = SimAllocateObject(sizeof(**Device), "WDF device");
    if (*Device == NULL)
        return STATUS_INSUFFICIENT_RESOURCES;
    (*Device)->Kind = DEVICE_KIND;
    return STATUS_SUCCESS;
}

static void DeleteObject(PWDF_DRIVER_GLOBALS Globals, WDFOBJECT Object)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Object == NULL || Object == Globals->Driver || ((WDFDEVICE)Object)->Kind != DEVICE_KIND)
        SimStop("BadHandle", "WdfObjectDelete was given something other than a WDFDEVICE");
    SimFreeObject(Object);
}

static void UnloadDriver(PWDF_DRIVER_GLOBALS Globals, WDFDRIVER Driver)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    CheckDriver(Globals, Driver);
    SimFreeObject(Driver);
    Globals->Driver = NULL;
}

static const WDFFUNC Functions[WdfFunctionTableNumEntries] = {
    [WdfDriverCreateTableIndex] = (WDFFUNC)CreateDriver,
    [WdfDeviceMiniportCreateTableIndex] = (WDFFUNC)CreateDevice,
    [WdfDriverMiniportUnloadTableIndex] = (WDFFUNC)UnloadDriver,
    [WdfObjectDeleteTableIndex] = (WDFFUNC)DeleteObject,
};

/* What the entry stub holds in a .sys file. There is one set, so one KMDF driver can be loaded. */
static WDF_DRIVER_GLOBALS DriverGlobals;
const WDFFUNC *WdfFunctions = Functions;
PWDF_DRIVER_GLOBALS WdfDriverGlobals = &DriverGlobals;
WDFFUNC WdfDriverMiniportUnloadOverride = (WDFFUNC)UnloadDriver;
