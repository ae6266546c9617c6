/* The simulator's NDIS. An adapter has one binding to a protocol driver, and can be told to imagine a second. */
#pragma once

#include "../kernel/registry.h"
#include "rss.h"

/* Every handle points to one of these. */
typedef enum SIM_KIND {
    SIM_MINIPORT_KIND = 0x4B6D6953,
    SIM_PROTOCOL_KIND,
    SIM_ADAPTER_KIND,
    SIM_BINDING_KIND
} SIM_KIND;

typedef struct SIM_MINIPORT {
    SIM_KIND Kind;
    LIST_ENTRY Link;
    char Service[SIM_MAX_NAME];
    PDRIVER_OBJECT DriverObject;
    NDIS_HANDLE Context;
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS Handlers;
    NDIS_MINIPORT_PNP_CHARACTERISTICS PnP;
    volatile int Adapters;
} SIM_MINIPORT;

typedef struct SIM_PROTOCOL {
    SIM_KIND Kind;
    NDIS_HANDLE Context;
    NDIS_PROTOCOL_DRIVER_CHARACTERISTICS Handlers;
} SIM_PROTOCOL;

/* A call into a driver that the driver may pend. */
typedef struct SIM_OPERATION {
    volatile int Open;
    NDIS_STATUS Status;
    KEVENT Completed;
} SIM_OPERATION;

#define SIM_MAX_MULTICAST 256

/* What each binding sets for itself, and NDIS merges for the miniport. */
typedef struct SIM_FILTER {
    ULONG Packets;
    ULONG Lookahead;
    ULONG MulticastCount;
    UCHAR Multicast[SIM_MAX_MULTICAST][ETH_LENGTH_OF_ADDRESS];
} SIM_FILTER;

typedef struct SIM_BINDING {
    SIM_KIND Kind;
    SIM_PROTOCOL *Protocol; /* NULL while unbound */
    NDIS_HANDLE Context;
    SIM_OPERATION Binding, Unbinding;
    SIM_WORK_QUEUE Completer; /* of a pended open or close */
    SIM_WORK Opening, Closing;
    SIM_FILTER Filter; /* belongs to the active regular request */

    volatile int Open;      /* the handle is valid */
    volatile int Requests;  /* that the protocol has not had back */
    volatile int Callbacks; /* under way, or owed */
} SIM_BINDING;

/* The answers that this adapter's NDIS gives to the open points of machine_wire.h. */
typedef struct SIM_READING {
    ULONG RssQuery, RssStatistics, RssMoves, RssUnset, Synchronous, Direct, Queries, LinkStates;
} SIM_READING;

#define SIM_MAX_PORTS 32

typedef struct SIM_PORT {
    BOOLEAN Allocated, Active;
    NDIS_PORT_CHARACTERISTICS Characteristics;
} SIM_PORT;

#define SIM_DECLARED_COUNT 30

/* The bytes follow it. */
typedef struct SIM_DECLARED {
    UINT Length;
} SIM_DECLARED;

typedef struct SIM_ADAPTER {
    SIM_KIND Kind;
    LIST_ENTRY Link;
    volatile int References;
    ULONG Id; /* and interface index */
    const void *Owner;
    GUID Guid;
    SIM_TOPOLOGY Topology;
    SIM_KEY *Key, *DeviceKey;
    DEVICE_OBJECT PhysicalDevice, FunctionalDevice;

    /* Fixed once the miniport has initialized. */
    SIM_MINIPORT *Miniport;
    NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES Registration;
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES General;
    NDIS_RECEIVE_SCALE_CAPABILITIES RssCapabilities;
    PNDIS_OID OperationalOids; /* the supported ones that are no statistics */
    ULONG OperationalOidCount;
    NDIS_HANDLE AddDeviceContext;
    SIM_READING Reading;
    SIM_FILTER StackFilter;

    SIM_MUTEX Mutex; /* held through each change of state */
    BOOLEAN Initializing;
    BOOLEAN Running;
    BOOLEAN RestartOnWake;
    BOOLEAN ShutDown;
    BOOLEAN AddressingReset; /* passes with the completion of Resetting */
    SIM_OPERATION Pausing, Restarting, Resetting;
    SIM_BINDING Binding;

    /* Written under Mutex, read anywhere. */
    volatile int Asleep, Removed, InReset, Halted;
    /* Regular and direct requests, and cancellations, that may still touch the adapter. */
    volatile int Busy;
    volatile int Stopped, NdisAnswers;

    SIM_LOCK Lock; /* guards the rest */
    NDIS_LINK_STATE LinkState;
    SIM_RSS Rss;
    SIM_REPORT Report;
    SIM_DECLARED *Declared[SIM_DECLARED_COUNT];
    SIM_PORT Ports[SIM_MAX_PORTS];
    LIST_ENTRY Waiting;
    struct SIM_REQUEST *Active;
    LIST_ENTRY Direct;
    SIM_WORK_QUEUE Worker;
} SIM_ADAPTER;

