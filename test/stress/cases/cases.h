/* Directed cases, for what needs exact timing or bytes that the library would never send. */
#pragma once

#include "../support/requests.h"
#include "../support/world.h"

#define LONG_DELAY_MS 5000

/* A case begins a world, and leaves it to be ended. */
typedef struct CASE {
    const char *Name;
    void (*Run)(void);
} CASE;

#define NAMED(Function)                                                                                                \
    {                                                                                                                  \
        #Function, Function                                                                                            \
    }

/* Each ends with an empty case. */
extern const CASE Findings[], Limits[], Play[], Refusals[];

/* Both handles are open once a case has begun. */
enum { FIRST, SECOND };

void BeginWith(ROUTE Route, SIM_ADD_ADAPTER Description);
/* With the virtual adapter. */
void Begin(ROUTE Route);

CALL *Start(int Handle, REQUEST Request);
/* Waits for the answer. */
const CALL *Expect(int Handle, REQUEST Request, NDIS_STATUS Status);
void Inject(NDISOID_LAB_FAULT Fault, NDIS_STATUS Status);
