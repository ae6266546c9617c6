#include <stdarg.h>
#include <stdio.h>

#include "adapter.h"
#include "stop.h"

NDIS_STATUS SimStopAdapter(NDIS_HANDLE Miniport, const char *Rule, const char *Format, ...)
{
    SIM_ADAPTER *adapter = SimAdapterFromHandle(Miniport, __func__);
    SIM_REPORT *report = &adapter->Report;
    SimLock(&adapter->Lock);
    if (!AtomicExchange(&adapter->Stopped, TRUE)) {
        va_list arguments;
        va_start(arguments, Format);
        (void)vsnprintf(report->Detail, sizeof(report->Detail), Format, arguments);
        va_end(arguments);
        (void)snprintf(report->Rule, sizeof(report->Rule), "%s", Rule);
    }
    SimUnlock(&adapter->Lock);
    return NDIS_STATUS_ADAPTER_REMOVED;
}
