/* The ports that a miniport allocates and activates beside the default one. The protocol is not told of them. */
#include "answers.h"

#define ACTIVE_PORTS_HEADER offsetof(NDIS_PORT_ARRAY, Ports)

C_ASSERT(ACTIVE_PORTS_HEADER + SIM_MAX_PORTS * sizeof(NDIS_PORT_CHARACTERISTICS) <= SIM_MAX_DECLARED);

NDIS_PORT_AUTHENTICATION_PARAMETERS SimDefaultPortAuthentication(void)
{
    return (NDIS_PORT_AUTHENTICATION_PARAMETERS){
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(NDIS_PORT_AUTHENTICATION_PARAMETERS)},
        .SendControlState = NdisPortControlStateUncontrolled,
        .RcvControlState = NdisPortControlStateUncontrolled,
    };
}

/* The caller holds the adapter's lock. Port numbers count from 1. */
static SIM_PORT *FindPort(SIM_ADAPTER *Adapter, NDIS_PORT_NUMBER Number)
{
    return Number - 1 < SIM_MAX_PORTS && Adapter->Ports[Number - 1].Allocated ? &Adapter->Ports[Number - 1] : NULL;
}

static void Describe(SIM_PORT *Port, const NDIS_PORT_CHARACTERISTICS *Characteristics)
{
    NDIS_PORT_CHARACTERISTICS *kept = &Port->Characteristics;
    memcpy(kept, Characteristics, NDIS_SIZEOF_PORT_CHARACTERISTICS_REVISION_1);
    if (kept->Flags & NDIS_PORT_CHAR_USE_DEFAULT_AUTH_SETTINGS) {
        kept->SendControlState = kept->RcvControlState = NdisPortControlStateUncontrolled;
        kept->SendAuthorizationState = kept->RcvAuthorizationState = NdisPortAuthorizationUnknown;
    }
}

NDIS_STATUS NdisMAllocatePort(NDIS_HANDLE Miniport, PNDIS_PORT_CHARACTERISTICS Characteristics)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    SIM_CHECK_HEADER(Characteristics, NDIS_OBJECT_TYPE_DEFAULT, NDIS_SIZEOF_PORT_CHARACTERISTICS_REVISION_1);
    if (SimShouldFail())
        return NDIS_STATUS_RESOURCES;
    SimLock(&adapter->Lock);
    NDIS_PORT_NUMBER number = 1;
    while (FindPort(adapter, number) != NULL)
        number++;
    if (number <= SIM_MAX_PORTS) {
        Characteristics->PortNumber = number;
        adapter->Ports[number - 1].Allocated = TRUE;
        Describe(&adapter->Ports[number - 1], Characteristics);
    }
    SimUnlock(&adapter->Lock);
    return number <= SIM_MAX_PORTS ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
}

/* The caller holds the adapter's lock. NDIS keeps the default port active, whoever claims to control it. */
static NDIS_STATUS CheckPort(SIM_ADAPTER *Adapter, NDIS_PORT_NUMBER Number, BOOLEAN Active)
{
    const SIM_PORT *port = FindPort(Adapter, Number);
    if (port == NULL)
        return Number == NDIS_DEFAULT_PORT_NUMBER ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PORT;
    return port->Active == Active ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PORT_STATE;
}

NDIS_STATUS NdisMFreePort(NDIS_HANDLE Miniport, NDIS_PORT_NUMBER Number)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    SimLock(&adapter->Lock);
    NDIS_STATUS status =
        Number == NDIS_DEFAULT_PORT_NUMBER ? NDIS_STATUS_INVALID_PORT : CheckPort(adapter, Number, FALSE);
    if (status == NDIS_STATUS_SUCCESS)
        adapter->Ports[Number - 1] = (SIM_PORT){0};
    SimUnlock(&adapter->Lock);
    return status;
}

/* These two change all the ports that they name, or none. The caller holds the adapter's lock. */
static NDIS_STATUS Activate(SIM_ADAPTER *Adapter, const NDIS_PORT *First)
{
    NDIS_STATUS status = First != NULL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PARAMETER;
    for (const NDIS_PORT *named = First; named != NULL && status == NDIS_STATUS_SUCCESS; named = named->Next)
        status = CheckPort(Adapter, named->PortCharacteristics.PortNumber, FALSE);
    for (const NDIS_PORT *named = First; named != NULL && status == NDIS_STATUS_SUCCESS; named = named->Next) {
        SIM_PORT *port = FindPort(Adapter, named->PortCharacteristics.PortNumber);
        if (port != NULL) {
            port->Active = TRUE;
            Describe(port, &named->PortCharacteristics);
        }
    }
    return status;
}

