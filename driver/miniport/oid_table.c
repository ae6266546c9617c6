/* Every OID of the adapter, with its paths and handlers. */
#include "miniport.h"
#include "ndisoid_version.h"

#define REGULAR (1 << NDISOID_PATH_REGULAR)
#define SYNCHRONOUS (1 << NDISOID_PATH_SYNCHRONOUS)
#define ORDINARY (REGULAR | (1 << NDISOID_PATH_DIRECT))
#define ANY_PATH (ORDINARY | SYNCHRONOUS)
#define NEEDS_RSS 0x100
#define UNLISTED 0x200
#define CONTROL_ONLY 0x400 /* unknown to a request through NDIS */

#define CONSTANT(Oid, Value)                                                                                           \
    {                                                                                                                  \
        (Oid), ORDINARY, QueryConstant, NULL, NULL, (Value)                                                            \
    }
#define COUNTER(Oid, Field)                                                                                            \
    {                                                                                                                  \
        (Oid), ORDINARY, QueryCounter, NULL, NULL, (ULONG)FIELD_OFFSET(NDIS_STATISTICS_INFO, Field)                    \
    }

/* The vendor id of one who has no IEEE code. */
#define NO_VENDOR_ID 0x00FFFFFF

typedef struct OID_ROW {
    NDIS_OID Oid;
    ULONG Flags;
    OID_HANDLER *Query;
    OID_HANDLER *Set;
    OID_HANDLER *Method;
    ULONG Argument;
} OID_ROW;

/*
 * Searched in order, so the synchronous OIDs come first. NDIS answers many of the queries itself; they are here for
 * the control device, which does not pass through NDIS.
 */
