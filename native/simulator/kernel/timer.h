/* The clock behind every kind of timer. One thread runs them all, as DPCs. */
#pragma once

#include "kernel.h"

#define SIM_NS_PER_MS 1000000ull

/* Not set when zeroed. */
typedef struct SIM_TIMER {
    LIST_ENTRY Link;
    ULONG64 Due;
    ULONG64 Period; /* in nanoseconds; zero for once */
    /* Called at DISPATCH_LEVEL with the timers' lock, which it releases. The timer may be freed from then on. */
    void (*Expire)(struct SIM_TIMER *Timer);
} SIM_TIMER;

void SimLockTimers(void);
void SimUnlockTimers(void);

/* These three need the lock. The first two return whether the timer was set. */
BOOLEAN SimSetTimer(SIM_TIMER *Timer, LARGE_INTEGER DueTime, ULONG64 Period, void (*Expire)(SIM_TIMER *Timer));
BOOLEAN SimCancelTimer(SIM_TIMER *Timer);
/* Goes through the timers that are set, from NULL to NULL. */
SIM_TIMER *SimNextTimer(const SIM_TIMER *Previous);

/* Cancels, as a broken rule, each timer that is set in memory that is about to go. */
void SimCheckNoTimerIn(const void *Memory, size_t Size);
void SimCheckNoTimerAtUnload(void);
