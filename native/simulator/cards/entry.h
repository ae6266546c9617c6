/* The drivers of the stand-in cards, which whatever hosts the kernel must be able to load. */
#pragma once

#include <ndis.h>

#include "../machine_wire.h"

DRIVER_INITIALIZE SimRssV1CardEntry;
DRIVER_INITIALIZE SimRssV2CardEntry;
