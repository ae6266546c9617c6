/* The spin test: real threads send requests while others change the adapters' state. */
#pragma once

#include "../support/machine.h"

/*
 * The harness counts with these alone. An ordered operation would tell ThreadSanitizer of an order that the drivers
 * did not make, and so hide their races.
 */
#define Count(Counter, Step) __atomic_fetch_add((Counter), (Step), __ATOMIC_RELAXED)
#define Read(Counter) __atomic_load_n((Counter), __ATOMIC_RELAXED)
#define Write(Counter, Value) __atomic_store_n((Counter), (Value), __ATOMIC_RELAXED)

/* main.c */

/* Two virtual adapters, so that one can start or halt beside the other's requests, and a foreign card. */
enum { BUSY_ADAPTER, OTHER_ADAPTER, FOREIGN_ADAPTER, ADAPTER_COUNT };

typedef struct SPUN_ADAPTER {
    SIM_ADD_ADAPTER Description;
    ULONG Id;
} SPUN_ADAPTER;

extern SPUN_ADAPTER Adapters[ADAPTER_COUNT];

/* Below Limit. Each thread has its own sequence. */
ULONG Random(ULONG Limit);

/* senders.c */

typedef struct TRAFFIC {
    long Started, Ended; /* IOCTLs */
    long Answers[NDISOID_PATH_SYNCHRONOUS + 1];
    long Abandoned, Indications, Opens;
    long Held, HeldAnswered, Raised;
    long TablesRead, MemoriesRead, GroupsMoved, GroupsRolledBack;
} TRAFFIC;

extern TRAFFIC Traffic;

/* One random action on one of the handles that all senders share. */
void SendSomething(void);
void CloseHandles(void);

/* probes.c */

typedef enum OVERLAP {
    WITH_SYNCHRONOUS,
    WITH_REGULAR,
    WITH_DIRECT,
    WITH_PAUSE,
    WITH_RESTART,
    WITH_RESET,
    WITH_SLEEP,
    WITH_WAKE,
    WITH_UNBIND,
    WITH_SURPRISE_REMOVAL,
    WITH_HALT,
    WITH_INITIALIZE,
    OVERLAP_COUNT
} OVERLAP;

typedef enum ORIGIN { FROM_NDIS, FROM_CONTROL, ORIGIN_COUNT } ORIGIN;

/*
 * How often a synchronous request was in the miniport while a driver ran each of those for the same adapter. The
 * origins are counted apart, even against each other, or a lock in the simulator's NDIS would go unnoticed.
 */
extern long Overlaps[ORIGIN_COUNT][OVERLAP_COUNT];
/* Requests that a target has pended and not yet completed. */
extern long Pending;
