/* Registering drivers. */
#include "adapter.h"

#define NDIS_MAJOR_VERSION 6
#define SYNCHRONOUS_MINOR_VERSION 80
#define NEWEST_MINOR_VERSION 89

static SIM_LOCK Lock; /* guards both */
static LIST_ENTRY Miniports;
static SIM_PROTOCOL *Protocol;

SIM_MINIPORT *SimFindMiniport(const char *Service)
{
    SIM_MINIPORT *found = NULL;
    SimLock(&Lock);
    SIM_FOR_EACH (entry, &Miniports) {
        SIM_MINIPORT *miniport = CONTAINING_RECORD(entry, SIM_MINIPORT, Link);
        if (SimSameName(miniport->Service, Service))
            found = miniport;
    }
    SimUnlock(&Lock);
    return found;
}

SIM_PROTOCOL *SimRegisteredProtocol(void)
{
    SimLock(&Lock);
    SIM_PROTOCOL *protocol = Protocol;
    SimUnlock(&Lock);
    return protocol;
}

/* Returns FALSE if it lacks a handler that no adapter can do without. */
static BOOLEAN CheckMiniport(const NDIS_MINIPORT_DRIVER_CHARACTERISTICS *Driver)
{
    BOOLEAN usable = Driver->InitializeHandlerEx && Driver->HaltHandlerEx && Driver->PauseHandler &&
                     Driver->RestartHandler && Driver->OidRequestHandler && Driver->SendNetBufferListsHandler &&
                     Driver->ReturnNetBufferListsHandler;
    if (Driver->Flags & NDIS_INTERMEDIATE_DRIVER)
        SimUnsupported("it is an intermediate driver, which needs an adapter below it");
    if (!usable || !Driver->UnloadHandler || !Driver->CancelOidRequestHandler || !Driver->CancelSendHandler ||
        !Driver->DevicePnPEventNotifyHandler || !Driver->ShutdownHandlerEx ||
        (Driver->CheckForHangHandlerEx && !Driver->ResetHandlerEx) ||
        !Driver->DirectOidRequestHandler != !Driver->CancelDirectOidRequestHandler)
        SimViolation("BadCharacteristics", "a miniport lacks a handler that it must have");
    if (Driver->SynchronousOidRequestHandler && Driver->MinorNdisVersion < SYNCHRONOUS_MINOR_VERSION)
        SimViolation("BadCharacteristics", "the synchronous handler needs NDIS 6.80");
    return usable;
}

static NDIS_STATUS SetOptions(SET_OPTIONS *Handler, NDIS_HANDLE Driver, NDIS_HANDLE Context)
{
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;
    if (Handler != NULL)
        SIM_CALL("the SetOptions handler", status = Handler(Driver, Context));
    return status;
}

NDIS_STATUS NdisSetOptionalHandlers(NDIS_HANDLE Driver, PNDIS_DRIVER_OPTIONAL_HANDLERS Handlers)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_MINIPORT *miniport = SimCheckHandle(Driver, SIM_MINIPORT_KIND, __func__);
    if (SimShouldFail())
        return NDIS_STATUS_RESOURCES;
    switch (Handlers->Header.Type) {
    case NDIS_OBJECT_TYPE_MINIPORT_PNP_CHARACTERISTICS:
        memcpy(&miniport->PnP, Handlers,
               SIM_CHECK_HEADER(Handlers, NDIS_OBJECT_TYPE_MINIPORT_PNP_CHARACTERISTICS,
                                NDIS_SIZEOF_MINIPORT_PNP_CHARACTERISTICS_REVISION_1));
        return NDIS_STATUS_SUCCESS;
    case NDIS_OBJECT_TYPE_CO_MINIPORT_CHARACTERISTICS:
        SimUnsupported("it is a connection-oriented miniport");
    /* An adapter here is never idle, and nothing asks for RDMA, a chimney or shared memory. */
    case NDIS_OBJECT_TYPE_MINIPORT_SS_CHARACTERISTICS:
    case NDIS_OBJECT_TYPE_NDK_PROVIDER_CHARACTERISTICS:
    case NDIS_OBJECT_TYPE_PROVIDER_CHIMNEY_OFFLOAD_CHARACTERISTICS:
    case NDIS_OBJECT_TYPE_PROVIDER_CHIMNEY_OFFLOAD_GENERIC_CHARACTERISTICS:
    case NDIS_OBJECT_TYPE_SHARED_MEMORY_PROVIDER_CHARACTERISTICS:
        return NDIS_STATUS_SUCCESS;
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
}

static UNICODE_STRING LastComponent(UNICODE_STRING Path)
{
    USHORT end = Path.Length / sizeof(WCHAR), start = end;
    while (start > 0 && Path.Buffer[start - 1] != '\\')
        start--;
    USHORT length = (USHORT)((end - start) * sizeof(WCHAR));
    return (UNICODE_STRING){length, length, Path.Buffer + start};
}

