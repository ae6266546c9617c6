/* OID_LAB_INDICATE: the indications that a program asks for. All at DISPATCH_LEVEL with the adapter's lock held. */
#include "miniport.h"

#define CUSTOMER_BIT 0x20000000
#define MEDIA_SPECIFIC_INDICATION 0x40010012
#define NETWORK_CHANGE 0x40010018
#define POSSIBLE_NETWORK_CHANGE 1
#define DEFINITE_NETWORK_CHANGE 2

#define LINK_MEMBER(Name)                                                                                              \
    {                                                                                                                  \
        (ULONG) FIELD_OFFSET(NDIS_LINK_STATE, Name), sizeof(((NDIS_LINK_STATE *)NULL)->Name)                           \
    }

static BOOLEAN CarriesPointers(_In_ ULONG Status)
{
    static const ULONG Statuses[] = {
        0x40010008, /* WAN_LINE_UP */
        0x40010009, /* WAN_LINE_DOWN */
        0x4001000A, /* WAN_FRAGMENT */
        0x40010019, /* MEDIA_SPECIFIC_INDICATION_EX */
        0x40010080, /* TAPI_INDICATION */
        0xC0241002, /* SWITCH_NIC_STATUS */
    };

    for (ULONG Index = 0; Index < RTL_NUMBER_OF(Statuses); Index++) {
        if (Statuses[Index] == Status)
            return TRUE;
    }
    return FALSE;
}

/* Any other status is NDIS's own, or tells of a medium or feature that this adapter has not declared. */
static BOOLEAN IsWithinRules(_In_ ULONG Status, _In_ const UCHAR *Data, _In_ ULONG Length)
{
    ULONG Change;

    if (Status != NETWORK_CHANGE)
        return Status == MEDIA_SPECIFIC_INDICATION || (Status & CUSTOMER_BIT) != 0;
    if (Length != sizeof(Change))
        return FALSE;
    RtlCopyMemory(&Change, Data, sizeof(Change));
    return Change == POSSIBLE_NETWORK_CHANGE || Change == DEFINITE_NETWORK_CHANGE;
}

static BOOLEAN LinkIsWithinRules(_In_ const NDIS_LINK_STATE *Link)
{
    return (ULONG)Link->MediaConnectState <= MediaConnectStateDisconnected &&
           (ULONG)Link->MediaDuplexState <= MediaDuplexStateFull &&
           (ULONG)Link->PauseFunctions <= NdisPauseFunctionsUnknown &&
           (Link->AutoNegotiationFlags & ~(ULONG)ADAPTER_AUTO_NEGOTIATION) == 0;
}

/* Member by member, so that the padding stays as it is. */
static VOID MergeLink(_Inout_ NDIS_LINK_STATE *Link, _In_ const UCHAR *Data, _In_ ULONG Keep)
{
    static const struct {
        ULONG Offset;
        ULONG Size;
    } Members[] = {
        LINK_MEMBER(MediaConnectState), LINK_MEMBER(MediaDuplexState), LINK_MEMBER(XmitLinkSpeed),
        LINK_MEMBER(RcvLinkSpeed),      LINK_MEMBER(PauseFunctions),   LINK_MEMBER(AutoNegotiationFlags),
    };

    for (ULONG Index = 0; Index < RTL_NUMBER_OF(Members); Index++) {
        if ((Keep & (1U << Index)) == 0)
            RtlCopyMemory((UCHAR *)Link + Members[Index].Offset, Data + Members[Index].Offset, Members[Index].Size);
    }
}

static NDIS_STATUS RaiseLink(_Inout_ ADAPTER *Adapter, _In_ const UCHAR *Data, _In_ ULONG Keep, _In_ BOOLEAN Unsafe)
{
    NDIS_LINK_STATE Link;

    if (!RtlEqualMemory(Data, &Adapter->Link.Header, sizeof(Link.Header)))
        return NDIS_STATUS_INVALID_DATA;
    RtlCopyMemory(&Link, &Adapter->Link, sizeof(Link));
    MergeLink(&Link, Data, Keep);
    if (!LinkIsWithinRules(&Link) && !Unsafe)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (IndicationsAreFlooded(Adapter))
        return NDIS_STATUS_RESOURCES;

    RtlCopyMemory(&Adapter->Link, &Link, sizeof(Link));
    Adapter->ConnectStateAwake = Link.MediaConnectState;
    IndicationsAddLink(Adapter);
    return NDIS_STATUS_SUCCESS;
}

_Use_decl_annotations_
NDIS_STATUS LabIndicate(ADAPTER *Adapter, OID_CALL *Call)
{
    BOOLEAN Unsafe = ControlSenderOf(Call->Request).Unsafe;
    NDISOID_LAB_INDICATE Wanted;
    const UCHAR *Data;
    ULONG Length;

    if (!OidBufferRead(&Call->Buffer, &Wanted, sizeof(Wanted)))
        return NDIS_STATUS_INVALID_LENGTH;
    Data = Call->Buffer.Data + sizeof(Wanted);
    Length = Call->Buffer.InputLength - (ULONG)sizeof(Wanted);
    Call->Buffer.BytesRead += Length;

    if (Length > NDISOID_LAB_MAX_DEFERRED_DATA)
        return NDIS_STATUS_INVALID_LENGTH;
    if (Wanted.Status == (ULONG)NDIS_STATUS_LINK_STATE)
        return Length == sizeof(NDIS_LINK_STATE) ? RaiseLink(Adapter, Data, Wanted.Keep, Unsafe)
                                                 : NDIS_STATUS_INVALID_DATA;
    if (CarriesPointers(Wanted.Status))
        return NDIS_STATUS_INVALID_DATA;
    if (!IsWithinRules(Wanted.Status, Data, Length) && !Unsafe)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (IndicationsAdd(Adapter, (NDIS_STATUS)Wanted.Status, Data, Length) == NULL)
        return NDIS_STATUS_RESOURCES;
    return NDIS_STATUS_SUCCESS;
}
