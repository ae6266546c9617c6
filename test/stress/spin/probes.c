/* Watches the drivers from inside: at their own callbacks, and at the kernel functions that they call. */
#include "../../../driver/protocol/protocol.h"
#include "control_private.h"
#include "miniport.h"
#include "spin.h"

/* With few processors, threads would otherwise seldom be interrupted inside a driver. */
#define YIELD_ODDS 24

long Overlaps[ORIGIN_COUNT][OVERLAP_COUNT], Pending;

/* By the last byte of a virtual adapter's address, which no two have at once. */
static struct WATCH {
    int Running[OVERLAP_COUNT];
    int Synchronous[ORIGIN_COUNT];
    int Requests[ORIGIN_COUNT];
    int Draining, Drained;
} Watches[ADAPTER_COUNT + 1];

static __thread BOOLEAN InSynchronousHandler;

static struct WATCH *WatchOf(const ADAPTER *Adapter)
{
    return &Watches[Adapter->Mac[NDISOID_LAB_MAC_PREFIX_LENGTH]];
}

static void MaybeYield(void)
{
    if (SimThread.Frame.SpinLocks == 0 && Random(YIELD_ODDS) == 0)
        HostYield();
}

INTERCEPT(KIRQL, KeAcquireSpinLockRaiseToDpc)(PKSPIN_LOCK Lock)
{
    MaybeYield();
    return REAL(KeAcquireSpinLockRaiseToDpc)(Lock);
}

INTERCEPT(void, KeReleaseSpinLock)(PKSPIN_LOCK Lock, KIRQL Irql)
{
    REAL(KeReleaseSpinLock)(Lock, Irql);
    MaybeYield();
}

INTERCEPT(NTSTATUS, KeWaitForSingleObject)
(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE Mode, BOOLEAN Alertable, PLARGE_INTEGER Timeout)
{
    CHECK(!InSynchronousHandler);
    return REAL(KeWaitForSingleObject)(Object, Reason, Mode, Alertable, Timeout);
}

INTERCEPT(PVOID, ExAllocatePoolWithTag)(POOL_TYPE Type, SIZE_T Size, ULONG Tag)
{
    CHECK(!InSynchronousHandler);
    return REAL(ExAllocatePoolWithTag)(Type, Size, Tag);
}

/* Whichever of the two starts second counts the overlap. */
static void Enter(struct WATCH *Watch, OVERLAP Activity)
{
    for (ORIGIN origin = 0; origin < ORIGIN_COUNT; origin++)
        Count(&Overlaps[origin][Activity], Read(&Watch->Synchronous[origin]) != 0);
    Count(&Watch->Running[Activity], 1);
}

#define DURING(Watch, Activity, Statement)                                                                             \
    do {                                                                                                               \
        struct WATCH *watched = (Watch);                                                                               \
        Enter(watched, (Activity));                                                                                    \
        Statement;                                                                                                     \
        Count(&watched->Running[Activity], -1);                                                                        \
    } while (0)

static NDIS_STATUS ServeSynchronous(ADAPTER *Adapter, ORIGIN Origin, NDIS_OID_REQUEST *Request, CONTROL_SEND *Send)
{
    struct WATCH *watch = WatchOf(Adapter);
    CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL);
    for (OVERLAP other = 0; other < OVERLAP_COUNT; other++)
        Count(&Overlaps[Origin][other], Read(&watch->Running[other]) != 0);
    Count(&Overlaps[Origin][WITH_SYNCHRONOUS], Count(&watch->Synchronous[Origin], 1) != 0);
    InSynchronousHandler = TRUE;
    NDIS_STATUS status = Send(Adapter, NDISOID_PATH_SYNCHRONOUS, Request);
    InSynchronousHandler = FALSE;
    Count(&watch->Synchronous[Origin], -1);
    CHECK(status != NDIS_STATUS_PENDING && status != NDIS_STATUS_REQUEST_ABORTED);
    return status;
}

static OVERLAP PowerChange(const void *State)
{
    return *(const NDIS_DEVICE_POWER_STATE *)State == NdisDeviceStateD0 ? WITH_WAKE : WITH_SLEEP;
}

static NDIS_STATUS Serve(ADAPTER *Adapter, ORIGIN Origin, ULONG Path, NDIS_OID_REQUEST *Request, CONTROL_SEND *Send)
{
    struct WATCH *watch = WatchOf(Adapter);
    OVERLAP activity = Path == NDISOID_PATH_DIRECT ? WITH_DIRECT : WITH_REGULAR;
    NDIS_STATUS status;
    if (Request->DATA.Oid == OID_PNP_SET_POWER)
        activity = PowerChange(OidBufferOf(Request).Data);

    Count(&watch->Requests[Origin], 1);
    CHECK(!Read(Origin == FROM_NDIS ? &watch->Draining : &watch->Drained));
    if (Path == NDISOID_PATH_SYNCHRONOUS)
        status = ServeSynchronous(Adapter, Origin, Request, Send);
    else
        DURING(watch, activity, status = Send(Adapter, Path, Request));
    Count(&watch->Requests[Origin], -1);
    return status;
}

static NDIS_STATUS CountPending(NDIS_STATUS Status)
{
    Count(&Pending, Status == NDIS_STATUS_PENDING);
    return Status;
}

INTERCEPT(NDIS_STATUS, MiniportSendFromControl)(PVOID Context, ULONG Path, NDIS_OID_REQUEST *Request)
{
    return CountPending(Serve(Context, FROM_CONTROL, Path, Request, REAL(MiniportSendFromControl)));
}

