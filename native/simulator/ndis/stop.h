/* How a stand-in card stops: only its adapter is lost, where Windows would lose the machine. */
#pragma once

#include <ndis.h>

/*
 * Keeps the first stop for IOCTL_SIM_REPORT. Returns NDIS_STATUS_ADAPTER_REMOVED, which is also what each later request
 * of the protocol gets. Any IRQL.
 */
NDIS_STATUS SimStopAdapter(NDIS_HANDLE Miniport, const char *Rule, const char *Format, ...);
