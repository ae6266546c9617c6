/* The foreign card's OIDs. Its RSSv2 is the virtual adapter's, with a table that can be smaller. */
#include "foreign.h"

void ForeignInitializeRss(FOREIGN_CARD *Card, NDIS_RECEIVE_SCALE_CAPABILITIES *Capabilities)
{
    Card->Settings.RssEntries = min(Card->Settings.RssEntries, RSS_MAX_ENTRIES);
    RssInitialize(&Card->Rss);
    RssGetCapabilities(Capabilities);
    Capabilities->NumberOfIndirectionTableEntries = (USHORT)Card->Settings.RssEntries;
    if (Card->Settings.RssVersion == 1) {
        Capabilities->Header.Revision = NDIS_RECEIVE_SCALE_CAPABILITIES_REVISION_2;
        Capabilities->CapabilitiesFlags &= ~(ULONG)NDIS_RSS_CAPS_SUPPORTS_INDEPENDENT_ENTRY_MOVE;
    }
}

static NDIS_STATUS SetRssV2(FOREIGN_CARD *Card, OID_BUFFER *Buffer)
{
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 parameters;
    if (OidBufferRead(Buffer, &parameters, sizeof(parameters)) &&
        parameters.NumberOfIndirectionTableEntries > Card->Settings.RssEntries)
        return NDIS_STATUS_INVALID_PARAMETER;
    return RssSetParameters(&Card->Rss, Buffer);
}

static NDIS_STATUS AnswerUnderLock(FOREIGN_CARD *Card, const NDIS_OID_REQUEST *Request, OID_BUFFER *Buffer)
{
    NDIS_OID oid = Request->DATA.Oid;
    BOOLEAN set = Request->RequestType == NdisRequestSetInformation;
    if (oid == OID_FOREIGN_RECORD)
        return OidBufferWrite(Buffer, Card->Records, Card->RecordCount * sizeof(FOREIGN_RECORD));
    if (Card->Settings.RssVersion == 1 && oid == OID_GEN_RECEIVE_SCALE_PARAMETERS && set) {
        Buffer->BytesRead = Buffer->InputLength;
        return NDIS_STATUS_SUCCESS;
    }
    if (Card->Settings.RssVersion != 2)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (oid == OID_GEN_RECEIVE_SCALE_PARAMETERS)
        return set ? NDIS_STATUS_NOT_SUPPORTED : RssQueryTable(&Card->Rss, Buffer);
    if (oid == OID_GEN_RECEIVE_SCALE_PARAMETERS_V2)
        return set ? SetRssV2(Card, Buffer) : RssQueryParameters(&Card->Rss, Buffer);
    return Request->RequestType == NdisRequestMethod ? RssMoveEntries(&Card->Rss, Buffer) : NDIS_STATUS_NOT_SUPPORTED;
}

/* Each indication starts with its number, from 0. */
static NDIS_STATUS Flood(FOREIGN_CARD *Card)
{
    ULONG length = max(Card->Settings.FloodBytes, sizeof(ULONG));
    ULONG *data = ExAllocatePoolWithTag(NonPagedPoolNx, length, CARD_TAG);
    if (data == NULL)
        return NDIS_STATUS_RESOURCES;
    RtlZeroMemory(data, length);
    for (; *data < Card->Settings.Flood; ++*data) {
        NDIS_STATUS_INDICATION indication = CardIndication(Card->Handle, NDIS_STATUS_FOREIGN, data, length);
        NdisMIndicateStatusEx(Card->Handle, &indication);
    }
    ExFreePoolWithTag(data, CARD_TAG);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS IndicateFirst(FOREIGN_CARD *Card, const NDIS_OID_REQUEST *Request, ULONG Number)
{
    NDIS_STATUS_INDICATION indication = CardIndication(Card->Handle, NDIS_STATUS_FOREIGN, &Number, sizeof(Number));
    indication.DestinationHandle = Request->RequestId != NULL ? Request->RequestHandle : NULL;
    indication.RequestId = Request->RequestId;
    NdisMIndicateStatusEx(Card->Handle, &indication);
    return NDIS_STATUS_INDICATION_REQUIRED;
}

NDIS_STATUS ForeignAnswer(FOREIGN_CARD *Card, const NDIS_OID_REQUEST *Request, ULONG Number, OID_BUFFER *Buffer)
{
    static const char description[] = "Foreign card";
    NDIS_STATUS status;
    KIRQL irql;
    switch (Request->DATA.Oid) {
    case OID_FOREIGN_RECORD:
    case OID_GEN_RECEIVE_SCALE_PARAMETERS:
    case OID_GEN_RECEIVE_SCALE_PARAMETERS_V2:
    case OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES:
        KeAcquireSpinLock(&Card->Lock, &irql);
        status = AnswerUnderLock(Card, Request, Buffer);
        KeReleaseSpinLock(&Card->Lock, irql);
        return status;
    case OID_FOREIGN_FLOOD:
        return Flood(Card);
    case OID_FOREIGN_INDICATE:
        return IndicateFirst(Card, Request, Number);
    case OID_PNP_QUERY_POWER:
        return NDIS_STATUS_SUCCESS;
    default:
        break;
    }
    if (Request->RequestType == NdisRequestSetInformation || Request->RequestType == NdisRequestMethod) {
        Buffer->BytesRead = Buffer->InputLength;
        Buffer->BytesWritten = min(Buffer->InputLength, Buffer->OutputLength);
        return NDIS_STATUS_SUCCESS;
    }
    if (Request->DATA.Oid == OID_GEN_VENDOR_DESCRIPTION)
        return OidBufferWrite(Buffer, description, sizeof(description));
    return Request->DATA.Oid == OID_FOREIGN_VALUE ? OidBufferWrite(Buffer, &Number, sizeof(Number))
                                                  : NDIS_STATUS_INVALID_OID;
}
