/* What a driver can find out about its device and the machine. */
#include "adapter.h"

void NdisMGetDeviceProperty(NDIS_HANDLE Miniport, PDEVICE_OBJECT *Physical, PDEVICE_OBJECT *Functional,
                            PDEVICE_OBJECT *Next, PCM_RESOURCE_LIST *Resources, PCM_RESOURCE_LIST *Translated)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    if (Physical != NULL)
        *Physical = &adapter->PhysicalDevice;
    if (Functional != NULL)
        *Functional = &adapter->FunctionalDevice;
    if (Next != NULL)
        *Next = &adapter->PhysicalDevice;
    if (Resources != NULL)
        *Resources = NULL;
    if (Translated != NULL)
        *Translated = NULL;
}

NDIS_STATUS NdisGetRssProcessorInformation(NDIS_HANDLE Handle, PNDIS_RSS_PROCESSOR_INFO Information, PSIZE_T Size)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    BOOLEAN binding = Handle != NULL && *(const SIM_KIND *)Handle == SIM_BINDING_KIND;
    SIM_TOPOLOGY set = SimRssSet((binding ? SimAdapterFromBinding : SimAdapterFromHandle)(Handle, __func__));
    const UCHAR *sizes = set.GroupSizes;
    ULONG count = 0;
    for (int group = 0; group < SIM_MAX_GROUPS; group++)
        count += sizes[group];

    if (SimShouldFailOurs())
        return NDIS_STATUS_RESOURCES;
    SIZE_T available = *Size;
    *Size = sizeof(*Information) + count * sizeof(NDIS_RSS_PROCESSOR);
    if (Information == NULL || available < *Size)
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    *Information = (NDIS_RSS_PROCESSOR_INFO){
        .Header = {NDIS_OBJECT_TYPE_RSS_PROCESSOR_INFO, NDIS_RSS_PROCESSOR_INFO_REVISION_2,
                   NDIS_SIZEOF_RSS_PROCESSOR_INFO_REVISION_2},
        .MaxNumRssProcessors = count,
        .RssProcessorArrayOffset = sizeof(*Information),
        .RssProcessorCount = count,
        .RssProcessorEntrySize = sizeof(NDIS_RSS_PROCESSOR),
        .RssProfile = NdisRssProfileNumaStatic,
    };
    NDIS_RSS_PROCESSOR *processor = (NDIS_RSS_PROCESSOR *)(Information + 1);
    for (USHORT group = 0; group < SIM_MAX_GROUPS; group++) {
        for (UCHAR number = 0; number < sizes[group]; number++) {
            Information->RssMaxProcessor = (PROCESSOR_NUMBER){.Group = group, .Number = number};
            *processor++ = (NDIS_RSS_PROCESSOR){.ProcNum = Information->RssMaxProcessor};
        }
    }
    return NDIS_STATUS_SUCCESS;
}
