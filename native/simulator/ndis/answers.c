/* The queries that NDIS answers itself, from the miniport's attributes and indications. */
#include "answers.h"

#define LINK_SPEED_UNIT 100

static BOOLEAN Number(SIM_ANSWER *Answer, ULONG Value)
{
    Answer->Storage.Long = Value;
    return SimAnswerWith(Answer, &Answer->Storage, sizeof(Value));
}

static BOOLEAN Speeds(SIM_ANSWER *Answer, ULONG64 Transmit, ULONG64 Receive)
{
    Answer->Storage.Speed = (NDIS_LINK_SPEED){Transmit, Receive};
    return SimAnswerWith(Answer, &Answer->Storage, sizeof(NDIS_LINK_SPEED));
}

static BOOLEAN FindLinkAnswer(SIM_ADAPTER *Adapter, NDIS_OID Oid, SIM_ANSWER *Answer)
{
    NDIS_LINK_STATE link = SimLinkState(Adapter), *state = &Answer->Storage.State;
    switch (Oid) {
    case OID_GEN_LINK_STATE:
        /* Member by member, since a copy of the whole would bring its padding along. */
        RtlZeroMemory(state, sizeof(*state));
        state->Header = link.Header;
        state->MediaConnectState = link.MediaConnectState;
        state->MediaDuplexState = link.MediaDuplexState;
        state->XmitLinkSpeed = link.XmitLinkSpeed;
        state->RcvLinkSpeed = link.RcvLinkSpeed;
        state->PauseFunctions = link.PauseFunctions;
        state->AutoNegotiationFlags = link.AutoNegotiationFlags;
        return SimAnswerWith(Answer, state, NDIS_SIZEOF_LINK_STATE_REVISION_1);
    case OID_GEN_LINK_SPEED:
        return Number(Answer, (ULONG)min(link.XmitLinkSpeed / LINK_SPEED_UNIT, MAXULONG));
    case OID_GEN_LINK_SPEED_EX:
        return Speeds(Answer, link.XmitLinkSpeed, link.RcvLinkSpeed);
    case OID_GEN_MEDIA_CONNECT_STATUS:
        return Number(Answer, link.MediaConnectState == MediaConnectStateConnected ? NdisMediaStateConnected
                                                                                   : NdisMediaStateDisconnected);
    case OID_GEN_MEDIA_CONNECT_STATUS_EX:
        return Number(Answer, link.MediaConnectState);
    case OID_GEN_MEDIA_DUPLEX_STATE:
        return Number(Answer, link.MediaDuplexState);
    default:
        return FALSE;
    }
}

/* No miniport gets these. No adapter here is on a PCI bus, and no page promises a protocol what providers are asked. */
static BOOLEAN Refuse(NDIS_OID Oid, SIM_ANSWER *Answer)
{
    switch (Oid) {
    case OID_GEN_PCI_DEVICE_CUSTOM_PROPERTIES:
        Answer->Status = NDIS_STATUS_INVALID_DEVICE_REQUEST;
        return TRUE;
    case OID_SRIOV_PF_LUID:
    case OID_SRIOV_VF_SERIAL_NUMBER:
    case OID_GEN_ADMIN_STATUS:
    case OID_GEN_ALIAS:
    case OID_GEN_DISCONTINUITY_TIME:
    case OID_GEN_INTERFACE_INFO:
    case OID_GEN_LAST_CHANGE:
    case OID_GEN_OPERATIONAL_STATUS:
    case OID_GEN_PROMISCUOUS_MODE:
    case OID_GEN_RCV_LINK_SPEED:
    case OID_GEN_UNKNOWN_PROTOS:
    case OID_GEN_XMIT_LINK_SPEED:
        return TRUE;
    default:
        return FALSE;
    }
}

