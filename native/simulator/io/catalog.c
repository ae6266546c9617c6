/* The drivers of the simulator that the package ships. */
#include "../cards/entry.h"
#include "io.h"

SIM_DRIVER SimDrivers[] = {
    {.Service = SIM_VIRTUAL_DRIVER, .Entry = NdisOidMiniportEntry},
    {.Service = SIM_PROTOCOL_DRIVER, .Entry = NdisOidProtocolEntry},
    {.Service = SIM_RSSV1_DRIVER, .Entry = SimRssV1CardEntry},
    {.Service = SIM_RSSV2_DRIVER, .Entry = SimRssV2CardEntry},
    {0},
};
