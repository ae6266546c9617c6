/* The queries that NDIS answers itself, from the miniport's attributes and indications. */
#include "adapter.h"

#define LINK_SPEED_UNIT 100

typedef struct ANSWER {
    const void *Data;
    UINT Length;
    union {
        USHORT Short;
        ULONG Long;
        NDIS_LINK_SPEED Speed;
        NDIS_LINK_STATE State;
        SIM_FILTER Filter;
        SIM_RSS_BYTES Rss;
    } Storage;
} ANSWER;

static BOOLEAN Bytes(ANSWER *Answer, const void *Data, size_t Length)
{
    Answer->Data = Data;
    Answer->Length = (UINT)Length;
    return TRUE;
}

static BOOLEAN Number(ANSWER *Answer, ULONG Value)
{
    Answer->Storage.Long = Value;
    return Bytes(Answer, &Answer->Storage, sizeof(Value));
}

static BOOLEAN Speeds(ANSWER *Answer, ULONG64 Transmit, ULONG64 Receive)
{
    Answer->Storage.Speed = (NDIS_LINK_SPEED){Transmit, Receive};
    return Bytes(Answer, &Answer->Storage, sizeof(NDIS_LINK_SPEED));
}

static BOOLEAN FindLinkAnswer(SIM_ADAPTER *Adapter, NDIS_OID Oid, ANSWER *Answer)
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
        return Bytes(Answer, state, NDIS_SIZEOF_LINK_STATE_REVISION_1);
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

static BOOLEAN FindAnswer(SIM_ADAPTER *Adapter, const NDIS_OID_REQUEST *Query, ANSWER *Answer)
{
    NDIS_OID oid = Query->DATA.Oid;
    const NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *general = &Adapter->General;
    const NDIS_MINIPORT_DRIVER_CHARACTERISTICS *driver = &Adapter->Miniport->Handlers;
    BOOLEAN ethernet = general->MacAddressLength == ETH_LENGTH_OF_ADDRESS;
    if (SimIsFilterOid(oid)) {
        Answer->Data =
            SimMergeFilters(Adapter, &Adapter->Binding.Filter, oid, &Answer->Storage.Filter, &Answer->Length);
        return TRUE;
    }
    switch (oid) {
    case OID_GEN_SUPPORTED_LIST:
        return Bytes(Answer, general->SupportedOidList, general->SupportedOidListLength);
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
        return Bytes(Answer, &Answer->Storage, sizeof(USHORT));
    case OID_GEN_RECEIVE_SCALE_CAPABILITIES:
        return Bytes(Answer, general->RecvScaleCapabilities,
                     min(Adapter->RssCapabilities.Header.Size, sizeof(Adapter->RssCapabilities)));
    case OID_GEN_RECEIVE_SCALE_PARAMETERS:
    case OID_GEN_RECEIVE_SCALE_PARAMETERS_V2:
        return SimReadRssRecord(Adapter, Query, &Answer->Storage.Rss, &Answer->Data, &Answer->Length);
    case OID_802_3_PERMANENT_ADDRESS:
        return ethernet && Bytes(Answer, general->PermanentMacAddress, ETH_LENGTH_OF_ADDRESS);
    case OID_802_3_CURRENT_ADDRESS:
        return ethernet && Bytes(Answer, general->CurrentMacAddress, ETH_LENGTH_OF_ADDRESS);
    case OID_802_3_MAXIMUM_LIST_SIZE:
        return ethernet && Number(Answer, general->MaxMulticastListSize);
    default:
        return FindLinkAnswer(Adapter, oid, Answer);
    }
}

BOOLEAN SimAnswerQuery(SIM_ADAPTER *Adapter, PNDIS_OID_REQUEST Request, NDIS_STATUS *Status)
{
    ANSWER answer;
    if ((Request->RequestType != NdisRequestQueryInformation && Request->RequestType != NdisRequestQueryStatistics) ||
        !FindAnswer(Adapter, Request, &answer))
        return FALSE;
    Request->DATA.QUERY_INFORMATION.BytesWritten = 0;
    Request->DATA.QUERY_INFORMATION.BytesNeeded = 0;
    if (AtomicLoad(&Adapter->Removed)) {
        *Status = NDIS_STATUS_NOT_ACCEPTED;
    } else if (answer.Data == NULL) {
        *Status = NDIS_STATUS_NOT_SUPPORTED;
    } else if (Request->DATA.QUERY_INFORMATION.InformationBufferLength < answer.Length) {
        Request->DATA.QUERY_INFORMATION.BytesNeeded = answer.Length;
        *Status = NDIS_STATUS_BUFFER_TOO_SHORT;
    } else {
        if (answer.Length != 0)
            memcpy(Request->DATA.QUERY_INFORMATION.InformationBuffer, answer.Data, answer.Length);
        Request->DATA.QUERY_INFORMATION.BytesWritten = answer.Length;
        *Status = NDIS_STATUS_SUCCESS;
    }
    return TRUE;
}
