/*
 * The simulator's kernel keeps the IRQL in a thread-local variable, and every call into it reads that. GCC emulates
 * such variables on Windows under a lock, which would be half of a batched request's cost. This takes its place.
 */
#include <stdlib.h>
#include <string.h>
#include <windows.h>
#include <winternl.h>

/* As GCC lays it out for each variable. */
typedef struct VARIABLE {
    size_t Size;
    size_t Alignment;
    volatile LONG64 SlotPlusOne;
    const void *Initial;
} VARIABLE;

static DWORD SlotOf(VARIABLE *Variable)
{
    if (Variable->SlotPlusOne == 0) {
        DWORD slot = TlsAlloc();
        if (slot >= TLS_MINIMUM_AVAILABLE)
            abort();
        if (InterlockedCompareExchange64(&Variable->SlotPlusOne, slot + 1, 0) != 0)
            TlsFree(slot);
    }
    return (DWORD)Variable->SlotPlusOne - 1;
}

/* A thread's copy is never freed: the rig lives for one run. */
static void *Create(const VARIABLE *Variable, DWORD Slot)
{
    void *copy = _aligned_malloc(Variable->Size, Variable->Alignment);
    if (copy == NULL)
        abort();
    if (Variable->Initial != NULL)
        memcpy(copy, Variable->Initial, Variable->Size);
    else
        memset(copy, 0, Variable->Size);
    TlsSetValue(Slot, copy);
    return copy;
}

/* NOLINTNEXTLINE(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the compiler calls it by this name */
void *__emutls_get_address(void *Control)
{
    VARIABLE *variable = Control;
    DWORD slot = SlotOf(variable);
    void *copy = ((TEB *)NtCurrentTeb())->TlsSlots[slot];
    return copy != NULL ? copy : Create(variable, slot);
}
