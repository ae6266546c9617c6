/* What a driver says about itself. Debug output reaches the host. No trace session is ever running. */
#include <stdio.h>

#include "library.h"

/* Windows cuts a message here too. */
#define MAX_MESSAGE 512

static const char Provider[] = "ETW provider", WmiProvider[] = "WMI registration";
static const char BugCheckCallback[] = "bug check callback", Recorder[] = "WPP recorder";

void KeBugCheckEx(ULONG Code, ULONG_PTR First, ULONG_PTR Second, ULONG_PTR Third, ULONG_PTR Fourth)
{
    SimStop("BugCheck", "it called for bug check 0x%X (0x%llX, 0x%llX, 0x%llX, 0x%llX)", Code, First, Second, Third,
            Fourth);
}

void KeBugCheck(ULONG Code)
{
    KeBugCheckEx(Code, 0, 0, 0, 0);
}

/* Without a debugger, this ends in a breakpoint that nobody handles. */
void RtlAssert(PVOID Assertion, PVOID File, ULONG Line, PCHAR Message)
{
    SimStop("BugCheck", "the assertion %.100s failed at %.80s:%u %.40s", (const char *)Assertion, (const char *)File,
            Line, Message != NULL ? Message : "");
}

ULONG SimImport_vDbgPrintExWithPrefix(const char *Prefix, ULONG Component IGNORED, ULONG Level IGNORED,
                                      const char *Format, const ULONG64 *Arguments)
{
    char text[MAX_MESSAGE + 1] = {0};
    size_t used = strnlen(Prefix, MAX_MESSAGE);
    memcpy(text, Prefix, used);
    SimFormat(text + used, MAX_MESSAGE - used, FALSE, Format, Arguments);
    SimBinaryHost->Print(text);
    return STATUS_SUCCESS;
}

ULONG SimImport_vDbgPrintEx(ULONG Component, ULONG Level, const char *Format, const ULONG64 *Arguments)
{
    return SimImport_vDbgPrintExWithPrefix("", Component, Level, Format, Arguments);
}

ULONG SimVariadic_DbgPrint(const ULONG64 *Arguments)
{
    return SimImport_vDbgPrintEx(0, 0, (const char *)Arguments[0], Arguments + 1);
}

ULONG SimVariadic_DbgPrintEx(const ULONG64 *Arguments)
{
    return SimVariadic_DbgPrint(Arguments + 2);
}

/* Every level of every component is printed. */
NTSTATUS DbgQueryDebugFilterState(ULONG Component IGNORED, ULONG Level IGNORED)
{
    return TRUE;
}

/* The system's event log is the debug output. */
void SimVariadic_NdisWriteErrorLogEntry(const ULONG64 *Arguments)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    char text[MAX_MESSAGE];
    int used = snprintf(text, sizeof(text), "NDIS error log entry 0x%08X", (ULONG)Arguments[1]);
    for (ULONG i = 0; i < (ULONG)Arguments[2] && used < MAX_MESSAGE - 16; i++)
        used += snprintf(text + used, sizeof(text) - (size_t)used, " 0x%X", (ULONG)Arguments[3 + i]);
    memcpy(text + used, "\n", 2);
    SimBinaryHost->Print(text);
}

NTSTATUS SimImport_EtwRegister(const GUID *Id IGNORED, PVOID Callback IGNORED, PVOID Context IGNORED, PREGHANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    *Handle = (REGHANDLE)SimAllocateObject(1, Provider);
    return *Handle != 0 ? STATUS_SUCCESS : STATUS_NO_MEMORY;
}

NTSTATUS SimImport_EtwRegisterClassicProvider(const GUID *Id, ULONG Type IGNORED, PVOID Callback, PVOID Context,
                                              PREGHANDLE Handle)
{
    return SimImport_EtwRegister(Id, Callback, Context, Handle);
}

static NTSTATUS CheckProvider(REGHANDLE Handle)
{
    if (Handle == 0)
        return STATUS_INVALID_HANDLE;
    SIM_OBJECT((PVOID)Handle, Provider);
    return STATUS_SUCCESS;
}

NTSTATUS EtwUnregister(REGHANDLE Handle)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    NTSTATUS status = CheckProvider(Handle);
    if (NT_SUCCESS(status))
        SimFreeObject((PVOID)Handle);
    return status;
}

NTSTATUS SimImport_EtwSetInformation(REGHANDLE Handle)
{
    return CheckProvider(Handle);
}

NTSTATUS SimImport_EtwWrite(REGHANDLE Handle)
{
    return CheckProvider(Handle);
}

NTSTATUS SimImport_EtwWriteEx(REGHANDLE Handle)
{
    return CheckProvider(Handle);
}

NTSTATUS SimImport_EtwWriteTransfer(REGHANDLE Handle)
{
    return CheckProvider(Handle);
}

NTSTATUS SimImport_EtwWriteString(REGHANDLE Handle)
{
    return CheckProvider(Handle);
}

BOOLEAN SimImport_EtwEventEnabled(REGHANDLE Handle)
{
    CheckProvider(Handle);
    return FALSE;
}

BOOLEAN SimImport_EtwProviderEnabled(REGHANDLE Handle)
{
    return SimImport_EtwEventEnabled(Handle);
}

/* No logger has the handle that WPP passes. */
NTSTATUS SimImport_WmiTraceMessage(void)
{
    return STATUS_INVALID_HANDLE;
}

/* WPP's in-flight recorder keeps messages for a debugger. There is none, so only its start and stop are kept. */
void SimImport_WppAutoLogStart(PVOID ControlBlock)
{
    SimRegister(ControlBlock, Recorder);
}

void SimImport_WppAutoLogStop(PVOID ControlBlock)
{
    SimUnregister(ControlBlock, Recorder);
}

NTSTATUS SimImport_WppAutoLogTrace(void)
{
    return STATUS_SUCCESS;
}

NTSTATUS IoWMIRegistrationControl(PDEVICE_OBJECT Device, ULONG Action)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    /* WPP adds flags of its own in the high half. */
    if ((USHORT)Action == WMIREG_ACTION_DEREGISTER)
        return SimUnregister(Device, WmiProvider) ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
    if ((USHORT)Action != WMIREG_ACTION_REGISTER)
        return SimIsRegistered(Device, WmiProvider) ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER;
    if (SimShouldFail())
        return STATUS_INSUFFICIENT_RESOURCES;
    SimRegister(Device, WmiProvider);
    return STATUS_SUCCESS;
}

/* A stop here writes no dump, so the callback is never called. */
BOOLEAN SimImport_KeRegisterBugCheckCallback(PVOID Record)
{
    if (SimIsRegistered(Record, BugCheckCallback))
        return FALSE;
    SimRegister(Record, BugCheckCallback);
    return TRUE;
}

BOOLEAN SimImport_KeRegisterBugCheckReasonCallback(PVOID Record)
{
    return SimImport_KeRegisterBugCheckCallback(Record);
}

BOOLEAN SimImport_KeDeregisterBugCheckCallback(PVOID Record)
{
    return SimUnregister(Record, BugCheckCallback);
}

BOOLEAN SimImport_KeDeregisterBugCheckReasonCallback(PVOID Record)
{
    return SimUnregister(Record, BugCheckCallback);
}
