/* ndisoid.sys: an NDIS 6.80 protocol that carries OID requests to any adapter, and no traffic. */
#pragma once

#include "control.h"
#include "rss_memory.h"

typedef struct PROTOCOL_DRIVER {
    NDIS_HANDLE Handle;
    CONTROL_DEVICE Control;
} PROTOCOL_DRIVER;

typedef struct RSS_MOVES {
    NDIS_RSS_SET_INDIRECTION_ENTRIES Head;
    NDIS_RSS_SET_INDIRECTION_ENTRY Entries[NDISOID_RSS_MAX_ENTRIES];
} RSS_MOVES;

typedef struct RSS_PARAMETERS_V2 {
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 Head;
    UCHAR Key[NDISOID_RSS_KEY_LENGTH];
} RSS_PARAMETERS_V2;

/* Rss has a lock of its own. The rest changes only in bind, unbind and power events, which NDIS serialises. */
typedef struct BINDING {
    PROTOCOL_DRIVER *Driver;
    NDIS_HANDLE Handle;
    CONTROL_TARGET *Target;
    BOOLEAN IsVirtual;
    BOOLEAN IsAsleep;
    /* For an open, a close or a request of unbind's that pends. */
    UINT MediumIndex;
    NDIS_STATUS DoneStatus;
    KEVENT Done;
    RSS_MEMORY Rss;
    /* What unbind needs in order to leave RSS. It is here because unbind cannot fail. */
    struct {
        NDISOID_RSS_MEMORY Known;
        NDIS_OID_REQUEST Request;
        union {
            NDIS_RECEIVE_SCALE_CAPABILITIES Capabilities;
            NDIS_RECEIVE_SCALE_PARAMETERS V1;
            RSS_PARAMETERS_V2 V2;
            RSS_MOVES Moves;
        } Buffer;
    } Leaving;
} BINDING;

/* binding.c */
PROTOCOL_BIND_ADAPTER_EX ProtocolBindAdapter;
PROTOCOL_UNBIND_ADAPTER_EX ProtocolUnbindAdapter;
PROTOCOL_OPEN_ADAPTER_COMPLETE_EX ProtocolOpenComplete;
PROTOCOL_CLOSE_ADAPTER_COMPLETE_EX ProtocolCloseComplete;
PROTOCOL_NET_PNP_EVENT ProtocolNetPnPEvent;

/* forward.c */
CONTROL_SEND ProtocolSendRequest;
CONTROL_CANCEL ProtocolCancelRequest;
PROTOCOL_OID_REQUEST_COMPLETE ProtocolOidRequestComplete;
PROTOCOL_DIRECT_OID_REQUEST_COMPLETE ProtocolDirectOidRequestComplete;
PROTOCOL_STATUS_EX ProtocolStatus;
PROTOCOL_RECEIVE_NET_BUFFER_LISTS ProtocolReceive;
PROTOCOL_SEND_NET_BUFFER_LISTS_COMPLETE ProtocolSendComplete;

/* rss_leave.c: for a binding whose target has retired. */
_IRQL_requires_(PASSIVE_LEVEL)
VOID ProtocolLeaveRss(_Inout_ BINDING *Binding);
