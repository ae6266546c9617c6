/* Cases that call the imports as a foreign driver would. Each has a process of its own, and must leave nothing. */
#pragma once

#include "../../native/simulator/library/library.h"

#define TAG 0x74736554 /* Test */
#define TEXT_OF(Literal) (&(UNICODE_STRING)RTL_CONSTANT_STRING(Literal))
#define IN_MS(Milliseconds) ((LARGE_INTEGER){.QuadPart = -10000LL * (Milliseconds)})
#define ARGUMENTS(...) ((const ULONG64[]){__VA_ARGS__})

void AddCase(const char *Name, void (*Run)(void));
HOST_NORETURN void Fail(const char *File, int Line, const char *What);
/* Whether exactly this has been found since the last call: each finding as "Rule: detail;". Takes a prefix. */
BOOLEAN WasFound(const char *Start, int Count);
/* Forks. Gives TRUE in the child, and in the parent FALSE once the child has stopped for the rule. */
BOOLEAN InChildThatStops(const char *Rule, const char *File, int Line);

#define CASE(Name)                                                                                                     \
    static void Name(void);                                                                                            \
    __attribute__((constructor)) static void Add##Name(void)                                                           \
    {                                                                                                                  \
        AddCase(#Name, Name);                                                                                          \
    }                                                                                                                  \
    static void Name(void)

#define CHECK(...) ((__VA_ARGS__) ? (void)0 : Fail(__FILE__, __LINE__, #__VA_ARGS__))

/* The statements make one finding, and go on. */
#define FINDS(Rule, ...)                                                                                               \
    do {                                                                                                               \
        CHECK(WasFound("", 0));                                                                                        \
        __VA_ARGS__;                                                                                                   \
        CHECK(WasFound(Rule, 1));                                                                                      \
    } while (0)

/* The statements run in a copy of the process, so they must not need another thread. */
#define STOPS(Rule, ...)                                                                                               \
    do {                                                                                                               \
        if (InChildThatStops(Rule, __FILE__, __LINE__)) {                                                              \
            __VA_ARGS__;                                                                                               \
            Fail(__FILE__, __LINE__, "no stop");                                                                       \
        }                                                                                                              \
    } while (0)

/* Runs Attempt with each of its fallible calls failed in turn, checks that it says so and leaks nothing, and counts
 * them. */
int FailEachCall(BOOLEAN (*Attempt)(void));

/* What was last printed for the debugger. */
extern char Printed[];

BOOLEAN IsText(const UNICODE_STRING *String, PCWSTR Expected);
NTSTATUS WaitFor(void *Object, LONGLONG Milliseconds);
/* Gives the thread with a reference, which Join gives back. */
void *Spawn(PKSTART_ROUTINE Routine, void *Context);
void Join(void *Thread);
/* An adapter whose key has a value of each type. */
SIM_ADAPTER *AddAdapter(void);
