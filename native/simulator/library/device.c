/* What Plug and Play tells a driver about its device, which is enumerated by the root and has no hardware. */
#include <stdio.h>

#include "library.h"

#define NET_CLASS "{4d36e972-e325-11ce-bfc1-08002be10318}"
#define NAME_TAG 0x6E61444E /* NDan */

/* Gives it with a reference. */
static SIM_ADAPTER *AdapterOf(PDEVICE_OBJECT Physical)
{
    for (SIM_ADAPTER *adapter = SimNextAdapter(0); adapter != NULL;) {
        if (&adapter->PhysicalDevice == Physical)
            return adapter;
        ULONG id = adapter->Id;
        SimDereferenceAdapter(adapter);
        adapter = SimNextAdapter(id + 1);
    }
    return NULL;
}

/* A string of the adapter's key, cut to the length of a name. Empty if it is missing. */
static UNICODE_STRING ReadText(const SIM_ADAPTER *Adapter, const char *Name, WCHAR Storage[SIM_MAX_NAME])
{
    UNICODE_STRING text = SimWiden(Name, Storage);
    SimLockRegistry();
    const SIM_VALUE *value = SimFindValue(Adapter->Key, &text);
    UNICODE_STRING stored = value != NULL ? SimValueText(value) : (UNICODE_STRING){0};
    RtlCopyUnicodeString(&text, &stored);
    SimUnlockRegistry();
    return text;
}

NTSTATUS IoOpenDeviceRegistryKey(PDEVICE_OBJECT Physical, ULONG Kind, ACCESS_MASK Access IGNORED, PHANDLE Handle)
{
    SIM_ADAPTER *adapter = AdapterOf(Physical);
    if (adapter == NULL)
        return STATUS_INVALID_DEVICE_REQUEST;
    NTSTATUS status = STATUS_INVALID_PARAMETER;
    Kind &= PLUGPLAY_REGKEY_DEVICE | PLUGPLAY_REGKEY_DRIVER;
    if (Kind == PLUGPLAY_REGKEY_DEVICE || Kind == PLUGPLAY_REGKEY_DRIVER)
        status = SimOpenKeyBelow(Kind == PLUGPLAY_REGKEY_DEVICE ? adapter->DeviceKey : adapter->Key,
                                 &(UNICODE_STRING){0}, FALSE, NULL, Handle);
    SimDereferenceAdapter(adapter);
    return status;
}

static UNICODE_STRING PropertyOf(const SIM_ADAPTER *Adapter, DEVICE_REGISTRY_PROPERTY Property,
                                 WCHAR Storage[SIM_MAX_NAME])
{
    char path[SIM_MAX_NAME];
    switch (Property) {
    case DevicePropertyDeviceDescription:
    case DevicePropertyFriendlyName:
        return ReadText(Adapter, "DriverDesc", Storage);
    case DevicePropertyHardwareID:
        return ReadText(Adapter, "MatchingDeviceId", Storage);
    case DevicePropertyManufacturer:
        return ReadText(Adapter, "ProviderName", Storage);
    case DevicePropertyClassName:
        return SimWiden("Net", Storage);
    case DevicePropertyClassGuid:
        return SimWiden(NET_CLASS, Storage);
    case DevicePropertyEnumeratorName:
        return SimWiden("ROOT", Storage);
    case DevicePropertyDriverKeyName:
        (void)snprintf(path, sizeof(path), NET_CLASS "\\%04u", Adapter->Id);
        return SimWiden(path, Storage);
    default:
        return (UNICODE_STRING){0};
    }
}

NTSTATUS IoGetDeviceProperty(PDEVICE_OBJECT Physical, DEVICE_REGISTRY_PROPERTY Property, ULONG Room, PVOID Buffer,
                             PULONG Needed)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    *Needed = 0;
    if ((ULONG)Property > DevicePropertyContainerID)
        return STATUS_INVALID_PARAMETER_2;
    SIM_ADAPTER *adapter = AdapterOf(Physical);
    if (adapter == NULL)
        return STATUS_INVALID_DEVICE_REQUEST;
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING text = PropertyOf(adapter, Property, storage);
    SimDereferenceAdapter(adapter);
    if (text.Length == 0)
        return STATUS_OBJECT_NAME_NOT_FOUND;
    *Needed = text.Length + (ULONG)sizeof(WCHAR) * (Property == DevicePropertyHardwareID ? 2 : 1);
    if (Room < *Needed)
        return STATUS_BUFFER_TOO_SMALL;
    memcpy(memset(Buffer, 0, *Needed), text.Buffer, text.Length);
    return STATUS_SUCCESS;
}

NDIS_STATUS NdisMQueryAdapterInstanceName(PNDIS_STRING Name, NDIS_HANDLE Miniport)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING text = ReadText(SimAdapterFromHandle(Miniport, __func__), "DriverDesc", storage);
    *Name = (NDIS_STRING){.MaximumLength = text.Length + sizeof(WCHAR)};
    Name->Buffer = ExAllocatePoolWithTag(NonPagedPoolNx, Name->MaximumLength, NAME_TAG);
    if (Name->Buffer == NULL)
        return NDIS_STATUS_RESOURCES;
    RtlCopyUnicodeString(Name, &text);
    return NDIS_STATUS_SUCCESS;
}

/* How a miniport reaches its card. Without these, the driver would only be told that an import is missing. */
#define NEEDS_HARDWARE(Name)                                                                                           \
    void SimImport_##Name(void)                                                                                        \
    {                                                                                                                  \
        SimUnsupported("it needs hardware: it called " #Name);                                                         \
    }

NEEDS_HARDWARE(IoConnectInterruptEx)
NEEDS_HARDWARE(IoGetDmaAdapter)
NEEDS_HARDWARE(MmMapIoSpace)
NEEDS_HARDWARE(MmMapIoSpaceEx)
NEEDS_HARDWARE(NdisAllocateSharedMemory)
NEEDS_HARDWARE(NdisMAllocateSharedMemory)
NEEDS_HARDWARE(NdisMGetBusData)
NEEDS_HARDWARE(NdisMMapIoSpace)
NEEDS_HARDWARE(NdisMRegisterDmaChannel)
NEEDS_HARDWARE(NdisMRegisterInterruptEx)
NEEDS_HARDWARE(NdisMRegisterIoPortRange)
NEEDS_HARDWARE(NdisMRegisterScatterGatherDma)
NEEDS_HARDWARE(NdisMSetBusData)
