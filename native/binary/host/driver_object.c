/* The fields of a DRIVER_OBJECT that the project's own drivers never read, and that the kit therefore leaves opaque. */
#include <stdio.h>

#include "binary.h"

#define IO_TYPE_DRIVER 4

typedef struct EXTENSION {
    void *DriverObject, *AddDevice;
    ULONG Count;
    UNICODE_STRING ServiceKeyName;
} EXTENSION;

typedef struct OBJECT {
    CSHORT Type, Size;
    void *DeviceObject;
    ULONG Flags;
    void *DriverStart;
    ULONG DriverSize;
    void *DriverSection;
    EXTENSION *DriverExtension;
    UNICODE_STRING DriverName;
    UNICODE_STRING *HardwareDatabase;
    void *FastIoDispatch, *DriverInit, *DriverStartIo;
} OBJECT;

C_ASSERT(sizeof(OBJECT) == offsetof(DRIVER_OBJECT, DriverUnload) &&
         offsetof(OBJECT, DriverName) == offsetof(DRIVER_OBJECT, DriverName));

void DescribeDriver(PDRIVER_OBJECT Driver, const HOST_IMAGE *Image)
{
    static UNICODE_STRING hardware = RTL_CONSTANT_STRING(L"\\REGISTRY\\MACHINE\\HARDWARE\\DESCRIPTION\\SYSTEM");
    static WCHAR serviceStorage[SIM_MAX_NAME], nameStorage[SIM_MAX_NAME];
    static EXTENSION extension;
    char name[SIM_MAX_NAME];
    (void)snprintf(name, sizeof(name), "\\Driver\\%s", Image->Service);
    extension = (EXTENSION){.DriverObject = Driver, .ServiceKeyName = SimWiden(Image->Service, serviceStorage)};
    *(OBJECT *)Driver = (OBJECT){
        .Type = IO_TYPE_DRIVER,
        .Size = sizeof(*Driver),
        .DriverStart = IMAGE,
        .DriverSize = Image->Size,
        .DriverExtension = &extension,
        .DriverName = SimWiden(name, nameStorage),
        .HardwareDatabase = &hardware,
        .DriverInit = IMAGE + Image->Entry,
    };
}
