/*
 * A miniport that does what its file is named after. `breakpoint.sys` hits one in a request for OID_UNRULY, and
 * `pause-breakpoint.sys` when it is paused. The moments are entry, initialize, pause, halt, unload and timer.
 */
#pragma once

#include "../../../native/simulator/cards/basics.h"

#define OID_UNRULY 0xFF00BAD0

/* Outside a request, the buffer is the driver's own. */
typedef struct ACT {
    NDIS_HANDLE Miniport;
    UCHAR *Buffer;
    ULONG Length;
} ACT;

typedef struct DEED {
    const char *Name;
    NDIS_STATUS (*Do)(const ACT *Act);
} DEED;

/* Each list ends with a deed that has no name. */
extern const DEED Stops[], Escapes[], Crossings[];

#define DEFINE_DEED(Name) static NDIS_STATUS Name(__attribute__((unused)) const ACT *Act)

/* Keeps the compiler from knowing a value, and so from leaving out or refusing what is done with it. */
static inline ULONG64 Hide(ULONG64 Value)
{
    __asm__ volatile("" : "+r"(Value));
    return Value;
}

DECLSPEC_NORETURN void SpinForEver(void);
