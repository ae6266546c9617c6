/* Adding adapters to the simulated machine, and changing their state. */
#pragma once

#include "calls.h"

/* Before any other thread starts. It does nothing the second time. */
void MachineStart(void);

/* Four processors in one group and two in another. Number tells the GUIDs apart. */
SIM_ADD_ADAPTER DescribeAdapter(const char *Driver, UCHAR Number);
void AddSetting(SIM_ADD_ADAPTER *Description, const char *Name, ULONG Value);

/* Returns the adapter's id, or zero if it did not start. */
ULONG MachineAdd(const SIM_ADD_ADAPTER *Description);
/* FALSE if the adapter's state does not allow the command. Those that take frames get this many. */
BOOLEAN MachineCommand(ULONG Adapter, ULONG Command, ULONG Frames, SIM_COMMAND_RESULT *Result);

/* Says why, if it has. */
BOOLEAN MachineHasStopped(ULONG Adapter);

/* The simulator looks for leaks as it unloads the drivers, so FALSE also means that there was none. */
BOOLEAN AnyDriverIsLoaded(void);
