/* WDFLDR.SYS: what a KMDF driver's entry stub calls to get the framework's functions, before its DriverEntry runs. */
#include <stdio.h>

#include "binary.h"

#include <wdfldr.h>

#define IMPORTED __attribute__((visibility("default")))

/* Up to KMDF 1.13 the stub has a table of its own to be filled. Later ones point to the framework's. */
#define FUNCTIONS_IN_1_13 438
#define MAX_FUNCTIONS 1024

static WDFFUNC Table[MAX_FUNCTIONS];

static void FillTable(void)
{
    for (int i = 0; i < MAX_FUNCTIONS; i++) {
        char name[32];
        (void)snprintf(name, sizeof(name), "KMDF function %d", i);
        void *function = i < WdfFunctionTableNumEntries ? (void *)WdfFunctions[i] : NULL;
        Table[i] = (WDFFUNC)(function != NULL ? ExportFunction(function) : MissingImport(name));
    }
}

IMPORTED NTSTATUS WdfVersionBind(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath, PWDF_BIND_INFO Information,
                                 PWDF_DRIVER_GLOBALS *Globals)
{
    UNREFERENCED_PARAMETER(Driver);
    UNREFERENCED_PARAMETER(RegistryPath);
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Information->Version.Major != 1 || Information->FuncCount > MAX_FUNCTIONS)
        SimUnsupported("it asks for KMDF %u.%u", Information->Version.Major, Information->Version.Minor);
    if (Table[0] == NULL)
        FillTable();
    if (Information->FuncCount <= FUNCTIONS_IN_1_13)
        memcpy((void *)Information->FuncTable, Table, Information->FuncCount * sizeof(*Table));
    else
        *Information->FuncTable = Table;
    *Globals = WdfDriverGlobals;
    return STATUS_SUCCESS;
}

/* The framework deletes the driver object of a driver that has not. */
IMPORTED NTSTATUS WdfVersionUnbind(PUNICODE_STRING RegistryPath, PWDF_BIND_INFO Information,
                                   PWDF_DRIVER_GLOBALS Globals)
{
    UNREFERENCED_PARAMETER(RegistryPath);
    UNREFERENCED_PARAMETER(Information);
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    if (Globals != WdfDriverGlobals)
        SimStop("BadHandle", "WdfVersionUnbind was given other globals than WdfVersionBind gave");
    if (Globals->Driver != NULL)
        ((void (*)(PWDF_DRIVER_GLOBALS, WDFDRIVER))WdfFunctions[WdfDriverMiniportUnloadTableIndex])(Globals,
                                                                                                    Globals->Driver);
    return STATUS_SUCCESS;
}

IMPORTED NTSTATUS WdfVersionBindClass(void)
{
    SimUnsupported("it needs a class extension of KMDF, such as NetAdapterCx");
}
