/* The registry keys that installing an adapter creates. */
#include <stdio.h>

#include "adapter.h"

#define MACHINE "\\Registry\\Machine"
#define CONTROL_SET MACHINE "\\System\\CurrentControlSet"
#define NET_CLASS CONTROL_SET "\\Control\\Class\\{4d36e972-e325-11ce-bfc1-08002be10318}"
#define INSTANCE "ROOT\\NET\\%04u"

static SIM_KEY *CreateKey(SIM_KEY *Base, const char *Path)
{
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING path = SimWiden(Path, storage);
    return SimCreateKey(Base, &path);
}

static BOOLEAN SetNumber(SIM_KEY *Key, const char *Name, ULONG Number)
{
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING name = SimWiden(Name, storage);
    return SimSetValue(Key, &name, REG_DWORD, &Number, sizeof(Number));
}

static BOOLEAN SetText(SIM_KEY *Key, const char *Name, UNICODE_STRING Terminated)
{
    WCHAR storage[SIM_MAX_NAME];
    UNICODE_STRING name = SimWiden(Name, storage);
    return SimSetValue(Key, &name, REG_SZ, Terminated.Buffer, Terminated.Length + (ULONG)sizeof(WCHAR));
}

/* Gives the record at *Offset and moves past it, or gives NULL for one that is damaged. */
static const SIM_REGISTRY_VALUE *NextRecord(const SIM_ADD_ADAPTER *Description, ULONG *Offset)
{
    const SIM_REGISTRY_VALUE *record = (const SIM_REGISTRY_VALUE *)((const UCHAR *)(Description + 1) + *Offset);
    ULONG left = Description->RegistryLength - *Offset;
    if (left < sizeof(*record) || record->Root > SIM_ROOT_MACHINE ||
        ((record->KeyLength | record->NameLength) & ~(MAXUSHORT - 1u)) != 0)
        return NULL;
    ULONG64 size = ALIGN_UP_BY(sizeof(*record) + record->KeyLength + record->NameLength + record->DataLength, 4);
    *Offset += (ULONG)size;
    return size <= left ? record : NULL;
}

/* Writes the records whose root is not NULL. */
static NTSTATUS WriteRecords(const SIM_ADD_ADAPTER *Description, SIM_KEY *const Roots[SIM_ROOT_MACHINE + 1])
{
    for (ULONG offset = 0; offset < Description->RegistryLength;) {
        const SIM_REGISTRY_VALUE *record = NextRecord(Description, &offset);
        if (record == NULL)
            return STATUS_INVALID_PARAMETER;
        if (Roots[record->Root] == NULL)
            continue;
        UNICODE_STRING path = {.Length = (USHORT)record->KeyLength, .Buffer = (WCHAR *)(record + 1)};
        UNICODE_STRING name = {.Length = (USHORT)record->NameLength, .Buffer = path.Buffer + path.Length / 2};
        SIM_KEY *key = SimCreateKey(Roots[record->Root], &path);
        if (key == NULL || !SimSetValue(key, &name, record->Type, name.Buffer + name.Length / 2, record->DataLength))
            return STATUS_INSUFFICIENT_RESOURCES;
    }
    return STATUS_SUCCESS;
}

SIM_KEY *SimServiceKey(const char *Service)
{
    SIM_KEY *services = CreateKey(NULL, CONTROL_SET "\\Services");
    return services != NULL ? CreateKey(services, Service) : NULL;
}

NTSTATUS SimInstallService(const SIM_ADD_ADAPTER *Description)
{
    SimLockRegistry();
    SIM_KEY *roots[] = {
        [SIM_ROOT_SERVICE] = SimServiceKey(Description->Driver), [SIM_ROOT_MACHINE] = CreateKey(NULL, MACHINE)};
    NTSTATUS status =
        roots[SIM_ROOT_SERVICE] != NULL ? WriteRecords(Description, roots) : STATUS_INSUFFICIENT_RESOURCES;
    SimUnlockRegistry();
    return status;
}

static BOOLEAN CreateAdapterKeys(SIM_ADAPTER *Adapter, const SIM_ADD_ADAPTER *Description)
{
    char path[SIM_MAX_NAME];
    WCHAR text[SIM_MAX_NAME];
    (void)snprintf(path, sizeof(path), CONTROL_SET "\\Enum\\" INSTANCE "\\Device Parameters", (unsigned)Adapter->Id);
    Adapter->DeviceKey = SimReferenceKey(CreateKey(NULL, path));
    (void)snprintf(path, sizeof(path), NET_CLASS "\\%04u", (unsigned)Adapter->Id);
    SIM_KEY *key = Adapter->Key = SimReferenceKey(CreateKey(NULL, path));
    (void)snprintf(path, sizeof(path), INSTANCE, (unsigned)Adapter->Id);

    BOOLEAN done = key != NULL && Adapter->DeviceKey != NULL && SetNumber(key, "NetLuidIndex", Adapter->Id) &&
                   SetText(key, "NetCfgInstanceId", SimGuidName("", &Adapter->Guid, text)) &&
                   SetText(key, "DeviceInstanceID", SimWiden(path, text));
    for (ULONG i = 0; done && i < Description->SettingCount; i++)
        done = SetNumber(key, Description->Settings[i].Name, Description->Settings[i].Value);
    return done;
}

NTSTATUS SimInstallAdapter(SIM_ADAPTER *Adapter, const SIM_ADD_ADAPTER *Description)
{
    NTSTATUS status = STATUS_INSUFFICIENT_RESOURCES;
    SimLockRegistry();
    if (CreateAdapterKeys(Adapter, Description)) {
        SIM_KEY *roots[SIM_ROOT_MACHINE + 1] = {
            [SIM_ROOT_DRIVER] = Adapter->Key, [SIM_ROOT_DEVICE] = Adapter->DeviceKey};
        status = WriteRecords(Description, roots);
    }
    SimUnlockRegistry();
    return status;
}

void SimUninstallAdapter(SIM_ADAPTER *Adapter)
{
    SimLockRegistry();
    if (Adapter->Key != NULL) {
        SimDeleteKey(Adapter->Key);
        SimDereferenceKey(Adapter->Key);
    }
    if (Adapter->DeviceKey != NULL) {
        if (!Adapter->DeviceKey->Deleted)
            SimDeleteKey(Adapter->DeviceKey->Parent);
        SimDereferenceKey(Adapter->DeviceKey);
    }
    SimUnlockRegistry();
}