NDIS_STATUS NdisMRegisterMiniportDriver(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath, NDIS_HANDLE Context,
                                        PNDIS_MINIPORT_DRIVER_CHARACTERISTICS Characteristics, PNDIS_HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    size_t size = SIM_CHECK_HEADER(Characteristics, NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS,
                                   NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_1,
                                   NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_2,
                                   NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_3);
    if (Characteristics->MajorNdisVersion != NDIS_MAJOR_VERSION ||
        Characteristics->MinorNdisVersion > NEWEST_MINOR_VERSION)
        return NDIS_STATUS_BAD_VERSION;
    SIM_MINIPORT *miniport = SimAllocateObject(sizeof(*miniport), "miniport registration");
    if (miniport == NULL)
        return NDIS_STATUS_RESOURCES;
    *miniport = (SIM_MINIPORT){.Kind = SIM_MINIPORT_KIND, .DriverObject = DriverObject, .Context = Context};
    memcpy(&miniport->Handlers, Characteristics, size);
    NDIS_STATUS status = CheckMiniport(&miniport->Handlers)
                             ? SetOptions(miniport->Handlers.SetOptionsHandler, miniport, Context)
                             : NDIS_STATUS_BAD_CHARACTERISTICS;
    if (status != NDIS_STATUS_SUCCESS) {
        SimFreeObject(miniport);
        return status;
    }
    UNICODE_STRING service = LastComponent(*RegistryPath);
    SimNarrow(&service, miniport->Service);
    DriverObject->DriverUnload = miniport->Handlers.UnloadHandler;

    *Handle = miniport;
    SimLock(&Lock);
    InsertTailList(SimList(&Miniports), &miniport->Link);
    SimUnlock(&Lock);
    return NDIS_STATUS_SUCCESS;
}

void NdisMDeregisterMiniportDriver(NDIS_HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_MINIPORT *miniport = SimCheckHandle(Handle, SIM_MINIPORT_KIND, __func__);
    if (AtomicLoad(&miniport->Adapters) != 0)
        SimStop("EarlyUnload", "a miniport deregistered while it had an adapter");
    SimLock(&Lock);
    RemoveEntryList(&miniport->Link);
    SimUnlock(&Lock);
    SimFreeObject(miniport);
}

static void CheckProtocol(const NDIS_PROTOCOL_DRIVER_CHARACTERISTICS *Driver)
{
    if (!Driver->BindAdapterHandlerEx || !Driver->UnbindAdapterHandlerEx || !Driver->OpenAdapterCompleteHandlerEx ||
        !Driver->CloseAdapterCompleteHandlerEx || !Driver->NetPnPEventHandler || !Driver->OidRequestCompleteHandler ||
        !Driver->ReceiveNetBufferListsHandler || !Driver->SendNetBufferListsCompleteHandler || Driver->Name.Length == 0)
        SimStop("BadCharacteristics", "a protocol lacks its name, or a handler that it must have");
}

NDIS_STATUS NdisRegisterProtocolDriver(NDIS_HANDLE Context, PNDIS_PROTOCOL_DRIVER_CHARACTERISTICS Characteristics,
                                       PNDIS_HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (SimThread.Foreign)
        SimUnsupported("it registers a protocol, and only miniports are run");
    SIM_CHECK_HEADER(Characteristics, NDIS_OBJECT_TYPE_PROTOCOL_DRIVER_CHARACTERISTICS,
                     NDIS_SIZEOF_PROTOCOL_DRIVER_CHARACTERISTICS_REVISION_1,
                     NDIS_SIZEOF_PROTOCOL_DRIVER_CHARACTERISTICS_REVISION_2);
    if (Characteristics->MajorNdisVersion != NDIS_MAJOR_VERSION ||
        Characteristics->MinorNdisVersion > NEWEST_MINOR_VERSION)
        return NDIS_STATUS_BAD_VERSION;
    SIM_PROTOCOL *protocol = SimAllocateObject(sizeof(*protocol), "protocol registration");
    if (protocol == NULL)
        return NDIS_STATUS_RESOURCES;
    *protocol = (SIM_PROTOCOL){.Kind = SIM_PROTOCOL_KIND, .Context = Context};
    memcpy(&protocol->Handlers, Characteristics, min(Characteristics->Header.Size, sizeof(protocol->Handlers)));
    CheckProtocol(&protocol->Handlers);

    *Handle = protocol;
    SimLock(&Lock);
    Protocol = protocol;
    SimUnlock(&Lock);
    return NDIS_STATUS_SUCCESS;
}

void NdisDeregisterProtocolDriver(NDIS_HANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_PROTOCOL *protocol = SimCheckHandle(Handle, SIM_PROTOCOL_KIND, __func__);
    SimLock(&Lock);
    Protocol = NULL;
    SimUnlock(&Lock);

    ULONG next = 0;
    for (SIM_ADAPTER *adapter; (adapter = SimNextAdapter(next)) != NULL; SimDereferenceAdapter(adapter)) {
        next = adapter->Id + 1;
        SimAcquireMutex(&adapter->Mutex);
        if (adapter->Binding.Protocol == protocol)
            SimUnbind(adapter);
        SimReleaseMutex(&adapter->Mutex);
    }
    SimFreeObject(protocol);
}
