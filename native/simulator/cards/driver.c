/* The cards' drivers and adapters. They read *RSS, *NumRssQueues, *RssMaxProcNumber and *JumboPacket. */
#include "card.h"
#include "entry.h"

#define DEFAULT_QUEUES 8
#define ETHERNET_HEADER 14
#define STANDARD_FRAME 1514
#define MAX_FRAME 9014
#define RSS_OIDS 2

static NDIS_HANDLE RssV1Driver, RssV2Driver;

static ULONG ReadSetting(NDIS_HANDLE Configuration, NDIS_STRING Name, ULONG Default)
{
    NDIS_STATUS status;
    PNDIS_CONFIGURATION_PARAMETER value;
    NdisReadConfiguration(&status, &value, Configuration, &Name, NdisParameterInteger);
    return status == NDIS_STATUS_SUCCESS ? value->ParameterData.IntegerData : Default;
}

static NDIS_STATUS ReadSettings(CARD *Card)
{
    NDIS_CONFIGURATION_OBJECT object = {
        .Header = {NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, NDIS_CONFIGURATION_OBJECT_REVISION_1,
                   NDIS_SIZEOF_CONFIGURATION_OBJECT_REVISION_1},
        .NdisHandle = Card->Handle,
    };
    NDIS_HANDLE configuration;
    NDIS_STATUS status = NdisOpenConfigurationEx(&object, &configuration);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    Card->HasRss = ReadSetting(configuration, (NDIS_STRING)NDIS_STRING_CONST("*RSS"), TRUE);
    Card->MaxQueues = ReadSetting(configuration, (NDIS_STRING)NDIS_STRING_CONST("*NumRssQueues"), DEFAULT_QUEUES);
    Card->MaxFrame = ReadSetting(configuration, (NDIS_STRING)NDIS_STRING_CONST("*JumboPacket"), STANDARD_FRAME);
    Card->LastProcessor = ReadSetting(configuration, (NDIS_STRING)NDIS_STRING_CONST("*RssMaxProcNumber"), MAXULONG);
    NdisCloseConfiguration(configuration);
    return Card->MaxQueues >= 1 && Card->MaxQueues <= SIM_MAX_QUEUES && Card->MaxFrame >= STANDARD_FRAME &&
                   Card->MaxFrame <= MAX_FRAME
               ? NDIS_STATUS_SUCCESS
               : NDIS_STATUS_INVALID_PARAMETER;
}

static NDIS_STATUS InitializeRss(CARD *Card)
{
    SIZE_T size = 0;
    if (NdisGetRssProcessorInformation(Card->Handle, NULL, &size) != NDIS_STATUS_BUFFER_TOO_SHORT)
        return NDIS_STATUS_RESOURCES;
    NDIS_RSS_PROCESSOR_INFO *information = ExAllocatePoolWithTag(NonPagedPoolNx, size, CARD_TAG);
    if (information == NULL)
        return NDIS_STATUS_RESOURCES;
    NDIS_STATUS status = NdisGetRssProcessorInformation(Card->Handle, information, &size);
    if (status == NDIS_STATUS_SUCCESS) {
        const NDIS_RSS_PROCESSOR *processors = (void *)((UCHAR *)information + information->RssProcessorArrayOffset);
        for (ULONG i = 0; i < information->RssProcessorCount; i++)
            Card->RssSet[processors[i].ProcNum.Group] |= 1ull << processors[i].ProcNum.Number;
        PROCESSOR_NUMBER first = processors[0].ProcNum;
        Card->Rss =
            (CARD_RSS){.Queues = Card->MaxQueues, .Entries = 1, .Primary = first, .Default = first, .Table = {first}};
        Card->Queues = (CARD_QUEUES){.Taken = 1, .Owners = {first}};
    }
    ExFreePoolWithTag(information, CARD_TAG);
    return status;
}