static BOOLEAN FindAnswer(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Query, SIM_ANSWER *Answer)
{
    NDIS_OID oid = Query->DATA.Oid;
    const NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *general = &Adapter->General;
    const NDIS_MINIPORT_DRIVER_CHARACTERISTICS *driver = &Adapter->Miniport->Handlers;
    BOOLEAN ethernet = general->MacAddressLength == ETH_LENGTH_OF_ADDRESS;
    BOOLEAN documented = Adapter->Reading.Queries == SIM_QUERIES_DOCUMENTED;
    if (SimIsFilterOid(oid)) {
        UINT length;
        const void *merged = SimMergeFilters(Adapter, &Adapter->Binding.Filter, oid, &Answer->Storage.Filter, &length);
        return SimAnswerWith(Answer, merged, length);
    }
    switch (oid) {
    case OID_GEN_SUPPORTED_LIST:
        if (documented && Query->RequestType == NdisRequestQueryInformation)
            return SimAnswerWith(Answer, Adapter->OperationalOids, Adapter->OperationalOidCount * sizeof(NDIS_OID));
        return SimAnswerWith(Answer, general->SupportedOidList, general->SupportedOidListLength);
    case OID_GEN_MEDIA_SUPPORTED:
    case OID_GEN_MEDIA_IN_USE:
        return Number(Answer, general->MediaType);
    case OID_GEN_PHYSICAL_MEDIUM:
    case OID_GEN_PHYSICAL_MEDIUM_EX:
        return Number(Answer, general->PhysicalMediumType);
    case OID_GEN_MAXIMUM_FRAME_SIZE:
        return Number(Answer, general->MtuSize);
    case OID_GEN_MAXIMUM_LOOKAHEAD:
        return Number(Answer, general->LookaheadSize);
    case OID_GEN_MAC_OPTIONS:
        return Number(Answer, general->MacOptions);
    case OID_GEN_MAX_LINK_SPEED:
        return Speeds(Answer, general->MaxXmitLinkSpeed, general->MaxRcvLinkSpeed);
    case OID_GEN_DRIVER_VERSION:
        Answer->Storage.Short = (USHORT)(driver->MajorNdisVersion << 8 | driver->MinorNdisVersion);
        return SimAnswerWith(Answer, &Answer->Storage, sizeof(USHORT));
    case OID_GEN_RECEIVE_SCALE_CAPABILITIES:
        if (general->RecvScaleCapabilities != NULL)
            SimAnswerWith(Answer, general->RecvScaleCapabilities,
                          min(Adapter->RssCapabilities.Header.Size, sizeof(Adapter->RssCapabilities)));
        return TRUE;
    case OID_GEN_RECEIVE_SCALE_PARAMETERS:
    case OID_GEN_RECEIVE_SCALE_PARAMETERS_V2:
        return SimReadRssRecord(Adapter, Query, Answer);
    case OID_802_3_PERMANENT_ADDRESS:
        return ethernet ? SimAnswerWith(Answer, general->PermanentMacAddress, ETH_LENGTH_OF_ADDRESS) : documented;
    case OID_802_3_CURRENT_ADDRESS:
        return ethernet ? SimAnswerWith(Answer, general->CurrentMacAddress, ETH_LENGTH_OF_ADDRESS) : documented;
    case OID_802_3_MAXIMUM_LIST_SIZE:
        return ethernet ? Number(Answer, general->MaxMulticastListSize) : documented;
    default:
        return FindLinkAnswer(Adapter, oid, Answer) ||
               (documented &&
                (SimReadDeclared(Adapter, oid, Answer) || SimReadPorts(Adapter, Query, Answer) || Refuse(oid, Answer)));
    }
}

BOOLEAN SimAnswerQuery(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request, NDIS_STATUS *Status)
{
    SIM_ANSWER answer;
    answer.Status = NDIS_STATUS_NOT_SUPPORTED;
    if (!SimIsQuery(Request) || !FindAnswer(Adapter, Request, &answer))
        return FALSE;
    Request->DATA.QUERY_INFORMATION.BytesWritten = 0;
    Request->DATA.QUERY_INFORMATION.BytesNeeded = 0;
    *Status = AtomicLoad(&Adapter->Removed) ? NDIS_STATUS_NOT_ACCEPTED : answer.Status;
    if (*Status != NDIS_STATUS_SUCCESS)
        return TRUE;
    if (Request->DATA.QUERY_INFORMATION.InformationBufferLength < answer.Length) {
        Request->DATA.QUERY_INFORMATION.BytesNeeded = answer.Length;
        *Status = NDIS_STATUS_BUFFER_TOO_SHORT;
    } else if (answer.Length != 0) {
        memcpy(Request->DATA.QUERY_INFORMATION.InformationBuffer, answer.Data, answer.Length);
        Request->DATA.QUERY_INFORMATION.BytesWritten = answer.Length;
    }
    return TRUE;
}
