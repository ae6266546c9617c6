/* The driver behind machine_wire.h. It is an ordinary WDM driver, so any I/O manager can host it. */
#pragma once

#include "../kernel/kernel.h"

DRIVER_INITIALIZE SimMachineEntry;

/* Owner is the handle that the adapter dies with. */
NTSTATUS SimAddAdapter(const SIM_ADD_ADAPTER *Description, const void *Owner, SIM_ADAPTER_ADDED *Added);
NTSTATUS SimRunCommand(SIM_COMMAND Command, SIM_COMMAND_RESULT *Result);
NTSTATUS SimReport(ULONG Id, SIM_REPORT *Report);
void SimHaltAdaptersOf(const void *Owner);
