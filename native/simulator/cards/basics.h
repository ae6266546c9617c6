/* The least that a correct miniport must do, for the stand-in cards and the test drivers to start from. */
#pragma once

#include <ndis.h>

#define CARD_TAG 0x64726143

/*
 * An NDIS 6.80 driver that lacks its initialize, halt, unload, request and cancel handlers. Its adapter context must
 * begin with the adapter's NDIS handle.
 */
NDIS_MINIPORT_DRIVER_CHARACTERISTICS CardCharacteristics(void);

NDIS_STATUS CardSetRegistrationAttributes(NDIS_HANDLE Miniport, NDIS_HANDLE Context, ULONG Flags);

/* A connected 1 Gbit/s Ethernet card without RSS. */
NDIS_MINIPORT_ADAPTER_ATTRIBUTES CardGeneralAttributes(void);

NDIS_STATUS_INDICATION CardIndication(NDIS_HANDLE Miniport, NDIS_STATUS Code, void *Data, ULONG Length);

/* Returns NULL on failure. */
NDIS_HANDLE CardAllocateTimer(NDIS_HANDLE Miniport, NDIS_TIMER_FUNCTION *Function, void *Context);

LARGE_INTEGER CardDueTime(ULONG Milliseconds);
