/* Checks that many of NDIS's functions make. */
#include "adapter.h"

void *SimCheckHandle(NDIS_HANDLE Handle, SIM_KIND Kind, const char *Function)
{
    if (Handle == NULL || *(const SIM_KIND *)Handle != Kind)
        SimStop("BadHandle", "%s was given a handle of the wrong kind, or a stale one", Function);
    return Handle;
}

SIM_ADAPTER *SimAdapterFromHandle(NDIS_HANDLE Handle, const char *Function)
{
    SIM_ADAPTER *adapter = SimCheckHandle(Handle, SIM_ADAPTER_KIND, Function);
    if (AtomicLoad(&adapter->Halted))
        SimStop("BadHandle", "%s was called after the adapter halted", Function);
    return adapter;
}

SIM_ADAPTER *SimAdapterFromBinding(NDIS_HANDLE Handle, const char *Function)
{
    SIM_BINDING *binding = SimCheckHandle(Handle, SIM_BINDING_KIND, Function);
    if (!AtomicLoad(&binding->Open))
        SimStop("BindingNotOpen", "%s was called before the open completed, or after the close", Function);
    return SIM_ADAPTER_OF(binding);
}

size_t SimCheckHeader(const NDIS_OBJECT_HEADER *Header, UCHAR Type, const USHORT *Sizes, const char *Function)
{
    USHORT first = *Sizes;
    for (int revision = 1; revision < Header->Revision && Sizes[1] != 0; revision++)
        Sizes++;
    if (Header->Type == Type && Header->Revision != 0 && Header->Size >= *Sizes)
        return *Sizes;
    SimViolation("BadObjectHeader", "%s was given type 0x%02X, revision %d, size %d, where type 0x%02X needs size %d",
                 SimCalledAs(Function), Header->Type, Header->Revision, Header->Size, Type, *Sizes);
    return Header->Size >= *Sizes ? *Sizes : first;
}

void SimBeginOperation(SIM_OPERATION *Operation)
{
    KeInitializeEvent(&Operation->Completed, NotificationEvent, FALSE);
    AtomicStore(&Operation->Open, TRUE);
}

void SimCompleteOperation(SIM_OPERATION *Operation, NDIS_STATUS Status, const char *Function)
{
    if (!AtomicExchange(&Operation->Open, FALSE)) {
        SimViolationBy(SIM_FOREIGN_MINIPORT, "StrayCompletion", "%s ended something that was not pending", Function);
        return;
    }
    Operation->Status = Status;
    KeSetEvent(&Operation->Completed, IO_NO_INCREMENT, FALSE);
}

NDIS_STATUS SimEndOperation(SIM_OPERATION *Operation, NDIS_STATUS Status)
{
    if (Status != NDIS_STATUS_PENDING)
        SimCompleteOperation(Operation, Status, "a handler's return");
    KeWaitForSingleObject(&Operation->Completed, Executive, KernelMode, FALSE, NULL);
    return Operation->Status;
}
