/*
 * An NDIS 6.30 card like those of virtual machines: the regular path only, RSSv1 only, and no answer of its own to an
 * RSS query. It checks what it is given, and never stops.
 */
#include "card.h"

/* It takes only the size that NDIS_OFFLOAD_PARAMETERS has, padding included, when compiled for NDIS 6.30. */
#define OFFLOAD_PARAMETERS_SIZE 28

static NDIS_STATUS ReadTable(const CARD *Card, const NDIS_RECEIVE_SCALE_PARAMETERS *Parameters, OID_BUFFER *Buffer,
                             CARD_RSS *Rss)
{
    ULONG entries = Parameters->IndirectionTableSize / sizeof(PROCESSOR_NUMBER);
    if (Parameters->IndirectionTableSize % sizeof(PROCESSOR_NUMBER) != 0 || entries == 0 ||
        entries > CARD_MAX_ENTRIES || (entries & (entries - 1)) != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!OidBufferHolds(Buffer, (ULONG64)Parameters->IndirectionTableOffset + Parameters->IndirectionTableSize))
        return NDIS_STATUS_INVALID_LENGTH;
    Rss->Entries = entries;
    RtlCopyMemory(Rss->Table, Buffer->Data + Parameters->IndirectionTableOffset, Parameters->IndirectionTableSize);
    for (ULONG i = 0; i < entries; i++) {
        if (!CardCanSteerTo(Card, Rss->Table[i]))
            return NDIS_STATUS_INVALID_DATA;
    }
    return CardCountProcessors(Rss, FALSE) <= Rss->Queues ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_DATA;
}

/* Turning RSS on takes every part, whatever the flags say of it: the card keeps nothing while RSS is off. */
static NDIS_STATUS Enable(const CARD *Card, const NDIS_RECEIVE_SCALE_PARAMETERS *Parameters, OID_BUFFER *Buffer,
                          CARD_RSS *Rss)
{
    ULONG unchanged = Rss->Enabled ? Parameters->Flags : 0;
    Rss->Enabled = TRUE;
    if (!(unchanged & NDIS_RSS_PARAM_FLAG_HASH_INFO_UNCHANGED)) {
        if (!CardCanHash(Parameters->HashInformation))
            return NDIS_STATUS_INVALID_PARAMETER;
        Rss->HashInformation = Parameters->HashInformation;
    }
    if (!(unchanged & NDIS_RSS_PARAM_FLAG_HASH_KEY_UNCHANGED)) {
        if (Parameters->HashSecretKeySize != CARD_KEY_LENGTH)
            return NDIS_STATUS_INVALID_PARAMETER;
        if (!OidBufferHolds(Buffer, (ULONG64)Parameters->HashSecretKeyOffset + CARD_KEY_LENGTH))
            return NDIS_STATUS_INVALID_LENGTH;
        RtlCopyMemory(Rss->Key, Buffer->Data + Parameters->HashSecretKeyOffset, CARD_KEY_LENGTH);
    }
    return unchanged & NDIS_RSS_PARAM_FLAG_ITABLE_UNCHANGED ? NDIS_STATUS_SUCCESS
                                                            : ReadTable(Card, Parameters, Buffer, Rss);
}

static NDIS_STATUS SetRss(CARD *Card, OID_BUFFER *Buffer)
{
    NDIS_RECEIVE_SCALE_PARAMETERS parameters = {0};
    if (!OidBufferRead(Buffer, &parameters, NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_2))
        return NDIS_STATUS_INVALID_LENGTH;
    if (!OidHeaderIsValid(&parameters.Header, NDIS_OBJECT_TYPE_RSS_PARAMETERS,
                          NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_2))
        return NDIS_STATUS_INVALID_PARAMETER;

    CARD_RSS rss = Card->Rss;
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;
    if ((parameters.Flags & NDIS_RSS_PARAM_FLAG_DISABLE_RSS) ||
        (!(parameters.Flags & NDIS_RSS_PARAM_FLAG_HASH_INFO_UNCHANGED) &&
         NDIS_RSS_HASH_FUNC_FROM_HASH_INFO(parameters.HashInformation) == 0))
        rss.Enabled = FALSE;
    else
        status = Enable(Card, &parameters, Buffer, &rss);
    if (status == NDIS_STATUS_SUCCESS) {
        rss.Sets++;
        Card->Rss = rss;
        Buffer->BytesRead = Buffer->InputLength;
    }
    return status;
}

static NDIS_STATUS SetModeration(CARD *Card, OID_BUFFER *Buffer)
{
    NDIS_INTERRUPT_MODERATION_PARAMETERS parameters;
    if (!OidBufferRead(Buffer, &parameters, sizeof(parameters)))
        return NDIS_STATUS_INVALID_LENGTH;
    if (!OidHeaderIsValid(&parameters.Header, NDIS_OBJECT_TYPE_DEFAULT, sizeof(parameters)) ||
        (parameters.InterruptModeration != NdisInterruptModerationEnabled &&
         parameters.InterruptModeration != NdisInterruptModerationDisabled))
        return NDIS_STATUS_INVALID_DATA;
    Card->Moderation = parameters.InterruptModeration;
    return NDIS_STATUS_SUCCESS;
}

/* The link has one speed, which it negotiates. */
static NDIS_STATUS SetLink(OID_BUFFER *Buffer)
{
    NDIS_LINK_PARAMETERS parameters;
    if (!OidBufferRead(Buffer, &parameters, sizeof(parameters)))
        return NDIS_STATUS_INVALID_LENGTH;
    return OidHeaderIsValid(&parameters.Header, NDIS_OBJECT_TYPE_DEFAULT, sizeof(parameters)) &&
                   (parameters.AutoNegotiationFlags & CARD_AUTO_NEGOTIATION) == CARD_AUTO_NEGOTIATION
               ? NDIS_STATUS_SUCCESS
               : NDIS_STATUS_INVALID_DATA;
}

static NDIS_STATUS SetOffload(CARD *Card, OID_BUFFER *Buffer)
{
    if (Buffer->InputLength != OFFLOAD_PARAMETERS_SIZE) {
        Buffer->BytesNeeded = OFFLOAD_PARAMETERS_SIZE;
        return NDIS_STATUS_INVALID_LENGTH;
    }
    return CardSetOffload(Card, Buffer);
}

static BOOLEAN Answer(CARD *Card, const NDIS_OID_REQUEST *Request, OID_BUFFER *Buffer, NDIS_STATUS *Status)
{
    NDIS_OID oid = Request->DATA.Oid;
    if (Request->RequestType != NdisRequestSetInformation)
        return FALSE;
    if (oid == OID_GEN_RECEIVE_SCALE_PARAMETERS && Card->HasRss)
        *Status = SetRss(Card, Buffer);
    else if (oid == OID_GEN_INTERRUPT_MODERATION)
        *Status = SetModeration(Card, Buffer);
    else if (oid == OID_GEN_LINK_PARAMETERS)
        *Status = SetLink(Buffer);
    else if (oid == OID_TCP_OFFLOAD_PARAMETERS)
        *Status = SetOffload(Card, Buffer);
    else
        return FALSE;
    return TRUE;
}

const CARD_MODEL RssV1Card = {
    .Description = "Stand-in RSSv1 card",
    .MinorNdisVersion = 30,
    .Moderation = NdisInterruptModerationEnabled,
    .Answer = Answer,
};
