/* The host: ndis_oid_host PARENT_PID, with its socket as file 3. It runs one driver binary, confined. */
#include <stdlib.h>

#include "binary.h"

#include <wdfldr.h>

static const SIM_BINARY_HOST Services = {
    .Stop = ReportStop,
    .Report = ReportFinding,
    .Print = ReportPrint,
    .Export = ExportFunction,
    .FindImport = FindImport,
    .AllocateGuarded = AllocateGuarded,
    .FreeGuarded = FreeGuarded,
};

/* Nothing else refers to wdf_loader.c, which the linker would leave out. */
__attribute__((used)) static void *const KeepWdfLoader = (void *)WdfVersionBind;

static const char *Confine(pid_t Parent)
{
    const char *failed = LimitProcess(Parent);
    if (failed != NULL)
        return failed;
    if (!StartThreads() || !CatchFaults())
        return "start its threads";
    ReserveRegion();
    return FilterSystemCalls();
}

int main(int Count, char **Words)
{
    if (Count != 2)
        return 2;
    /* The installer asks whether this build can run here at all. */
    if (strcmp(Words[1], "--probe") == 0)
        return 0;
    SimBinaryHost = &Services;
    const char *failed = Confine((pid_t)strtol(Words[1], NULL, 10));
    if (failed != NULL)
        SimUnsupported("it cannot be confined on this system, where the host cannot %s", failed);
    WriteThunks();
    Serve();
}
