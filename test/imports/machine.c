/* Versions, processors, the calendar and tracing. */
#include <stdlib.h>
#include <time.h>

#include "cases.h"

NTSTATUS SimImport_EtwRegister(const GUID *Id, PVOID Callback, PVOID Context, PREGHANDLE Handle);

static BOOLEAN IsAtLeast(ULONG Major, ULONG Minor, ULONG Build)
{
    ULONGLONG conditions = 0;
    for (ULONG type = VER_MINORVERSION; type <= VER_BUILDNUMBER; type <<= 1)
        conditions = VerSetConditionMask(conditions, type, VER_GREATER_EQUAL);
    RTL_OSVERSIONINFOEXW wanted = {.dwMajorVersion = Major, .dwMinorVersion = Minor, .dwBuildNumber = Build};
    return RtlVerifyVersionInfo(&wanted, VER_MAJORVERSION | VER_MINORVERSION | VER_BUILDNUMBER, conditions) ==
           STATUS_SUCCESS;
}

CASE(TheMachineIsWindows10Of1709)
{
    RTL_OSVERSIONINFOEXW version = {.dwOSVersionInfoSize = 276, .wProductType = 9};
    CHECK(NT_SUCCESS(RtlGetVersion((void *)&version)) && version.dwBuildNumber == 16299 && version.wProductType == 9);
    CHECK(IsAtLeast(6, 3, 9600) && IsAtLeast(10, 0, 16299) && !IsAtLeast(10, 1, 0) && !IsAtLeast(10, 0, 17763));
    CHECK(NdisGetVersion() == 0x60050 && RtlIsNtDdiVersionAvailable(0x0A000004) &&
          !RtlIsNtDdiVersionAvailable(0x0A000005));
    CHECK(MmGetSystemRoutineAddress(TEXT_OF(L"KeSetEvent")) == KeSetEvent &&
          MmGetSystemRoutineAddress(TEXT_OF(L"NdisMSleep")) == NULL);
    CHECK(NdisGetRoutineAddress(TEXT_OF(L"NdisMSleep")) == NdisMSleep &&
          NdisGetRoutineAddress(TEXT_OF(L"NdisNew")) == NULL);
}

CASE(ProcessorsAreNumberedAcrossGroups)
{
    SimThread.Topology = (SIM_TOPOLOGY){{3, 2}};
    PROCESSOR_NUMBER at;
    CHECK(KeQueryActiveProcessorCountEx(ALL_PROCESSOR_GROUPS) == 5 && NdisActiveGroupCount() == 2 &&
          KeQueryActiveProcessors() == 7);
    CHECK(NT_SUCCESS(KeGetProcessorNumberFromIndex(4, &at)) && at.Group == 1 && at.Number == 1 &&
          NdisProcessorNumberToIndex(at) == 4);
    CHECK(!NT_SUCCESS(KeGetProcessorNumberFromIndex(5, &at)) &&
          NdisProcessorNumberToIndex((PROCESSOR_NUMBER){1, 2, 0}) == INVALID_PROCESSOR_INDEX);
    KAFFINITY before = KeSetSystemAffinityThreadEx(4);
    CHECK(NdisCurrentGroupAndProcessor().Number == 2);
    KeRevertToUserAffinityThreadEx(before);

    struct {
        NDIS_SYSTEM_PROCESSOR_INFO_EX System;
        NDIS_PROCESSOR_INFO_EX Each[5];
    } all;
    SIZE_T size = 0;
    CHECK(NdisGetProcessorInformationEx(NULL, NULL, &size) == NDIS_STATUS_BUFFER_TOO_SHORT && size == sizeof(all));
    CHECK(NdisGetProcessorInformationEx(NULL, &all.System, &size) == NDIS_STATUS_SUCCESS && all.Each[3].NodeId == 1);
}

CASE(TheCalendarAgreesWithTheHosts)
{
    for (time_t seconds = -11644473600; seconds < 20000000000; seconds += 7654321) {
        struct tm expected;
        TIME_FIELDS fields;
        LARGE_INTEGER time = {.QuadPart = (seconds + 11644473600) * 10000000}, back;
        gmtime_r(&seconds, &expected);
        RtlTimeToTimeFields(&time, &fields);
        CHECK(fields.Year == expected.tm_year + 1900);
        CHECK(fields.Month == expected.tm_mon + 1 && fields.Day == expected.tm_mday);
        CHECK(fields.Hour == expected.tm_hour && fields.Second == expected.tm_sec &&
              fields.Weekday == expected.tm_wday);
        CHECK(RtlTimeFieldsToTime(&fields, &back) && back.QuadPart == time.QuadPart);
    }
    LARGE_INTEGER now;
    ULONG seconds;
    CHECK(!RtlTimeFieldsToTime(&(TIME_FIELDS){.Year = 1900, .Month = 2, .Day = 29}, &now));
    KeQuerySystemTimePrecise(&now);
    CHECK(RtlTimeToSecondsSince1970(&now, &seconds) && llabs(seconds - time(NULL)) < 10);
}

static void Notify(HANDLE Parent IGNORED, HANDLE Process IGNORED, BOOLEAN Created IGNORED) {}

CASE(RegistrationsMustBeUndone)
{
    REGHANDLE provider;
    CHECK(NT_SUCCESS(SimImport_EtwRegister(NULL, NULL, NULL, &provider)) && NT_SUCCESS(EtwUnregister(provider)));
    STOPS("BadHandle", EtwUnregister(provider));
    CHECK(PsSetCreateProcessNotifyRoutine(Notify, TRUE) == STATUS_PROCEDURE_NOT_FOUND);
    CHECK(NT_SUCCESS(PsSetCreateProcessNotifyRoutine(Notify, FALSE)));
    CHECK(!NT_SUCCESS(PsSetCreateProcessNotifyRoutine(Notify, FALSE)));
    FINDS("LeakAtUnload: 1 process callback is left;", SimCheckForLeaks());
}