static NDIS_STATUS Deactivate(SIM_ADAPTER *Adapter, const NDIS_PORT_NUMBER *Numbers, size_t Count)
{
    NDIS_STATUS status = Numbers != NULL && Count != 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PARAMETER;
    for (size_t i = 0; i < Count && status == NDIS_STATUS_SUCCESS; i++)
        status = CheckPort(Adapter, Numbers[i], TRUE);
    for (size_t i = 0; i < Count && status == NDIS_STATUS_SUCCESS; i++) {
        if (Numbers[i] != NDIS_DEFAULT_PORT_NUMBER)
            FindPort(Adapter, Numbers[i])->Active = FALSE;
    }
    return status;
}

NDIS_STATUS NdisMNetPnPEvent(NDIS_HANDLE Miniport, PNET_PNP_EVENT_NOTIFICATION Notification)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    SIM_CHECK_HEADER(Notification, NDIS_OBJECT_TYPE_DEFAULT, NDIS_SIZEOF_NET_PNP_EVENT_NOTIFICATION_REVISION_1);
    const NET_PNP_EVENT *event = &Notification->NetPnPEvent;
    if (event->NetEvent != NetEventPortActivation && event->NetEvent != NetEventPortDeactivation)
        SimUnsupported("NdisMNetPnPEvent was given event %d, and only those of ports are simulated", event->NetEvent);
    SimLock(&adapter->Lock);
    NDIS_STATUS status = event->NetEvent == NetEventPortActivation
                             ? Activate(adapter, event->Buffer)
                             : Deactivate(adapter, event->Buffer, event->BufferLength / sizeof(NDIS_PORT_NUMBER));
    SimUnlock(&adapter->Lock);
    return status;
}

/* The caller holds the adapter's lock. */
static void ReadState(SIM_ADAPTER *Adapter, NDIS_PORT_NUMBER Number, SIM_ANSWER *Answer)
{
    const NDIS_PORT_CHARACTERISTICS defaultPort = {
        .MediaConnectState = Adapter->LinkState.MediaConnectState,
        .XmitLinkSpeed = Adapter->LinkState.XmitLinkSpeed,
        .RcvLinkSpeed = Adapter->LinkState.RcvLinkSpeed,
        .Direction = Adapter->General.DirectionType,
        .SendControlState = NdisPortControlStateUncontrolled,
        .RcvControlState = NdisPortControlStateUncontrolled,
    };
    Answer->Status = CheckPort(Adapter, Number, TRUE);
    if (Answer->Status != NDIS_STATUS_SUCCESS)
        return;
    const NDIS_PORT_CHARACTERISTICS *port =
        Number == NDIS_DEFAULT_PORT_NUMBER ? &defaultPort : &FindPort(Adapter, Number)->Characteristics;
    Answer->Storage.Port = (NDIS_PORT_STATE){
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(NDIS_PORT_STATE)},
        .MediaConnectState = port->MediaConnectState,
        .XmitLinkSpeed = port->XmitLinkSpeed,
        .RcvLinkSpeed = port->RcvLinkSpeed,
        .Direction = port->Direction,
        .SendControlState = port->SendControlState,
        .RcvControlState = port->RcvControlState,
        .SendAuthorizationState = port->SendAuthorizationState,
        .RcvAuthorizationState = port->RcvAuthorizationState,
    };
    SimAnswerWith(Answer, &Answer->Storage, sizeof(NDIS_PORT_STATE));
}

/* The caller holds the adapter's lock. */
static void ListActive(const SIM_ADAPTER *Adapter, SIM_ANSWER *Answer)
{
    NDIS_PORT_ARRAY *array = &Answer->Storage.Ports;
    size_t length = ACTIVE_PORTS_HEADER;
    *array = (NDIS_PORT_ARRAY){.Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(*array)},
                               .OffsetFirstPort = ACTIVE_PORTS_HEADER,
                               .ElementSize = sizeof(array->Ports[0])};
    for (size_t i = 0; i < SIM_MAX_PORTS; i++) {
        if (Adapter->Ports[i].Active) {
            memcpy(Answer->Storage.Bytes + length, &Adapter->Ports[i].Characteristics, array->ElementSize);
            length += array->ElementSize;
            array->NumberOfPorts++;
        }
    }
    SimAnswerWith(Answer, array, max(length, sizeof(*array)));
}

BOOLEAN SimReadPorts(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Query, SIM_ANSWER *Answer)
{
    if (Query->DATA.Oid != OID_GEN_PORT_STATE && Query->DATA.Oid != OID_GEN_ENUMERATE_PORTS)
        return FALSE;
    SimLock(&Adapter->Lock);
    if (Query->DATA.Oid == OID_GEN_PORT_STATE)
        ReadState(Adapter, Query->PortNumber, Answer);
    else
        ListActive(Adapter, Answer);
    SimUnlock(&Adapter->Lock);
    return TRUE;
}