static const OID_ROW Table[] = {
    {OID_LAB_REGISTER, ANY_PATH, LabQueryRegister, LabSetRegister, NULL, 0},
    {OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, SYNCHRONOUS | NEEDS_RSS, NULL, NULL, MoveRssEntries, 0},
    {OID_LAB_ECHO, ANY_PATH, NULL, NULL, LabEcho, 0},
    {OID_LAB_STATE, ANY_PATH, LabQueryState, NULL, NULL, 0},
    {OID_LAB_DEFERRED_ECHO, ANY_PATH, NULL, NULL, LabDeferredEcho, 0},
    {OID_LAB_INJECT, ANY_PATH, NULL, LabInject, NULL, FALSE},
    {OID_LAB_INJECT_UNSAFE, ANY_PATH, NULL, LabInject, NULL, TRUE},
    {OID_LAB_INTERCEPT, ORDINARY | UNLISTED | CONTROL_ONLY, NULL, LabIntercept, NULL, 0},
    {OID_LAB_ANSWER, ORDINARY | UNLISTED | CONTROL_ONLY, NULL, LabAnswer, NULL, 0},
    {OID_LAB_INDICATE, ORDINARY | UNLISTED | CONTROL_ONLY, NULL, LabIndicate, NULL, 0},

    {OID_GEN_RECEIVE_SCALE_CAPABILITIES, ORDINARY | NEEDS_RSS, QueryRssCapabilities, NULL, NULL, 0},
    {OID_GEN_RECEIVE_SCALE_PARAMETERS, ORDINARY | NEEDS_RSS, QueryRssTable, NULL, NULL, 0},
    {OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, ORDINARY | NEEDS_RSS, QueryRssParameters, SetRssParameters, NULL, 0},

    {OID_PNP_QUERY_POWER, REGULAR, QueryPower, NULL, NULL, 0},
    {OID_PNP_SET_POWER, REGULAR, NULL, SetPower, NULL, 0},

    {OID_GEN_LINK_STATE, ORDINARY, QueryLinkState, NULL, NULL, 0},
    {OID_GEN_LINK_PARAMETERS, ORDINARY, NULL, SetLinkParameters, NULL, 0},
    {OID_GEN_LINK_SPEED, ORDINARY, QueryLinkSpeed, NULL, NULL, 0},
    {OID_GEN_LINK_SPEED_EX, ORDINARY, QueryLinkSpeedEx, NULL, NULL, 0},
    {OID_GEN_MAX_LINK_SPEED, ORDINARY, QueryMaxLinkSpeed, NULL, NULL, 0},
    {OID_GEN_MEDIA_DUPLEX_STATE, ORDINARY, QueryDuplex, NULL, NULL, 0},
    {OID_GEN_MEDIA_CONNECT_STATUS, ORDINARY, QueryConnectStatus, NULL, NULL, 0},
    {OID_GEN_MEDIA_CONNECT_STATUS_EX, ORDINARY, QueryConnectState, NULL, NULL, 0},

    {OID_GEN_SUPPORTED_LIST, ORDINARY, QuerySupportedList, NULL, NULL, 0},
    {OID_GEN_VENDOR_DESCRIPTION, ORDINARY, QueryVendorDescription, NULL, NULL, 0},
    {OID_GEN_DRIVER_VERSION, ORDINARY, QueryDriverVersion, NULL, NULL, 0},
    {OID_GEN_CURRENT_PACKET_FILTER, ORDINARY, QueryPacketFilter, SetPacketFilter, NULL, 0},
    {OID_GEN_CURRENT_LOOKAHEAD, ORDINARY, QueryLookahead, SetLookahead, NULL, 0},
    {OID_GEN_INTERRUPT_MODERATION, ORDINARY, QueryInterruptModeration, SetInterruptModeration, NULL, 0},
    {OID_802_3_PERMANENT_ADDRESS, ORDINARY, QueryAddress, NULL, NULL, 0},
    {OID_802_3_CURRENT_ADDRESS, ORDINARY, QueryAddress, NULL, NULL, 0},
    {OID_802_3_MULTICAST_LIST, ORDINARY, QueryMulticastList, SetMulticastList, NULL, 0},
    CONSTANT(OID_802_3_MAXIMUM_LIST_SIZE, ADAPTER_MAX_MULTICAST),
    CONSTANT(OID_GEN_HARDWARE_STATUS, NdisHardwareStatusReady),
    CONSTANT(OID_GEN_MEDIA_SUPPORTED, NdisMedium802_3),
    CONSTANT(OID_GEN_MEDIA_IN_USE, NdisMedium802_3),
    CONSTANT(OID_GEN_PHYSICAL_MEDIUM, NdisPhysicalMediumUnspecified),
    CONSTANT(OID_GEN_MAC_OPTIONS, ADAPTER_MAC_OPTIONS),
    CONSTANT(OID_GEN_MAXIMUM_LOOKAHEAD, ADAPTER_MTU),
    CONSTANT(OID_GEN_MAXIMUM_FRAME_SIZE, ADAPTER_MTU),
    CONSTANT(OID_GEN_MAXIMUM_TOTAL_SIZE, ADAPTER_MAX_FRAME),
    CONSTANT(OID_GEN_TRANSMIT_BLOCK_SIZE, ADAPTER_MAX_FRAME),
    CONSTANT(OID_GEN_RECEIVE_BLOCK_SIZE, ADAPTER_MAX_FRAME),
    CONSTANT(OID_GEN_TRANSMIT_BUFFER_SPACE, ADAPTER_MAX_FRAME),
    CONSTANT(OID_GEN_RECEIVE_BUFFER_SPACE, ADAPTER_MAX_FRAME),
    CONSTANT(OID_GEN_VENDOR_ID, NO_VENDOR_ID),
    CONSTANT(OID_GEN_VENDOR_DRIVER_VERSION, (NDISOID_VERSION_MAJOR << 16) | NDISOID_VERSION_MINOR),

    {OID_GEN_STATISTICS, ORDINARY, QueryStatistics, NULL, NULL, 0},
    {OID_GEN_XMIT_OK, ORDINARY, QueryFramesSent, NULL, NULL, 0},
    /* Nothing is received, so any of the three kinds of frame stands for their sum. */
    COUNTER(OID_GEN_RCV_OK, ifHCInUcastPkts),
    COUNTER(OID_GEN_XMIT_ERROR, ifOutErrors),
    COUNTER(OID_GEN_RCV_ERROR, ifInErrors),
    COUNTER(OID_GEN_XMIT_DISCARDS, ifOutDiscards),
    COUNTER(OID_GEN_RCV_DISCARDS, ifInDiscards),
    COUNTER(OID_GEN_BYTES_XMIT, ifHCOutOctets),
    COUNTER(OID_GEN_BYTES_RCV, ifHCInOctets),
    COUNTER(OID_GEN_DIRECTED_BYTES_XMIT, ifHCOutUcastOctets),
    COUNTER(OID_GEN_DIRECTED_FRAMES_XMIT, ifHCOutUcastPkts),
    COUNTER(OID_GEN_MULTICAST_BYTES_XMIT, ifHCOutMulticastOctets),
    COUNTER(OID_GEN_MULTICAST_FRAMES_XMIT, ifHCOutMulticastPkts),
    COUNTER(OID_GEN_BROADCAST_BYTES_XMIT, ifHCOutBroadcastOctets),
    COUNTER(OID_GEN_BROADCAST_FRAMES_XMIT, ifHCOutBroadcastPkts),
    COUNTER(OID_GEN_DIRECTED_BYTES_RCV, ifHCInUcastOctets),
    COUNTER(OID_GEN_DIRECTED_FRAMES_RCV, ifHCInUcastPkts),
    COUNTER(OID_GEN_MULTICAST_BYTES_RCV, ifHCInMulticastOctets),
    COUNTER(OID_GEN_MULTICAST_FRAMES_RCV, ifHCInMulticastPkts),
    COUNTER(OID_GEN_BROADCAST_BYTES_RCV, ifHCInBroadcastOctets),
    COUNTER(OID_GEN_BROADCAST_FRAMES_RCV, ifHCInBroadcastPkts),
};

