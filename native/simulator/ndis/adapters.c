/* The adapters that exist. */
#include <stdlib.h>

#include "adapter.h"

static SIM_LOCK Lock;       /* guards both */
static LIST_ENTRY Adapters; /* by id */
static ULONG LastId;

static GUID NewGuid(ULONG Id)
{
    return (GUID){Id, 0x5349, 0x4D00, {0x80, 0, 'N', 'D', 'I', 'S', 'O', 'I'}};
}

static BOOLEAN IsInUse(const GUID *Guid)
{
    SIM_FOR_EACH (entry, &Adapters) {
        if (RtlEqualMemory(&CONTAINING_RECORD(entry, SIM_ADAPTER, Link)->Guid, Guid, sizeof(*Guid)))
            return TRUE;
    }
    return FALSE;
}

NTSTATUS SimCreateAdapter(const SIM_ADD_ADAPTER *Description, const void *Owner, SIM_ADAPTER **Adapter)
{
    static const GUID none = {0};
    SIM_ADAPTER *adapter = calloc(1, sizeof(*adapter));
    if (adapter == NULL)
        return STATUS_INSUFFICIENT_RESOURCES;
    adapter->Kind = SIM_ADAPTER_KIND;
    adapter->Binding.Kind = SIM_BINDING_KIND;
    adapter->References = 2; /* the list's and the caller's */
    adapter->Owner = Owner;
    memcpy(adapter->Topology.GroupSizes, Description->GroupSizes, Description->GroupCount);
    memcpy(&adapter->Guid, Description->Guid, sizeof(GUID));
    InitializeListHead(&adapter->Waiting);
    InitializeListHead(&adapter->Direct);
    SimAcquireMutex(&adapter->Mutex);

    SimLock(&Lock);
    adapter->Id = ++LastId;
    if (RtlEqualMemory(&adapter->Guid, &none, sizeof(none)))
        adapter->Guid = NewGuid(adapter->Id);
    NTSTATUS status = IsInUse(&adapter->Guid) ? STATUS_OBJECT_NAME_COLLISION : SimInstallAdapter(adapter, Description);
    if (NT_SUCCESS(status))
        InsertTailList(&Adapters, &adapter->Link);
    SimUnlock(&Lock);
    if (!NT_SUCCESS(status)) {
        SimUninstallAdapter(adapter);
        free(adapter);
        return status;
    }
    *Adapter = adapter;
    return STATUS_SUCCESS;
}

SIM_ADAPTER *SimNextAdapter(ULONG Id)
{
    SIM_ADAPTER *found = NULL;
    SimLock(&Lock);
    SIM_FOR_EACH (entry, &Adapters) {
        SIM_ADAPTER *adapter = CONTAINING_RECORD(entry, SIM_ADAPTER, Link);
        if (adapter->Id >= Id) {
            AtomicAdd(&adapter->References, 1);
            found = adapter;
            break;
        }
    }
    SimUnlock(&Lock);
    return found;
}

SIM_ADAPTER *SimFindAdapter(ULONG Id)
{
    SIM_ADAPTER *adapter = SimNextAdapter(Id);
    if (adapter == NULL || adapter->Id == Id)
        return adapter;
    SimDereferenceAdapter(adapter);
    return NULL;
}

SIM_TOPOLOGY SimTopologyOf(ULONG Id)
{
    SIM_TOPOLOGY topology = {0};
    SIM_ADAPTER *adapter = SimFindAdapter(Id);
    if (adapter != NULL) {
        topology = adapter->Topology;
        SimDereferenceAdapter(adapter);
    }
    return topology;
}

void SimUnlistAdapter(SIM_ADAPTER *Adapter)
{
    SimLock(&Lock);
    RemoveEntryList(&Adapter->Link);
    SimUnlock(&Lock);
    SimDereferenceAdapter(Adapter);
}

void SimDereferenceAdapter(SIM_ADAPTER *Adapter)
{
    if (AtomicAdd(&Adapter->References, -1) == 1) {
        SimUninstallAdapter(Adapter);
        SimForgetDeclared(Adapter);
        SimPoison(Adapter, sizeof(*Adapter));
        free(Adapter);
    }
}
