/* What a thread can wait for. Every such object starts with a SIM_WAITABLE. */
#pragma once

#include "kernel.h"

/* A notification stays signalled. The others give one count to each waiter. A mutex has a count while it is free. */
typedef enum SIM_WAIT_KIND {
    SIM_NOTIFICATION = 0x4E746645,
    SIM_SYNCHRONIZATION,
    SIM_SEMAPHORE,
    SIM_OWNED_MUTEX
} SIM_WAIT_KIND;

typedef struct SIM_WAITABLE {
    SIM_WAIT_KIND Kind;
    volatile int State;
    volatile int Owner;
    int Depth;
} SIM_WAITABLE;

void SimInitializeWaitable(void *Object, SIM_WAIT_KIND Kind, LONG Count);
/* Stops for memory that is no such object. */
SIM_WAITABLE *SimWaitable(void *Object);
LONG SimSignalCount(void *Object);
/* Adds to the count, up to Limit, and releases waiters, who may then free the object. Returns the count before. */
LONG SimSignal(void *Object, LONG Count, LONG Limit);
LONG SimUnsignal(void *Object);
/* Returns STATUS_TIMEOUT, or the index of the object that ended a wait for any. */
NTSTATUS SimWait(ULONG Count, PVOID const *Objects, BOOLEAN All, const LARGE_INTEGER *Timeout);
