#pragma once

#include <ndis.h>

DRIVER_INITIALIZE EquippedEntry;
