/* The driver's image, which arrives checked and relocated, and its place among the simulator's drivers. */
#include <stdio.h>
#include <sys/mman.h>

#include "binary.h"

/* Counts the allocations without ever failing one. */
#define NEVER 0x7FFFFFFF

static HOST_IMAGE Loaded;

SIM_DRIVER SimDrivers[] = {
    {.Service = Loaded.Service},
    {.Service = SIM_PROTOCOL_DRIVER, .Entry = NdisOidProtocolEntry},
    {0},
};

void ReserveRegion(void)
{
    if (mmap(REGION, REGION_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) != REGION)
        SimUnsupported("the host cannot have the addresses that it loads a driver at");
}

static void Protect(ULONG Offset, ULONG Size, UCHAR Flags)
{
    int access = PROT_READ | (Flags & HOST_PAGE_WRITE ? PROT_WRITE : 0) | (Flags & HOST_PAGE_EXECUTE ? PROT_EXEC : 0);
    if (mprotect(IMAGE + Offset, Size, access) != 0)
        SimUnsupported("the system does not let the host map the driver's code");
}

void LoadImage(const HOST_IMAGE *Image)
{
    const UCHAR *bytes = (const UCHAR *)(Image + 1), *pages = bytes + Image->Size;
    ULONG pageCount = Image->Size / HOST_PAGE;
    Loaded = *Image;
    Protect(0, Image->Size, HOST_PAGE_WRITE);
    memcpy(IMAGE, bytes, Image->Size);

    for (ULONG i = 0; i < Image->ImportCount; i++) {
        HOST_IMPORT import;
        memcpy(&import, pages + pageCount + i * sizeof(import), sizeof(import));
        void *address = FindImport(import.Name);
        if (address == NULL)
            address = MissingImport(import.Name);
        memcpy(IMAGE + import.Slot, &address, sizeof(address));
    }
    for (ULONG first = 0, next = 0; first < pageCount; first = next) {
        while (next < pageCount && pages[next] == pages[first])
            next++;
        Protect(first * HOST_PAGE, (next - first) * HOST_PAGE, pages[first]);
    }
    if (Image->ReadsSharedData)
        StartSharedData();
    SimDrivers[0].Entry = (PDRIVER_INITIALIZE)(IMAGE + Image->Entry);
}

ULONG ImageOffset(ULONG64 Address)
{
    ULONG64 offset = Address - (ULONG64)IMAGE;
    return offset < Loaded.Size ? (ULONG)offset : 0;
}

static int AllocationToFail(void)
{
    return Loaded.FailAllocation != 0 ? (int)Loaded.FailAllocation : NEVER;
}

void BeginInitialization(void)
{
    DescribeDriver(&SimDrivers[0].Object, &Loaded);
    (void)SimFailForeignCall(AllocationToFail());
}

void EndInitialization(const char *Routine, NTSTATUS Status)
{
    HOST_REPORT report = {.Kind = HOST_REPORT_KIND_INITIALIZED, .Status = (unsigned)Status};
    report.Allocations = (unsigned)(AllocationToFail() - SimFailForeignCall(0));
    const char *failed = SimFailedImport();
    (void)snprintf(report.Routine, sizeof(report.Routine), "%s", Routine);
    (void)snprintf(report.Detail, sizeof(report.Detail), "%s", failed != NULL ? failed : "");
    SendReport(&report);
}
