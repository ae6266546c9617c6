/* The link, which is up while the adapter is awake, unless a program says otherwise. Each function is an OID_HANDLER.
 */
#include "miniport.h"

_Use_decl_annotations_
NDIS_STATUS QueryLinkState(ADAPTER *Adapter, OID_CALL *Call)
{
    return OidBufferWrite(&Call->Buffer, &Adapter->Link, sizeof(Adapter->Link));
}

_Use_decl_annotations_
NDIS_STATUS QueryConnectStatus(ADAPTER *Adapter, OID_CALL *Call)
{
    BOOLEAN Connected = Adapter->Link.MediaConnectState == MediaConnectStateConnected;
    ULONG Status = Connected ? NdisMediaStateConnected : NdisMediaStateDisconnected;

    return OidBufferWrite(&Call->Buffer, &Status, sizeof(Status));
}

_Use_decl_annotations_
NDIS_STATUS QueryConnectState(ADAPTER *Adapter, OID_CALL *Call)
{
    return OidBufferWrite(&Call->Buffer, &Adapter->Link.MediaConnectState, sizeof(Adapter->Link.MediaConnectState));
}

_Use_decl_annotations_
NDIS_STATUS QueryLinkSpeed(ADAPTER *Adapter, OID_CALL *Call)
{
    ULONG64 Exact = Adapter->Link.XmitLinkSpeed / 100;
    ULONG HundredsOfBits = Exact < MAXULONG ? (ULONG)Exact : MAXULONG;

    return OidBufferWrite(&Call->Buffer, &HundredsOfBits, sizeof(HundredsOfBits));
}

_Use_decl_annotations_
NDIS_STATUS QueryLinkSpeedEx(ADAPTER *Adapter, OID_CALL *Call)
{
    NDIS_LINK_SPEED Speed = {Adapter->Link.XmitLinkSpeed, Adapter->Link.RcvLinkSpeed};

    return OidBufferWrite(&Call->Buffer, &Speed, sizeof(Speed));
}

_Use_decl_annotations_
NDIS_STATUS QueryMaxLinkSpeed(ADAPTER *Adapter, OID_CALL *Call)
{
    static const NDIS_LINK_SPEED Speed = {ADAPTER_MAX_SPEED, ADAPTER_MAX_SPEED};

    UNREFERENCED_PARAMETER(Adapter);
    return OidBufferWrite(&Call->Buffer, &Speed, sizeof(Speed));
}

_Use_decl_annotations_
NDIS_STATUS QueryDuplex(ADAPTER *Adapter, OID_CALL *Call)
{
    return OidBufferWrite(&Call->Buffer, &Adapter->Link.MediaDuplexState, sizeof(Adapter->Link.MediaDuplexState));
}

_Use_decl_annotations_
NDIS_STATUS SetLinkParameters(ADAPTER *Adapter, OID_CALL *Call)
{
    NDIS_LINK_PARAMETERS Wanted;

    if (!OidBufferRead(&Call->Buffer, &Wanted, sizeof(Wanted)))
        return NDIS_STATUS_INVALID_LENGTH;

    /* Negotiation finds the best that the adapter has. */
    if ((Wanted.AutoNegotiationFlags & NDIS_LINK_STATE_XMIT_LINK_SPEED_AUTO_NEGOTIATED) != 0)
        Wanted.XmitLinkSpeed = ADAPTER_MAX_SPEED;
    if ((Wanted.AutoNegotiationFlags & NDIS_LINK_STATE_RCV_LINK_SPEED_AUTO_NEGOTIATED) != 0)
        Wanted.RcvLinkSpeed = ADAPTER_MAX_SPEED;
    if ((Wanted.AutoNegotiationFlags & NDIS_LINK_STATE_DUPLEX_AUTO_NEGOTIATED) != 0)
        Wanted.MediaDuplexState = MediaDuplexStateFull;
    if ((Wanted.AutoNegotiationFlags & NDIS_LINK_STATE_PAUSE_FUNCTIONS_AUTO_NEGOTIATED) != 0)
        Wanted.PauseFunctions = NdisPauseFunctionsUnsupported;

    if (!OidHeaderIsValid(&Wanted.Header, NDIS_OBJECT_TYPE_DEFAULT, sizeof(Wanted)) ||
        (Wanted.AutoNegotiationFlags & ~(ULONG)ADAPTER_AUTO_NEGOTIATION) != 0 || Wanted.XmitLinkSpeed == 0 ||
        Wanted.XmitLinkSpeed > ADAPTER_MAX_SPEED || Wanted.RcvLinkSpeed == 0 ||
        Wanted.RcvLinkSpeed > ADAPTER_MAX_SPEED ||
        (Wanted.MediaDuplexState != MediaDuplexStateFull && Wanted.MediaDuplexState != MediaDuplexStateHalf) ||
        Wanted.PauseFunctions != NdisPauseFunctionsUnsupported)
        return NDIS_STATUS_INVALID_DATA;
    if (IndicationsAreFlooded(Adapter))
        return NDIS_STATUS_NOT_ACCEPTED;

    Adapter->Link.XmitLinkSpeed = Wanted.XmitLinkSpeed;
    Adapter->Link.RcvLinkSpeed = Wanted.RcvLinkSpeed;
    Adapter->Link.MediaDuplexState = Wanted.MediaDuplexState;
    Adapter->Link.AutoNegotiationFlags = Wanted.AutoNegotiationFlags;
    IndicationsAddLink(Adapter);
    return NDIS_STATUS_SUCCESS;
}