C_ASSERT(RTL_NUMBER_OF(Table) <= ADAPTER_MAX_OIDS);

/* Any IRQL. */
static BOOLEAN IsOffered(_In_ const ADAPTER *Adapter, _In_ const OID_ROW *Row)
{
    return Adapter->HasRss || (Row->Flags & NEEDS_RSS) == 0;
}

_Use_decl_annotations_
VOID OidListSupported(ADAPTER *Adapter)
{
    for (const OID_ROW *Row = Table; Row < Table + RTL_NUMBER_OF(Table); Row++) {
        ULONG Index;

        if (!IsOffered(Adapter, Row) || (Row->Flags & UNLISTED) != 0)
            continue;
        /* OID_GEN_SUPPORTED_LIST is in ascending order. */
        for (Index = Adapter->OidCount++; Index > 0 && Adapter->Oids[Index - 1] > Row->Oid; Index--)
            Adapter->Oids[Index] = Adapter->Oids[Index - 1];
        Adapter->Oids[Index] = Row->Oid;
    }
}

/* Any IRQL. */
static OID_HANDLER *HandlerFor(_In_ const OID_ROW *Row, _In_ NDIS_REQUEST_TYPE Type)
{
    if (Type == NdisRequestQueryInformation || Type == NdisRequestQueryStatistics)
        return Row->Query;
    if (Type == NdisRequestSetInformation)
        return Row->Set;
    return Type == NdisRequestMethod ? Row->Method : NULL;
}

_Use_decl_annotations_
NDIS_STATUS OidDispatch(ADAPTER *Adapter, OID_CALL *Call)
{
    NDIS_OID Oid = OidServedAs(Call->Request);

    for (const OID_ROW *Row = Table; Row < Table + RTL_NUMBER_OF(Table); Row++) {
        OID_HANDLER *Handler;
        NDIS_STATUS Status;

        if (Row->Oid != Oid)
            continue;
        if ((Row->Flags & CONTROL_ONLY) != 0 && !IsFromControl(Adapter, Call->Request))
            break;
        Handler = HandlerFor(Row, Call->Request->RequestType);
        if (Handler == NULL || (Row->Flags & (1U << Call->Path)) == 0 || !IsOffered(Adapter, Row))
            return NDIS_STATUS_NOT_SUPPORTED;

        Call->Argument = Row->Argument;
        Status = Handler(Adapter, Call);
        /* Input that was refused does not count as read. */
        if (Status != NDIS_STATUS_SUCCESS && Status != NDIS_STATUS_INDICATION_REQUIRED)
            Call->Buffer.BytesRead = 0;
        return Status;
    }
    return NDIS_STATUS_INVALID_OID;
}