#define SIM_ADAPTER_OF(Handle) CONTAINING_RECORD(Handle, SIM_ADAPTER, Binding)

/* Whether what a miniport has returned is a foreign driver's doing. */
#define SIM_FOREIGN_MINIPORT (SimBinaryHost != NULL)

static inline BOOLEAN SimIsQuery(const NDIS_OID_REQUEST *Request)
{
    return Request->RequestType == NdisRequestQueryInformation || Request->RequestType == NdisRequestQueryStatistics;
}

/* Result is `status =`, or empty. */
#define SIM_CALL_MINIPORT(Adapter, Result, Handler, ...)                                                               \
    SIM_CALL(#Handler,                                                                                                 \
             Result(Adapter)->Miniport->Handlers.Handler((Adapter)->Registration.MiniportAdapterContext, __VA_ARGS__))

/* checks.c. Each stops when a driver is wrong. */

void *SimCheckHandle(NDIS_HANDLE Handle, SIM_KIND Kind, const char *Function);
SIM_ADAPTER *SimAdapterFromHandle(NDIS_HANDLE Handle, const char *Function);
SIM_ADAPTER *SimAdapterFromBinding(NDIS_HANDLE Handle, const char *Function);
/*
 * Sizes lists the least size of each revision from 1, and ends with a zero. A later revision begins with the last of
 * those. Gives how many of the object's bytes may be used.
 */
size_t SimCheckHeader(const NDIS_OBJECT_HEADER *Header, UCHAR Type, const USHORT *Sizes, const char *Function);
#define SIM_CHECK_HEADER(Object, Type, ...)                                                                            \
    SimCheckHeader(&(Object)->Header, (Type), (const USHORT[]){__VA_ARGS__, 0}, __func__)

void SimBeginOperation(SIM_OPERATION *Operation);
void SimCompleteOperation(SIM_OPERATION *Operation, NDIS_STATUS Status, const char *Function);
/* Takes what the driver returned, and gives the final status. */
NDIS_STATUS SimEndOperation(SIM_OPERATION *Operation, NDIS_STATUS Status);

/* drivers.c */

SIM_MINIPORT *SimFindMiniport(const char *Service);
SIM_PROTOCOL *SimRegisteredProtocol(void);

/* adapters.c. Each adapter that these give comes with a reference. */

/* Gives it with its mutex held. */
NTSTATUS SimCreateAdapter(const SIM_ADD_ADAPTER *Description, const void *Owner, SIM_ADAPTER **Adapter);
/* The first adapter whose id is at least this. */
SIM_ADAPTER *SimNextAdapter(ULONG Id);
SIM_ADAPTER *SimFindAdapter(ULONG Id);
SIM_TOPOLOGY SimTopologyOf(ULONG Id);
void SimUnlistAdapter(SIM_ADAPTER *Adapter);
void SimDereferenceAdapter(SIM_ADAPTER *Adapter);

/* keys.c */

/* Each writes its part of the description's registry values. The service comes first, before its driver loads. */
NTSTATUS SimInstallService(const SIM_ADD_ADAPTER *Description);
NTSTATUS SimInstallAdapter(SIM_ADAPTER *Adapter, const SIM_ADD_ADAPTER *Description);
void SimUninstallAdapter(SIM_ADAPTER *Adapter);
/* The caller holds the registry's lock. */
SIM_KEY *SimServiceKey(const char *Service);

/* configuration.c */

/* What NdisGetVersion says: that of Windows 10 1709. */
#define SIM_NDIS_VERSION (6 << 16 | 80)

ULONG SimSetting(const SIM_ADAPTER *Adapter, const char *Name, ULONG Default);

/* lifecycle.c, binding.c and traffic.c. The caller holds the adapter's mutex, and has checked its state. */

