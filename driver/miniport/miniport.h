/*
 * ndisoidmp.sys: a KMDF and NDIS 6.80 virtual Ethernet adapter that exists to answer OIDs. Nothing in it is pageable.
 *
 * One spin lock guards an adapter. Every OID is served under it, so each sees one state from start to end, whatever
 * runs beside it. No completion or indication is made with the lock held.
 */
#pragma once

#include "control.h"

#include <wdf.h>
#include <wdfminiport.h>

#include "ndisoid_lab.h"
#include "ndisoid_rss.h"
#include "oid_buffer.h"
#include "rss.h"

#define MAC_LENGTH 6
#define ETHERNET_HEADER_LENGTH 14
#define ADAPTER_MTU 1500
#define ADAPTER_MAX_FRAME (ADAPTER_MTU + ETHERNET_HEADER_LENGTH)
#define ADAPTER_MAX_SPEED 10000000000ULL
#define ADAPTER_MAX_MULTICAST 32
#define ADAPTER_MAX_OIDS 96
#define ADAPTER_MAC_OPTIONS                                                                                            \
    (NDIS_MAC_OPTION_COPY_LOOKAHEAD_DATA | NDIS_MAC_OPTION_TRANSFERS_NOT_PEND | NDIS_MAC_OPTION_NO_LOOPBACK |          \
     NDIS_MAC_OPTION_8021P_PRIORITY)
#define ADAPTER_PACKET_FILTERS                                                                                         \
    (NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_MULTICAST | NDIS_PACKET_TYPE_ALL_MULTICAST |                         \
     NDIS_PACKET_TYPE_BROADCAST | NDIS_PACKET_TYPE_PROMISCUOUS)
#define ADAPTER_AUTO_NEGOTIATION                                                                                       \
    (NDIS_LINK_STATE_XMIT_LINK_SPEED_AUTO_NEGOTIATED | NDIS_LINK_STATE_RCV_LINK_SPEED_AUTO_NEGOTIATED |                \
     NDIS_LINK_STATE_DUPLEX_AUTO_NEGOTIATED | NDIS_LINK_STATE_PAUSE_FUNCTIONS_AUTO_NEGOTIATED)

typedef struct FAULT {
    NDISOID_LAB_FAULT Spec;
    BOOLEAN Unsafe;
    UCHAR Data[NDISOID_LAB_MAX_FAULT_DATA];
} FAULT;

/* A request that has pended. Whoever takes it from the adapter's list, under the lock, completes it. */
typedef struct DELAYED {
    LIST_ENTRY Link;
    NDIS_OID_REQUEST *Request;
    ULONG Path;
    NDIS_STATUS Status;
    ULONG64 Due;
    /* For an intercepted request, which has not been served; otherwise zero. */
    ULONG Owner;
    ULONG Ticket;
} DELAYED;

typedef struct INTERCEPTION {
    ULONG Owner; /* a handle of the control device, or zero for a free place */
    NDIS_OID Oid;
    ULONG TimeoutMs;
    PVOID RequestId; /* of the set that made it */
} INTERCEPTION;

/* What the owner of an interception is to be told, once the lock is released. */
typedef struct NOTICE NOTICE;

/* An indication waits here for the DPC, as the synchronous handler may not allocate. */
typedef struct WAITING_INDICATION {
    NDIS_STATUS Status;
    NDIS_HANDLE Destination;
    PVOID RequestId;
    NDIS_PORT_NUMBER Port;
    ULONG Length;
    DECLSPEC_ALIGN(8) UCHAR Data[NDISOID_LAB_MAX_DEFERRED_DATA];
} WAITING_INDICATION;

typedef struct ADAPTER {
    /* Constant once the adapter has started. */
    NDIS_HANDLE Handle;
    WDFDEVICE WdfDevice;
    CONTROL_TARGET *Target; /* also the RequestHandle of the control device's requests */
    NDIS_HANDLE DelayTimer;
    KDPC IndicationDpc;
    UCHAR Mac[MAC_LENGTH];
    BOOLEAN HasRss;
    ULONG OidCount;
    NDIS_OID Oids[ADAPTER_MAX_OIDS];

    KSPIN_LOCK Lock; /* guards the rest */
    BOOLEAN Running;
    BOOLEAN Resetting;
    BOOLEAN Asleep;
    BOOLEAN Removed;
    ULONG Resets;
    ULONG64 Requests[NDISOID_PATH_SYNCHRONOUS + 1];
    ULONG64 Register;

    NDIS_LINK_STATE Link;
    NDIS_MEDIA_CONNECT_STATE ConnectStateAwake; /* what the link returns to after sleep */
    NDIS_INTERRUPT_MODERATION InterruptModeration;
    ULONG PacketFilter;
    ULONG Lookahead;
    ULONG MulticastLength;
    UCHAR Multicast[ADAPTER_MAX_MULTICAST * MAC_LENGTH];
    NDIS_STATISTICS_INFO Statistics;
    RSS_STATE Rss;

    LIST_ENTRY Delayed; /* earliest first */
    ULONG FaultCount;
    FAULT Faults[NDISOID_LAB_MAX_FAULTS];
    ULONG LastTicket;
    INTERCEPTION Interceptions[NDISOID_LAB_MAX_INTERCEPTS];

    struct {
        BOOLEAN Busy; /* one DPC indicates at a time, and reads the first that waits without the lock */
        BOOLEAN LinkChanged;
        ULONG Streak; /* indications since a DPC last found none left */
        ULONG First;
        ULONG Count;
        WAITING_INDICATION Waiting[NDISOID_LAB_MAX_WAITING_INDICATIONS];
    } Indications;
} ADAPTER;