INTERCEPT(NDIS_STATUS, ProtocolSendRequest)(PVOID Context, ULONG Path, NDIS_OID_REQUEST *Request)
{
    /* An unbind waits for its own requests, which never reach the control device. */
    BOOLEAN own = Request == &((BINDING *)Context)->Leaving.Request;
    NDIS_STATUS status = REAL(ProtocolSendRequest)(Context, Path, Request);
    return own ? status : CountPending(status);
}

INTERCEPT(void, ControlCompleteRequest)(NDIS_OID_REQUEST *Request, NDIS_STATUS Status)
{
    Count(&Pending, -1);
    REAL(ControlCompleteRequest)(Request, Status);
}

static CONTROL_SEND SendFromNdis;

INTERCEPT(NDIS_STATUS, MiniportOidRequest)(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    return Serve(Context, FROM_NDIS, NDISOID_PATH_REGULAR, Request, SendFromNdis);
}

INTERCEPT(NDIS_STATUS, MiniportDirectOidRequest)(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    return Serve(Context, FROM_NDIS, NDISOID_PATH_DIRECT, Request, SendFromNdis);
}

INTERCEPT(NDIS_STATUS, MiniportSynchronousOidRequest)(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    return Serve(Context, FROM_NDIS, NDISOID_PATH_SYNCHRONOUS, Request, SendFromNdis);
}

static NDIS_STATUS SendFromNdis(PVOID Context, ULONG Path, NDIS_OID_REQUEST *Request)
{
    static MINIPORT_OID_REQUEST *const handlers[] = {REAL(MiniportOidRequest), REAL(MiniportDirectOidRequest),
                                                     REAL(MiniportSynchronousOidRequest)};
    return handlers[Path](Context, Request);
}

INTERCEPT(NDIS_STATUS, MiniportPause)(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    NDIS_STATUS status;
    DURING(WatchOf(Context), WITH_PAUSE, status = REAL(MiniportPause)(Context, Parameters));
    return status;
}

INTERCEPT(NDIS_STATUS, MiniportRestart)(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    NDIS_STATUS status;
    DURING(WatchOf(Context), WITH_RESTART, status = REAL(MiniportRestart)(Context, Parameters));
    return status;
}

INTERCEPT(NDIS_STATUS, MiniportReset)(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    NDIS_STATUS status;
    DURING(WatchOf(Context), WITH_RESET, status = REAL(MiniportReset)(Context, AddressingReset));
    return status;
}

INTERCEPT(void, MiniportDevicePnPEventNotify)(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    DURING(WatchOf(Context), WITH_SURPRISE_REMOVAL, REAL(MiniportDevicePnPEventNotify)(Context, Event));
}

/* No request is counted for the foreign card, whose watch is the first. */
static struct WATCH *WatchOfBinding(const BINDING *Binding)
{
    return &Watches[Binding->IsVirtual ? Binding->Target->Adapter.Mac[NDISOID_LAB_MAC_PREFIX_LENGTH] : 0];
}

INTERCEPT(NDIS_STATUS, ProtocolUnbindAdapter)(NDIS_HANDLE Unbind, NDIS_HANDLE Context)
{
    NDIS_STATUS status;
    DURING(WatchOfBinding(Context), WITH_UNBIND, status = REAL(ProtocolUnbindAdapter)(Unbind, Context));
    return status;
}

INTERCEPT(NDIS_STATUS, ProtocolNetPnPEvent)(NDIS_HANDLE Context, PNET_PNP_EVENT_NOTIFICATION Notification)
{
    NDIS_STATUS status;
    if (Notification->NetPnPEvent.NetEvent != NetEventSetPower)
        return REAL(ProtocolNetPnPEvent)(Context, Notification);
    DURING(WatchOfBinding(Context), PowerChange(Notification->NetPnPEvent.Buffer),
           status = REAL(ProtocolNetPnPEvent)(Context, Notification));
    return status;
}

/* An adapter has no request until it has all but started, so this overlap is with any adapter's. */
INTERCEPT(NDIS_STATUS, MiniportInitialize)
(NDIS_HANDLE Handle, NDIS_HANDLE Driver, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    for (size_t i = 0; i < ARRAYSIZE(Watches); i++)
        Enter(&Watches[i], WITH_INITIALIZE);
    NDIS_STATUS status = REAL(MiniportInitialize)(Handle, Driver, Parameters);
    for (size_t i = 0; i < ARRAYSIZE(Watches); i++)
        Count(&Watches[i].Running[WITH_INITIALIZE], -1);
    return status;
}

INTERCEPT(NDIS_STATUS, DriverAddAdapter)(ADAPTER *Adapter)
{
    NDIS_STATUS status = REAL(DriverAddAdapter)(Adapter);
    Write(&WatchOf(Adapter)->Draining, FALSE);
    Write(&WatchOf(Adapter)->Drained, FALSE);
    return status;
}

/* NDIS has ended its own requests before a halt begins. The control device's go on until the miniport drains them. */
INTERCEPT(void, MiniportHalt)(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    struct WATCH *watch = WatchOf(Context);
    Write(&watch->Draining, TRUE);
    CHECK(Read(&watch->Requests[FROM_NDIS]) == 0);
    Enter(watch, WITH_HALT);
    REAL(MiniportHalt)(Context, Action);
}

/* The first thing that a halt gives up. */
INTERCEPT(void, DriverRemoveAdapter)(const ADAPTER *Adapter)
{
    struct WATCH *watch = WatchOf(Adapter);
    Write(&watch->Drained, TRUE);
    CHECK(Read(&watch->Requests[FROM_CONTROL]) == 0 && IsListEmpty(&Adapter->Delayed) &&
          Adapter->Indications.Count == 0);
    Count(&watch->Running[WITH_HALT], -1);
    REAL(DriverRemoveAdapter)(Adapter);
}
