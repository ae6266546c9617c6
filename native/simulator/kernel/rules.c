/* What becomes of a broken rule, and failing on purpose. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "kernel.h"

#define MAX_DETAIL 256

#define FORMAT_DETAIL(Detail, Format)                                                                                  \
    do {                                                                                                               \
        va_list arguments;                                                                                             \
        va_start(arguments, Format);                                                                                   \
        (void)vsnprintf(Detail, sizeof(Detail), Format, arguments);                                                    \
        va_end(arguments);                                                                                             \
    } while (0)

const SIM_BINARY_HOST *SimBinaryHost;

static volatile int CallsUntilFailure, OnlyForeignCallsFail;
static const char *volatile FailedImport;

static HOST_NORETURN void Stop(const char *Rule, const char *Detail)
{
    if (SimBinaryHost != NULL)
        SimBinaryHost->Stop(Rule, Detail);
    (void)fprintf(stderr, "ndis-oid simulator stopped: %s: %s\n", Rule, Detail);
    (void)fflush(stderr);
    abort();
}

static void Judge(BOOLEAN Foreign, const char *Rule, const char *Detail)
{
    if (!Foreign || SimBinaryHost == NULL)
        Stop(Rule, Detail);
    SimBinaryHost->Report(Rule, Detail);
}

void SimStop(const char *Rule, const char *Format, ...)
{
    char detail[MAX_DETAIL];
    FORMAT_DETAIL(detail, Format);
    Stop(Rule, detail);
}

void SimUnsupported(const char *Format, ...)
{
    char detail[MAX_DETAIL];
    FORMAT_DETAIL(detail, Format);
    Stop(SIM_RULE_UNSUPPORTED, detail);
}

void SimViolation(const char *Rule, const char *Format, ...)
{
    char detail[MAX_DETAIL];
    FORMAT_DETAIL(detail, Format);
    Judge(SimThread.Foreign, Rule, detail);
}

void SimViolationBy(BOOLEAN Foreign, const char *Rule, const char *Format, ...)
{
    char detail[MAX_DETAIL];
    FORMAT_DETAIL(detail, Format);
    Judge(Foreign, Rule, detail);
}

const char *SimCalledAs(const char *Function)
{
    return SimThread.Foreign && SimThread.Import != NULL ? SimThread.Import : Function;
}

void SimReportIrql(const char *Function, KIRQL Highest)
{
    SimViolation("IrqlTooHigh", "%s was called at IRQL %d, above %d", SimCalledAs(Function), SimThread.Frame.Irql,
                 Highest);
}

void SimReportFrame(SIM_FRAME Before, const char *Routine)
{
    SIM_FRAME after = SimThread.Frame;
    /* Whoever next wants the lock would spin for ever. */
    if (after.SpinLocks != Before.SpinLocks)
        SimStop("UnbalancedLock", "%s returned with other spin locks than it was called with", Routine);
    if (after.Mutexes != Before.Mutexes)
        SimViolation("UnbalancedLock", "%s returned with other locks than it was called with", Routine);
    if (after.Irql != Before.Irql)
        SimViolation("UnbalancedIrql", "%s was called at IRQL %d and returned at %d", Routine, Before.Irql, after.Irql);
    if (after.Pinned != Before.Pinned)
        SimViolation("UnbalancedAffinity", "%s did not restore the thread's affinity", Routine);

    if (after.Pinned && !Before.Pinned)
        KeRevertToUserGroupAffinityThread(&(GROUP_AFFINITY){0});
    if (after.Irql > Before.Irql)
        KeLowerIrql(Before.Irql);
    SimThread.Frame = Before;
}

static int Arm(int Nth, BOOLEAN OnlyForeign)
{
    AtomicStore(&OnlyForeignCallsFail, OnlyForeign);
    int left = AtomicExchange(&CallsUntilFailure, Nth);
    return left > 0 ? left : 0;
}

int SimFailCall(int Nth)
{
    return Arm(Nth, FALSE);
}

int SimFailForeignCall(int Nth)
{
    if (Nth != 0)
        FailedImport = NULL;
    return Arm(Nth, TRUE);
}

const char *SimFailedImport(void)
{
    return FailedImport;
}

BOOLEAN SimShouldFail(void)
{
    if (AtomicLoad(&CallsUntilFailure) <= 0 || (AtomicLoad(&OnlyForeignCallsFail) && !SimThread.Foreign) ||
        AtomicAdd(&CallsUntilFailure, -1) != 1)
        return FALSE;
    if (SimThread.Foreign)
        FailedImport = SimCalledAs("an allocation");
    return TRUE;
}