/* One request, as a handler sees it. */
typedef struct OID_CALL {
    const NDIS_OID_REQUEST *Request;
    OID_BUFFER Buffer;
    PVOID RequestId; /* what an indication that answers it must repeat */
    ULONG Path;
    KIRQL Irql;        /* at which the request arrived */
    ULONG Argument;    /* from the OID's row of the table */
    LIST_ENTRY *Ended; /* takes other requests that the handler ends, to be completed once the lock is released */
} OID_CALL;

/* Any IRQL. */
static inline BOOLEAN IsFromControl(_In_ const ADAPTER *Adapter, _In_ const NDIS_OID_REQUEST *Request)
{
    return Request->RequestHandle == Adapter->Target;
}

/* Never waits, allocates or pends, and takes microseconds at most. */
typedef _IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
NDIS_STATUS
OID_HANDLER(_Inout_ ADAPTER *Adapter, _Inout_ OID_CALL *Call);

/* driver.c */

/* Gives the adapter an address of its own. The first adapter brings the control device with it. */
_IRQL_requires_(PASSIVE_LEVEL)
NDIS_STATUS DriverAddAdapter(_Inout_ ADAPTER *Adapter);

_IRQL_requires_(PASSIVE_LEVEL)
VOID DriverRemoveAdapter(_In_ const ADAPTER *Adapter);

/* Any IRQL. */
CONTROL_DEVICE *DriverControlDevice(VOID);

/* adapter.c */

MINIPORT_INITIALIZE MiniportInitialize;
MINIPORT_HALT MiniportHalt;

/* attributes.c: all at PASSIVE_LEVEL, before any request can arrive. */

VOID AdapterSetDefaults(_Inout_ ADAPTER *Adapter);
NDIS_STATUS AdapterSetRegistrationAttributes(_In_ ADAPTER *Adapter);
NDIS_STATUS AdapterSetGeneralAttributes(_In_ ADAPTER *Adapter);

/* lifecycle.c */

MINIPORT_PAUSE MiniportPause;
MINIPORT_RESTART MiniportRestart;
MINIPORT_RESET MiniportReset;
MINIPORT_DEVICE_PNP_EVENT_NOTIFY MiniportDevicePnPEventNotify;
MINIPORT_SHUTDOWN MiniportShutdown;
OID_HANDLER QueryPower, SetPower;

/* One of NDISOID_LAB_PAUSED and its like. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
ULONG AdapterState(_In_ const ADAPTER *Adapter);

/* send.c */

MINIPORT_SEND_NET_BUFFER_LISTS MiniportSendNetBufferLists;
MINIPORT_RETURN_NET_BUFFER_LISTS MiniportReturnNetBufferLists;
MINIPORT_CANCEL_SEND MiniportCancelSend;

/* request.c */

MINIPORT_OID_REQUEST MiniportOidRequest;
MINIPORT_CANCEL_OID_REQUEST MiniportCancelOidRequest;
MINIPORT_DIRECT_OID_REQUEST MiniportDirectOidRequest;
MINIPORT_CANCEL_DIRECT_OID_REQUEST MiniportCancelDirectOidRequest;
MINIPORT_SYNCHRONOUS_OID_REQUEST MiniportSynchronousOidRequest;
CONTROL_SEND MiniportSendFromControl;
CONTROL_CANCEL MiniportCancelFromControl;

/* Writes what a call has found into its request. Any IRQL. */
VOID RequestStoreAnswer(_Inout_ NDIS_OID_REQUEST *Request, _In_ const OID_BUFFER *Buffer, _In_ NDIS_STATUS Status);

/* oid_table.c */

_IRQL_requires_(PASSIVE_LEVEL)
VOID OidListSupported(_Inout_ ADAPTER *Adapter);

/* The OID that a request is served as, faults included: two have a second number that passes NDIS by. Any IRQL. */
static inline NDIS_OID OidServedAs(_In_ const NDIS_OID_REQUEST *Request)
{
    NDIS_OID Oid = Request->DATA.Oid;

    if (Request->RequestType != NdisRequestQueryInformation && Request->RequestType != NdisRequestQueryStatistics)
        return Oid;
    if (Oid == OID_NDISOID_RSS_TABLE)
        return OID_GEN_RECEIVE_SCALE_PARAMETERS;
    return Oid == OID_NDISOID_RSS_PARAMETERS ? OID_GEN_RECEIVE_SCALE_PARAMETERS_V2 : Oid;
}

OID_HANDLER OidDispatch;

/* oid_general.c */

