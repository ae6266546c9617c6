/* The rig's service. It starts with one virtual adapter, as a machine has after `ndis-oid install`. */
#include <stdio.h>

#include "cards/entry.h"
#include "machine/machine.h"
#include "standin.h"

/* scripts/wine/drivers.js reads this file, and looks for the last word of Unload in it. */
#define LOG_FILE "C:\\ndisoid\\kernel.log"
#define SERVICES_KEY "\\Registry\\Machine\\System\\CurrentControlSet\\Services\\"
#define MAX_DRIVERS 8

PDRIVER_OBJECT StandInDriver;

static DRIVER_OBJECT Machine;
/* The stand-in cards are part of the rig, as they are of the addon. */
static struct {
    const char *Service;
    PDRIVER_INITIALIZE Entry;
    DRIVER_OBJECT Object;
} Cards[] = {{.Service = SIM_RSSV1_DRIVER, .Entry = SimRssV1CardEntry},
             {.Service = SIM_RSSV2_DRIVER, .Entry = SimRssV2CardEntry}};
static volatile int Holds;
/* Loads do not overlap: the first ones come before any device can be opened, and the rest on Wine's one I/O thread. */
static char Loaded[MAX_DRIVERS][SIM_MAX_NAME];
static int LoadedCount;

/* Drivers stay until the service stops. */
void SimHoldDrivers(void)
{
    AtomicAdd(&Holds, 1);
}

void SimReleaseDrivers(void)
{
    AtomicAdd(&Holds, -1);
}

NTSTATUS SimLoadDriver(const char *Service)
{
    char key[SIM_MAX_NAME];
    (void)snprintf(key, sizeof(key), SERVICES_KEY "%s", Service);
    for (int i = 0; i < LoadedCount; i++) {
        if (SimSameName(Loaded[i], key))
            return STATUS_SUCCESS;
    }
    if (LoadedCount == MAX_DRIVERS)
        return STATUS_INSUFFICIENT_RESOURCES;

    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING wideKey = SimWiden(key, storage);
    for (size_t i = 0; i < ARRAYSIZE(Cards); i++) {
        if (SimSameName(Cards[i].Service, Service))
            return Cards[i].Object.DriverUnload != NULL ? STATUS_SUCCESS : Cards[i].Entry(&Cards[i].Object, &wideKey);
    }
    NTSTATUS status;
    SIM_CALL("DriverEntry", status = ZwLoadDriver(&wideKey));
    if (!NT_SUCCESS(status)) {
        (void)fprintf(stderr, "%s did not load: 0x%08X\n", Service, (unsigned)status);
        return STATUS_NO_SUCH_DEVICE;
    }
    memcpy(Loaded[LoadedCount++], key, sizeof(key));
    return STATUS_SUCCESS;
}

static void Unload(PDRIVER_OBJECT Driver)
{
    SimHaltAdaptersOf(Driver);
    SimWaitForZero(&Holds);
    for (int i = 0; i < LoadedCount; i++) {
        WCHAR storage[SIM_MAX_NAME];
        UNICODE_STRING key = SimWiden(Loaded[i], storage);
        SIM_CALL("the unload routine", (void)ZwUnloadDriver(&key));
    }
    for (size_t i = 0; i < ARRAYSIZE(Cards); i++) {
        if (Cards[i].Object.DriverUnload != NULL)
            Cards[i].Object.DriverUnload(&Cards[i].Object);
    }
    Machine.DriverUnload(&Machine);
    KeFlushQueuedDpcs();
    SimFlushWorkItems();
    SimCheckForLeaks();
    (void)fputs("The drivers have unloaded, and left nothing behind.\n", stderr);
}

NTSTATUS StandInEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
    static const SIM_ADD_ADAPTER first = {.Driver = SIM_VIRTUAL_DRIVER, .GroupCount = 1, .GroupSizes = {8}};
    /* A service has no stderr, and freopen will not give it one. */
    FILE *log = fopen(LOG_FILE, "ab");
    if (log == NULL)
        return STATUS_UNSUCCESSFUL;
    stderr->_file = _fileno(log);
    (void)setvbuf(stderr, NULL, _IONBF, 0);

    StandInDriver = Driver;
    Driver->MajorFunction[IRP_MJ_CREATE] = StandInDispatch;
    Driver->MajorFunction[IRP_MJ_CLOSE] = StandInDispatch;
    Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = StandInDispatch;
    Driver->DriverUnload = Unload;
    SIM_ADAPTER_ADDED added;
    NTSTATUS status = SimAddAdapter(&first, Driver, &added);
    return NT_SUCCESS(status) ? SimMachineEntry(&Machine, RegistryPath) : status;
}
