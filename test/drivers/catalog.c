/* The drivers of the simulator that tests use. */
#include "cards/entry.h"
#include "equipped.h"
#include "foreign/entry.h"
#include "io/io.h"

SIM_DRIVER SimDrivers[] = {
    {.Service = SIM_VIRTUAL_DRIVER, .Entry = NdisOidMiniportEntry},
    {.Service = SIM_PROTOCOL_DRIVER, .Entry = NdisOidProtocolEntry},
    {.Service = "equipped", .Entry = EquippedEntry},
    {.Service = "foreign", .Entry = ForeignEntry},
    {.Service = "foreign630", .Entry = Foreign630Entry},
    {.Service = SIM_RSSV1_DRIVER, .Entry = SimRssV1CardEntry},
    {.Service = SIM_RSSV2_DRIVER, .Entry = SimRssV2CardEntry},
    {0},
};