OID_HANDLER QueryConstant, QueryDriverVersion, QuerySupportedList, QueryVendorDescription, QueryAddress;
OID_HANDLER QueryPacketFilter, SetPacketFilter, QueryLookahead, SetLookahead, QueryMulticastList, SetMulticastList;
OID_HANDLER QueryInterruptModeration, SetInterruptModeration;
OID_HANDLER QueryStatistics, QueryCounter, QueryFramesSent;

/* oid_link.c */

OID_HANDLER QueryLinkState, QueryLinkSpeed, QueryLinkSpeedEx, QueryMaxLinkSpeed, QueryDuplex, SetLinkParameters;
OID_HANDLER QueryConnectStatus, QueryConnectState;

/* oid_rss.c */

OID_HANDLER QueryRssCapabilities, QueryRssTable, QueryRssParameters, SetRssParameters, MoveRssEntries;

/* oid_lab.c */

OID_HANDLER LabEcho, LabQueryRegister, LabSetRegister, LabQueryState, LabDeferredEcho;

/* fault.c */

/* Argument is TRUE where a fault may break NDIS's rules. */
OID_HANDLER LabInject;

/* Serves the request as OidDispatch does, unless its OID has a fault. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
NDIS_STATUS FaultDispatch(_Inout_ ADAPTER *Adapter, _Inout_ OID_CALL *Call, _Out_ ULONG *DelayMs);

/* Whether a program may stand in for the adapter on this OID. Any IRQL. */
BOOLEAN FaultCanTouch(_In_ NDIS_OID Oid);

/* Judges a fault, with the statuses of OID_LAB_INJECT. */
_IRQL_requires_(DISPATCH_LEVEL)
NDIS_STATUS FaultCheck(_In_ const NDISOID_LAB_FAULT *Spec, _In_ UCHAR *Data, _In_ BOOLEAN Unsafe);

/* Serves the request under a fault that has passed FaultCheck. Its delay is the caller's business. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
NDIS_STATUS FaultApply(_Inout_ ADAPTER *Adapter, _Inout_ OID_CALL *Call, _In_ const NDISOID_LAB_FAULT *Spec,
                       _In_ UCHAR *Data, _In_ BOOLEAN Unsafe);

/* intercept.c */

OID_HANDLER LabIntercept, LabAnswer;
CONTROL_CLOSED InterceptForgetHandle;

/* The interception of an OID, or NULL. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
INTERCEPTION *InterceptFind(_In_ ADAPTER *Adapter, _In_ NDIS_OID Oid);

/* Pends the request and returns a notice for InterceptAnnounce, or NULL when memory is short. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
NOTICE *InterceptHold(_Inout_ ADAPTER *Adapter, _In_ const INTERCEPTION *Interception, _In_ NDIS_OID_REQUEST *Request,
                      _In_ ULONG Path);

/* Without the lock. Frees the notice. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID InterceptAnnounce(_In_ NOTICE *Notice);

/* delay.c */

NDIS_TIMER_FUNCTION DelayTimerFired;

/* Pends a request, which ends with Status after the delay. Returns NULL, and does nothing, when memory is short. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
DELAYED *DelayCompletion(_Inout_ ADAPTER *Adapter, _In_ NDIS_OID_REQUEST *Request, _In_ ULONG Path,
                         _In_ NDIS_STATUS Status, _In_ ULONG DelayMs);

/* Moves a request from the adapter's list to Ended, with the adapter's lock held. */
_IRQL_requires_(DISPATCH_LEVEL)
VOID DelayEnd(_Inout_ DELAYED *Delayed, _In_ NDIS_STATUS Status, _Inout_ LIST_ENTRY *Ended);

/* Without the lock. Each request goes back to its sender, on the path that it came by. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID DelayCompleteAll(_In_ const ADAPTER *Adapter, _Inout_ LIST_ENTRY *Ended);

/* NDIS and the control device number their requests apart, so the id alone does not name one. Takes the lock. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID DelayCancel(_Inout_ ADAPTER *Adapter, _In_ BOOLEAN FromControl, _In_ ULONG Path, _In_ PVOID RequestId);

/* Ends every delayed request with Status, and stops the timer. Takes the lock. */
_IRQL_requires_max_(DISPATCH_LEVEL)
VOID DelayFlush(_Inout_ ADAPTER *Adapter, _In_ NDIS_STATUS Status);

/* indicate.c */

KDEFERRED_ROUTINE IndicatePending;

/* Queues an indication for everybody, which the caller may still address. NULL if it must be refused for now. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
WAITING_INDICATION *IndicationsAdd(_Inout_ ADAPTER *Adapter, _In_ NDIS_STATUS Status, _In_ const UCHAR *Data,
                                   _In_ ULONG Length);

/* Has the link's state indicated, as it is by then. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
VOID IndicationsAddLink(_Inout_ ADAPTER *Adapter);

/* Whether a request that causes an indication must be refused for now, so that the DPC can end. */
_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Adapter->Lock)
BOOLEAN IndicationsAreFlooded(_In_ const ADAPTER *Adapter);

/* raise.c */

OID_HANDLER LabIndicate;
