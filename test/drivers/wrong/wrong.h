/* A miniport and a protocol that are correct but for the one mistake that the variable MISTAKE names. */
#pragma once

#include "cards/basics.h"

/* The protocol's IOCTLs. */
enum {
    WRONG_KERNEL = 1,
    WRONG_PARK,
    WRONG_REGULAR,
    WRONG_DIRECT,
    WRONG_SYNCHRONOUS,
    WRONG_ECHO_FLOOD,
    WRONG_LINK_FLOOD
};

BOOLEAN Mistake(const char *Name);

/* Makes the miniport keep regular requests for ever. */
extern BOOLEAN WrongMiniportHolds;

DRIVER_INITIALIZE WrongMiniportEntry, WrongProtocolEntry;

/* Goes through the kernel's functions, and prints what they did. */
void WrongUseKernel(PDEVICE_OBJECT Device);

NTSTATUS WrongCreateDevice(PDRIVER_OBJECT Driver);
void WrongDeleteDevice(PDRIVER_OBJECT Driver);

/* Waits for the request. */
NDIS_STATUS WrongSendRequest(ULONG Ioctl);

/* Asks the virtual adapter for an indication, and for another from inside each. Gives the status that ended it. */
NDIS_STATUS WrongFlood(NDIS_HANDLE Binding, ULONG Ioctl);
PROTOCOL_STATUS_EX WrongContinueFlood;