static NDIS_RECEIVE_SCALE_CAPABILITIES RssCapabilities(const CARD *Card)
{
    NDIS_RECEIVE_SCALE_CAPABILITIES capabilities = {
        .Header = {NDIS_OBJECT_TYPE_RSS_CAPABILITIES, NDIS_RECEIVE_SCALE_CAPABILITIES_REVISION_2,
                   NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_2},
        .CapabilitiesFlags = NDIS_RSS_CAPS_MESSAGE_SIGNALED_INTERRUPTS | NDIS_RSS_CAPS_CLASSIFICATION_AT_ISR |
                             NDIS_RSS_CAPS_USING_MSI_X | NDIS_RSS_CAPS_HASH_TYPE_TCP_IPV4 |
                             NDIS_RSS_CAPS_HASH_TYPE_TCP_IPV6 | NDIS_RSS_CAPS_HASH_TYPE_UDP_IPV4 |
                             NDIS_RSS_CAPS_HASH_TYPE_UDP_IPV6 | NdisHashFunctionToeplitz,
        .NumberOfInterruptMessages = Card->MaxQueues,
        .NumberOfReceiveQueues = Card->MaxQueues,
        .NumberOfIndirectionTableEntries = CARD_MAX_ENTRIES,
    };
    if (Card->Model->HasRssV2) {
        capabilities.Header.Revision = NDIS_RECEIVE_SCALE_CAPABILITIES_REVISION_3;
        capabilities.CapabilitiesFlags |= NDIS_RSS_CAPS_SUPPORTS_INDEPENDENT_ENTRY_MOVE;
    }
    return capabilities;
}

static NDIS_STATUS SetGeneralAttributes(const CARD *Card)
{
    BOOLEAN v2 = Card->Model->HasRssV2;
    /* As real drivers do, it lists counters that it leaves to NDIS. The RSS OIDs come last. */
    NDIS_OID oids[] = {
        OID_GEN_HARDWARE_STATUS,
        OID_GEN_TRANSMIT_BUFFER_SPACE,
        OID_GEN_RECEIVE_BUFFER_SPACE,
        OID_GEN_TRANSMIT_BLOCK_SIZE,
        OID_GEN_RECEIVE_BLOCK_SIZE,
        OID_GEN_VENDOR_ID,
        OID_GEN_VENDOR_DESCRIPTION,
        OID_GEN_CURRENT_PACKET_FILTER,
        OID_GEN_CURRENT_LOOKAHEAD,
        OID_GEN_MAXIMUM_TOTAL_SIZE,
        OID_GEN_VENDOR_DRIVER_VERSION,
        OID_GEN_PHYSICAL_MEDIUM,
        OID_GEN_LINK_PARAMETERS,
        OID_GEN_INTERRUPT_MODERATION,
        OID_GEN_XMIT_OK,
        OID_GEN_RCV_OK,
        OID_GEN_XMIT_ERROR,
        OID_GEN_RCV_ERROR,
        OID_GEN_STATISTICS,
        OID_802_3_PERMANENT_ADDRESS,
        OID_802_3_CURRENT_ADDRESS,
        OID_802_3_MULTICAST_LIST,
        OID_802_3_MAXIMUM_LIST_SIZE,
        OID_TCP_OFFLOAD_PARAMETERS,
        OID_PNP_SET_POWER,
        OID_PNP_QUERY_POWER,
        v2 ? OID_GEN_RECEIVE_SCALE_PARAMETERS_V2 : OID_GEN_RECEIVE_SCALE_CAPABILITIES,
        v2 ? OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES : OID_GEN_RECEIVE_SCALE_PARAMETERS,
    };
    NDIS_PM_CAPABILITIES power = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_PM_CAPABILITIES_REVISION_2,
                   NDIS_SIZEOF_NDIS_PM_CAPABILITIES_REVISION_2},
    };
    NDIS_RECEIVE_SCALE_CAPABILITIES rss = RssCapabilities(Card);
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes = CardGeneralAttributes();
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *general = &attributes.GeneralAttributes;
    general->Header.Revision = NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2;
    general->Header.Size = NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2;
    general->MtuSize = general->LookaheadSize = Card->MaxFrame - ETHERNET_HEADER;
    general->SupportedPacketFilters = CARD_PACKET_FILTERS;
    general->AutoNegotiationFlags = CARD_AUTO_NEGOTIATION;
    general->AccessType = NET_IF_ACCESS_BROADCAST;
    general->ConnectionType = NET_IF_CONNECTION_DEDICATED;
    general->PermanentMacAddress[ETH_LENGTH_OF_ADDRESS - 1] = general->CurrentMacAddress[ETH_LENGTH_OF_ADDRESS - 1] =
        v2 ? 0x12 : 0x11;
    general->SupportedOidList = oids;
    general->SupportedOidListLength = sizeof(oids) - (Card->HasRss ? 0 : RSS_OIDS * sizeof(NDIS_OID));
    general->RecvScaleCapabilities = Card->HasRss ? &rss : NULL;
    general->PowerManagementCapabilitiesEx = &power;
    return NdisMSetMiniportAttributes(Card->Handle, &attributes);
}

