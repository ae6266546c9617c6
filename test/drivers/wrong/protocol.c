/* A protocol's mistakes. It binds to one adapter, and pends its bind and unbind whenever NDIS pends. */
#include <stdio.h>

#include "wrong.h"

static NDIS_HANDLE Protocol, Binding, BindContext, UnbindContext;
static KEVENT Answered;
static NDIS_STATUS Answer;
static BOOLEAN Asleep;

static NDIS_OID_REQUEST *NewRequest(void)
{
    static NDIS_OID_REQUEST request;
    request = (NDIS_OID_REQUEST){
        .Header = {NDIS_OBJECT_TYPE_OID_REQUEST, NDIS_OID_REQUEST_REVISION_2,
                   Mistake("sends a request with a short header") ? NDIS_SIZEOF_OID_REQUEST_REVISION_1
                                                                  : NDIS_SIZEOF_OID_REQUEST_REVISION_2},
        .RequestHandle = Mistake("leaves RequestHandle empty") ? NULL : Binding,
        .RequestType =
            Mistake("asks for statistics synchronously") ? NdisRequestQueryStatistics : NdisRequestQueryInformation,
        .RequestId = Mistake("gives a synchronous request an id") ? &request : NULL,
        .Timeout = Mistake("gives a synchronous request a timeout"),
        .DATA.Oid = OID_GEN_VENDOR_ID,
    };
    return &request;
}

NDIS_STATUS WrongSendRequest(ULONG Ioctl)
{
    if (Asleep && !Mistake("sends in low power"))
        return NDIS_STATUS_LOW_POWER_STATE;
    if (Ioctl >= WRONG_ECHO_FLOOD)
        return WrongFlood(Binding, Ioctl);
    NDIS_HANDLE handle = Mistake("sends with the driver's handle") ? Protocol : Binding;
    if (!Mistake("sends while it can be suspended"))
        KeEnterCriticalRegion();
    NDIS_STATUS status = Ioctl == WRONG_REGULAR  ? NdisOidRequest(handle, NewRequest())
                         : Ioctl == WRONG_DIRECT ? NdisDirectOidRequest(handle, NewRequest())
                                                 : NdisSynchronousOidRequest(handle, NewRequest());
    KeLeaveCriticalRegion();
    if (status != NDIS_STATUS_PENDING)
        return status;
    KeWaitForSingleObject(&Answered, Executive, KernelMode, FALSE, NULL);
    return Answer;
}

static void RequestComplete(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request, NDIS_STATUS Status)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Request);
    Answer = Status;
    KeSetEvent(&Answered, IO_NO_INCREMENT, FALSE);
}

static NDIS_STATUS Bind(NDIS_HANDLE DriverContext, NDIS_HANDLE Context, PNDIS_BIND_PARAMETERS Parameters)
{
    static UINT selected;
    static NDIS_MEDIUM medium = NdisMedium802_3;
    NDIS_STRING other = RTL_CONSTANT_STRING(L"\\DEVICE\\Other");
    NDIS_OPEN_PARAMETERS open = {
        .Header = {NDIS_OBJECT_TYPE_OPEN_PARAMETERS, NDIS_OPEN_PARAMETERS_REVISION_1,
                   NDIS_SIZEOF_OPEN_PARAMETERS_REVISION_1},
        .AdapterName = Mistake("opens another adapter") ? &other : Parameters->AdapterName,
        .MediumArray = &medium,
        .MediumArraySize = 1,
        .SelectedMediumIndex = &selected,
    };
    puts("bind");
    BindContext = Context;
    return Mistake("binds without opening") ? NDIS_STATUS_SUCCESS
                                            : NdisOpenAdapterEx(Protocol, DriverContext, &open, Context, &Binding);
}

static void OpenComplete(NDIS_HANDLE Context, NDIS_STATUS Status)
{
    UNREFERENCED_PARAMETER(Context);
    puts("open complete");
    NdisCompleteBindAdapterEx(BindContext, Status);
}

static NDIS_STATUS Unbind(NDIS_HANDLE Unbinding, NDIS_HANDLE Context)
{
    UNREFERENCED_PARAMETER(Context);
    puts("unbind");
    UnbindContext = Unbinding;
    WrongMiniportHolds = Mistake("closes with a request pending");
    if (WrongMiniportHolds)
        (void)NdisOidRequest(Binding, NewRequest());
    NDIS_STATUS status = Mistake("unbinds without closing") ? NDIS_STATUS_SUCCESS : NdisCloseAdapterEx(Binding);
    if (Mistake("sends after closing"))
        (void)NdisSynchronousOidRequest(Binding, NewRequest());
    return status;
}

static void CloseComplete(NDIS_HANDLE Context)
{
    UNREFERENCED_PARAMETER(Context);
    puts("close complete");
    NdisCompleteUnbindAdapterEx(UnbindContext);
}

static NDIS_STATUS NotifyPnP(NDIS_HANDLE Context, PNET_PNP_EVENT_NOTIFICATION Notification)
{
    UNREFERENCED_PARAMETER(Context);
    const NET_PNP_EVENT *event = &Notification->NetPnPEvent;
    printf("event %d\n", event->NetEvent);
    if (event->NetEvent == NetEventSetPower)
        Asleep = *(const NDIS_DEVICE_POWER_STATE *)event->Buffer != NdisDeviceStateD0;
    return Mistake("fails a PnP event") ? NDIS_STATUS_FAILURE : NDIS_STATUS_SUCCESS;
}

static void Receive(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port, ULONG Count, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Port);
    UNREFERENCED_PARAMETER(Count);
    if (NDIS_TEST_RECEIVE_CAN_PEND(Flags) || Mistake("returns frames that were only lent"))
        NdisReturnNetBufferLists(Binding, Lists, 0);
}

static void SendComplete(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(Lists);
    UNREFERENCED_PARAMETER(Flags);
}

static void Unload(PDRIVER_OBJECT Driver)
{
    puts("protocol unload");
    NdisDeregisterProtocolDriver(Protocol);
    WrongDeleteDevice(Driver);
}

NTSTATUS WrongProtocolEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
    NDIS_PROTOCOL_DRIVER_CHARACTERISTICS characteristics = {
        .Header = {NDIS_OBJECT_TYPE_PROTOCOL_DRIVER_CHARACTERISTICS, NDIS_PROTOCOL_DRIVER_CHARACTERISTICS_REVISION_2,
                   NDIS_SIZEOF_PROTOCOL_DRIVER_CHARACTERISTICS_REVISION_2},
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 80,
        .Name = RTL_CONSTANT_STRING(L"wrong"),
        .BindAdapterHandlerEx = Bind,
        .UnbindAdapterHandlerEx = Unbind,
        .OpenAdapterCompleteHandlerEx = OpenComplete,
        .CloseAdapterCompleteHandlerEx = CloseComplete,
        .NetPnPEventHandler = NotifyPnP,
        .OidRequestCompleteHandler = RequestComplete,
        .DirectOidRequestCompleteHandler = RequestComplete,
        .StatusHandlerEx = WrongContinueFlood,
        .ReceiveNetBufferListsHandler = Receive,
        .SendNetBufferListsCompleteHandler = Mistake("registers a protocol without a handler") ? NULL : SendComplete,
    };
    UNREFERENCED_PARAMETER(RegistryPath);
    KeInitializeEvent(&Answered, SynchronizationEvent, FALSE);
    Driver->DriverUnload = Unload;
    NTSTATUS status = WrongCreateDevice(Driver);
    return NT_SUCCESS(status) ? NdisRegisterProtocolDriver(NULL, &characteristics, &Protocol) : status;
}
