/* What a miniport declares about an adapter while it initializes. */
#include <stdlib.h>

#include "adapter.h"

static void SetRegistration(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES *Attributes)
{
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_1,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_2);
    if ((Attributes->AttributeFlags & NDIS_MINIPORT_ATTRIBUTES_NDIS_WDM) &&
        !(Adapter->Miniport->Handlers.Flags & NDIS_WDM_DRIVER))
        SimStop("BadAttributes", "a miniport with a WDM lower edge registers with NDIS_WDM_DRIVER");
    Adapter->Registration = *Attributes;
}

static void CheckPower(const SIM_ADAPTER *Adapter, const NDIS_PM_CAPABILITIES *Power)
{
    if (Power == NULL)
        SimStop("BadAttributes", "PowerManagementCapabilitiesEx is missing");
    SIM_CHECK_HEADER(Power, NDIS_OBJECT_TYPE_DEFAULT, offsetof(NDIS_PM_CAPABILITIES, SupportedWakeUpEvents),
                     NDIS_SIZEOF_NDIS_PM_CAPABILITIES_REVISION_2);
    if ((Power->Flags & NDIS_PM_SELECTIVE_SUSPEND_SUPPORTED) &&
        Adapter->Miniport->Handlers.SynchronousOidRequestHandler)
        SimStop("BadAttributes", "selective suspend rules out the synchronous handler");
}

static void SetRss(SIM_ADAPTER *Adapter, const NDIS_RECEIVE_SCALE_CAPABILITIES *Rss)
{
    SIM_CHECK_HEADER(Rss, NDIS_OBJECT_TYPE_RSS_CAPABILITIES,
                     offsetof(NDIS_RECEIVE_SCALE_CAPABILITIES, NumberOfIndirectionTableEntries),
                     NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_2,
                     NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_3);
    memcpy(&Adapter->RssCapabilities, Rss, min(Rss->Header.Size, NDIS_SIZEOF_RECEIVE_SCALE_CAPABILITIES_REVISION_3));
    Adapter->General.RecvScaleCapabilities = &Adapter->RssCapabilities;
    USHORT entries = Adapter->RssCapabilities.NumberOfIndirectionTableEntries;
    if ((entries & (entries - 1)) != 0 || Rss->NumberOfInterruptMessages == 0)
        SimStop("BadAttributes", "RSS needs an interrupt message, and a table whose size is a power of two");
    if ((Rss->CapabilitiesFlags & NDIS_RSS_CAPS_SUPPORTS_INDEPENDENT_ENTRY_MOVE) &&
        !Adapter->Miniport->Handlers.SynchronousOidRequestHandler)
        SimStop("BadAttributes", "RSSv2 needs the synchronous handler");
}

static NDIS_STATUS SetGeneral(SIM_ADAPTER *Adapter, const NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *Attributes)
{
    SIM_CHECK_HEADER(Attributes, NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1,
                     NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2);
    if (Adapter->Registration.Header.Type == 0 || Adapter->General.Header.Type != 0)
        SimStop("BadAttributes", "general attributes are set once, after the registration attributes");
    if (Attributes->MacAddressLength > NDIS_MAX_PHYS_ADDRESS_LENGTH || Attributes->SupportedOidListLength == 0 ||
        Attributes->SupportedOidListLength % sizeof(NDIS_OID) != 0)
        SimStop("BadAttributes", "the address or the list of OIDs has an impossible length");
    if (Attributes->MediaType == NdisMedium802_3 && !(Attributes->MacOptions & NDIS_MAC_OPTION_8021P_PRIORITY))
        SimStop("BadAttributes", "an Ethernet miniport must offer NDIS_MAC_OPTION_8021P_PRIORITY");
    if (Attributes->Header.Revision >= NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2)
        CheckPower(Adapter, Attributes->PowerManagementCapabilitiesEx);

    PNDIS_OID oids = malloc(Attributes->SupportedOidListLength);
    if (oids == NULL)
        return NDIS_STATUS_RESOURCES;
    memcpy(&Adapter->General, Attributes, NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_1);
    Adapter->General.SupportedOidList = memcpy(oids, Attributes->SupportedOidList, Attributes->SupportedOidListLength);
    Adapter->General.MaxMulticastListSize = min(Attributes->MaxMulticastListSize, SIM_MAX_MULTICAST);
    if (Attributes->RecvScaleCapabilities != NULL)
        SetRss(Adapter, Attributes->RecvScaleCapabilities);
    Adapter->LinkState = (NDIS_LINK_STATE){
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_LINK_STATE_REVISION_1, NDIS_SIZEOF_LINK_STATE_REVISION_1},
        .MediaConnectState = Attributes->MediaConnectState,
        .MediaDuplexState = Attributes->MediaDuplexState,
        .XmitLinkSpeed = Attributes->XmitLinkSpeed,
        .RcvLinkSpeed = Attributes->RcvLinkSpeed,
        .PauseFunctions = (NDIS_SUPPORTED_PAUSE_FUNCTIONS)Attributes->SupportedPauseFunctions,
        .AutoNegotiationFlags = Attributes->AutoNegotiationFlags,
    };
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NdisMSetMiniportAttributes(NDIS_HANDLE Miniport, PNDIS_MINIPORT_ADAPTER_ATTRIBUTES Attributes)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    if (!adapter->Initializing)
        SimStop("BadAttributes", "attributes can be set only while the adapter initializes");
    if (SimShouldFail())
        return NDIS_STATUS_RESOURCES;
    if (Attributes->Header.Type == NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES)
        return SetGeneral(adapter, &Attributes->GeneralAttributes);
    SetRegistration(adapter, &Attributes->RegistrationAttributes);
    return NDIS_STATUS_SUCCESS;
}