NDIS_STATUS SimInitialize(SIM_ADAPTER *Adapter, SIM_MINIPORT *Miniport);
void SimPause(SIM_ADAPTER *Adapter, ULONG Reason);
NDIS_STATUS SimRestart(SIM_ADAPTER *Adapter);
NDIS_STATUS SimReset(SIM_ADAPTER *Adapter);
void SimSleep(SIM_ADAPTER *Adapter);
void SimWake(SIM_ADAPTER *Adapter);
void SimSurpriseRemove(SIM_ADAPTER *Adapter);
void SimShutdown(SIM_ADAPTER *Adapter);
void SimHalt(SIM_ADAPTER *Adapter);
NDIS_STATUS SimBind(SIM_ADAPTER *Adapter, SIM_PROTOCOL *Protocol);
void SimUnbind(SIM_ADAPTER *Adapter);
void SimNotifyProtocol(SIM_ADAPTER *Adapter, NET_PNP_EVENT_CODE Event, void *Buffer, ULONG Length);
NDIS_STATUS SimSendFrames(SIM_ADAPTER *Adapter, ULONG Count);
NDIS_STATUS SimReceiveFrames(SIM_ADAPTER *Adapter, ULONG Count);

/* status.c */

NDIS_LINK_STATE SimLinkState(SIM_ADAPTER *Adapter);
/* Tells the protocol, if it is bound. */
void SimIndicateStatus(SIM_ADAPTER *Adapter, PNDIS_STATUS_INDICATION Indication);

/* requests.c */

/* A regular request of NDIS's own. The third is the first two in one, and like the second waits for the request. */
NDIS_OID_REQUEST SimOwnRequest(SIM_ADAPTER *Adapter, NDIS_REQUEST_TYPE Type, NDIS_OID Oid, void *Buffer, ULONG Length);
NDIS_STATUS SimSendOwnRequest(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request);
NDIS_STATUS SimRequest(SIM_ADAPTER *Adapter, NDIS_REQUEST_TYPE Type, NDIS_OID Oid, void *Buffer, ULONG Length);
/* Goes straight to the miniport's synchronous handler, if it has one. */
NDIS_STATUS SimCallSynchronously(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request);

/* rss_record.c */

void SimInitializeRss(SIM_ADAPTER *Adapter);
/* Every processor of the adapter's machine, or with *RssMaxProcNumber those of group 0 up to that one. */
SIM_TOPOLOGY SimRssSet(const SIM_ADAPTER *Adapter);
BOOLEAN SimHasRssV2(const SIM_ADAPTER *Adapter);
/* Whether the adapter has RSS, and the request is not for a VPort's. */
BOOLEAN SimIsForNativeRss(const SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request);
/* Each takes a request that has succeeded. */
void SimNoteRssSet(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request);
void SimNoteRssMoves(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request);
void SimForgetRssOfBinding(SIM_ADAPTER *Adapter);

/* answers.c and filter.c: the requests that NDIS does not simply pass on. */

/* Returns FALSE for a request that the miniport must answer. */
BOOLEAN SimAnswerQuery(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request, NDIS_STATUS *Status);
BOOLEAN SimIsFilterOid(NDIS_OID Oid);
void SimInitializeFilters(SIM_ADAPTER *Adapter);
/* Gives the value that all bindings together ask for, which lies in Merged. */
void *SimMergeFilters(const SIM_ADAPTER *Adapter, const SIM_FILTER *Own, NDIS_OID Oid, SIM_FILTER *Merged,
                      UINT *Length);
/* Checks a set, and gives the binding's filter as it would be afterwards. */
NDIS_STATUS SimChangeFilter(const SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request, SIM_FILTER *Changed);
/* Takes back what a binding that has closed left set. */
void SimClearFilter(SIM_ADAPTER *Adapter);
/* Sends the miniport again what a reset made it forget. */
void SimRestoreFilters(SIM_ADAPTER *Adapter);

/* counters.c */

BOOLEAN SimIsCounterQuery(const SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request);
/* Takes how the miniport answered OID_GEN_STATISTICS, and gives the query's status. */
NDIS_STATUS SimAnswerCounter(PNDIS_OID_REQUEST Query, NDIS_STATUS Status, const NDIS_STATISTICS_INFO *Statistics);

/* declared.c. Each of the first three replaces the answer to an OID of its table. */

void SimDeclareBytes(SIM_ADAPTER *Adapter, NDIS_OID Oid, const void *Data, UINT Length);
/* Object begins with its header. NULL changes nothing. */
void SimDeclare(SIM_ADAPTER *Adapter, NDIS_OID Oid, const void *Object);
void SimDeclareBlank(SIM_ADAPTER *Adapter, NDIS_OID Oid, NDIS_OBJECT_HEADER Header);
void SimNoteIndication(SIM_ADAPTER *Adapter, const NDIS_STATUS_INDICATION *Indication);
/* Takes a set that has succeeded. */
void SimNoteSet(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Request);
void SimForgetDeclared(SIM_ADAPTER *Adapter);

/* ports.c */

NDIS_PORT_AUTHENTICATION_PARAMETERS SimDefaultPortAuthentication(void);

/* timers.c */

void SimCheckNoLiveTimer(NDIS_HANDLE Owner);