static NDIS_STATUS Initialize(NDIS_HANDLE Miniport, NDIS_HANDLE Model, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    UNREFERENCED_PARAMETER(Parameters);
    CARD *card = ExAllocatePoolWithTag(NonPagedPoolNx, sizeof(*card), CARD_TAG);
    if (card == NULL)
        return NDIS_STATUS_RESOURCES;
    *card = (CARD){.Handle = Miniport, .Model = Model, .Moderation = ((const CARD_MODEL *)Model)->Moderation};
    KeInitializeSpinLock(&card->Lock);

    NDIS_STATUS status = ReadSettings(card);
    if (status == NDIS_STATUS_SUCCESS)
        status = CardSetRegistrationAttributes(Miniport, card, 0);
    if (status == NDIS_STATUS_SUCCESS)
        status = InitializeRss(card);
    if (status == NDIS_STATUS_SUCCESS)
        status = SetGeneralAttributes(card);
    if (status == NDIS_STATUS_SUCCESS)
        status = CardSetOffloadAttributes(card);
    if (status != NDIS_STATUS_SUCCESS)
        ExFreePoolWithTag(card, CARD_TAG);
    return status;
}

static void Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    UNREFERENCED_PARAMETER(Action);
    ExFreePoolWithTag(Context, CARD_TAG);
}

static NDIS_STATUS Reset(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    UNREFERENCED_PARAMETER(Context);
    *AddressingReset = TRUE;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Serve(CARD *Card, PNDIS_OID_REQUEST Request, BOOLEAN Synchronous)
{
    OID_BUFFER buffer = OidBufferOf(Request);
    KIRQL irql;
    KeAcquireSpinLock(&Card->Lock, &irql);
    Card->CallerIrql = irql;
    Card->CalledSynchronously = Synchronous;
    NDIS_STATUS status = CardAnswer(Card, Request, &buffer);
    KeReleaseSpinLock(&Card->Lock, irql);
    if (status != NDIS_STATUS_SUCCESS)
        buffer.BytesRead = 0;
    else if (Request->DATA.Oid == OID_TCP_OFFLOAD_PARAMETERS)
        CardIndicateOffload(Card);
    OidBufferStore(Request, &buffer);
    Request->SupportedRevision = 1;
    return status;
}

static NDIS_STATUS OrdinaryRequest(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    return Serve(Context, Request, FALSE);
}

static NDIS_STATUS SynchronousRequest(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    return Serve(Context, Request, TRUE);
}

/* No request ever pends. */
static void Cancel(NDIS_HANDLE Context, PVOID RequestId)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(RequestId);
}

static NTSTATUS Register(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath, const CARD_MODEL *Model,
                         MINIPORT_UNLOAD *Unload, NDIS_HANDLE *Handle)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = CardCharacteristics();
    characteristics.MinorNdisVersion = Model->MinorNdisVersion;
    characteristics.InitializeHandlerEx = Initialize;
    characteristics.HaltHandlerEx = Halt;
    characteristics.ResetHandlerEx = Reset;
    characteristics.UnloadHandler = Unload;
    characteristics.OidRequestHandler = OrdinaryRequest;
    characteristics.CancelOidRequestHandler = Cancel;
    if (Model->HasRssV2) {
        characteristics.DirectOidRequestHandler = OrdinaryRequest;
        characteristics.CancelDirectOidRequestHandler = Cancel;
        characteristics.SynchronousOidRequestHandler = SynchronousRequest;
    } else {
        characteristics.Header.Revision = NDIS_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_2;
        characteristics.Header.Size = NDIS_SIZEOF_MINIPORT_DRIVER_CHARACTERISTICS_REVISION_2;
    }
    return NdisMRegisterMiniportDriver(Driver, RegistryPath, (NDIS_HANDLE)Model, &characteristics, Handle);
}

static void UnloadRssV1(PDRIVER_OBJECT Driver)
{
    UNREFERENCED_PARAMETER(Driver);
    NdisMDeregisterMiniportDriver(RssV1Driver);
}

static void UnloadRssV2(PDRIVER_OBJECT Driver)
{
    UNREFERENCED_PARAMETER(Driver);
    NdisMDeregisterMiniportDriver(RssV2Driver);
}

NTSTATUS SimRssV1CardEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
    return Register(Driver, RegistryPath, &RssV1Card, UnloadRssV1, &RssV1Driver);
}

NTSTATUS SimRssV2CardEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
    return Register(Driver, RegistryPath, &RssV2Card, UnloadRssV2, &RssV2Driver);
}
