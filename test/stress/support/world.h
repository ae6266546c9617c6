/*
 * One adapter and a few handles to it, on fibers. Any action may be taken in any state, from any fiber; one that makes
 * no sense does nothing. The world checks what must hold whatever the order: see WorldSettle and WorldEnd.
 */
#pragma once

#include "fibers.h"
#include "machine.h"

#define WORLD_HANDLES 4

typedef enum ROUTE { VIA_MINIPORT, VIA_PROTOCOL, ROUTE_COUNT } ROUTE;

/* No driver is loaded yet. */
void WorldBegin(ROUTE Route, const SIM_ADD_ADAPTER *Description);
/* Closes, halts and unloads everything. Every IOCTL has then ended exactly once, and nothing has leaked. */
void WorldEnd(void);

/*
 * Lets all that needs no time finish. No IOCTL may then be pending that was cancelled, whose handle is closed or
 * whose adapter is gone, nor a request that the protocol sent to an adapter now asleep.
 */
void WorldSettle(void);

/* Each returns whether it succeeded. */
BOOLEAN WorldAdd(void);
BOOLEAN WorldCommand(ULONG Command, ULONG Frames);
BOOLEAN WorldCreate(int Handle);
BOOLEAN WorldAttach(int Handle, ULONG Flags);
/* Both of the last two. */
BOOLEAN WorldOpen(int Handle, ULONG Flags);
/* The same on the miniport's device, whatever the world's route, as a program that plays the adapter does. */
BOOLEAN WorldOpenPlayer(int Handle, ULONG Flags);

/* Whether the adapter is a stand-in card that has stopped, and has not been halted since. */
BOOLEAN WorldHasStopped(void);

void WorldClose(int Handle);
/* Takes the call, and keeps it until WorldEnd. One for a handle that is not open ends with STATUS_INVALID_HANDLE. */
CALL *WorldStart(int Handle, CALL *Call);
/* The same, and lets time pass until it has ended. For the main fiber. */
CALL *WorldAwait(int Handle, CALL *Call);
/* The Nth latest of the handle's pending IOCTLs, or all of them for zero. */
void WorldCancel(int Handle, ULONG Nth);
