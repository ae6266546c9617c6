/* What the machine says that it is: Windows 10 1709, with neither a debugger nor Driver Verifier. */
#include "library.h"

#define WDM_VERSION 0x0600

static const RTL_OSVERSIONINFOEXW Version = {
    .dwMajorVersion = 10,
    .dwBuildNumber = 16299,
    .dwPlatformId = VER_PLATFORM_WIN32_NT,
    .wSuiteMask = VER_SUITE_TERMINAL | VER_SUITE_SINGLEUSERTS,
    .wProductType = VER_NT_WORKSTATION,
};

NTSTATUS RtlGetVersion(PRTL_OSVERSIONINFOW Information)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    ULONG *size = (ULONG *)Information;
    size_t length = *size == sizeof(Version) ? sizeof(Version) : offsetof(RTL_OSVERSIONINFOEXW, szCSDVersion[1]);
    memcpy(size + 1, &Version.dwMajorVersion, length - sizeof(*size));
    return STATUS_SUCCESS;
}

/* Returns whether the build is a checked one. */
BOOLEAN PsGetVersion(PULONG Major, PULONG Minor, PULONG Build, PUNICODE_STRING ServicePack)
{
    if (Major != NULL)
        *Major = Version.dwMajorVersion;
    if (Minor != NULL)
        *Minor = Version.dwMinorVersion;
    if (Build != NULL)
        *Build = Version.dwBuildNumber;
    if (ServicePack != NULL)
        ServicePack->Length = 0;
    return FALSE;
}

static int ShiftOf(ULONG Type)
{
    return __builtin_ctz(Type) * VER_NUM_BITS_PER_CONDITION_MASK;
}

ULONGLONG VerSetConditionMask(ULONGLONG Conditions, ULONG Types, UCHAR Condition)
{
    if ((UCHAR)Types == 0)
        return Conditions;
    ULONG highest = 1u << RtlFindMostSignificantBit((UCHAR)Types);
    return Conditions | (ULONGLONG)(Condition & VER_CONDITION_MASK) << ShiftOf(highest);
}

static UCHAR ConditionOf(ULONGLONG Conditions, ULONG Type)
{
    return Conditions >> ShiftOf(Type) & VER_CONDITION_MASK;
}

static BOOLEAN Meets(ULONG Actual, UCHAR Condition, ULONG Wanted)
{
    if (Actual == Wanted)
        return Condition == VER_EQUAL || Condition == VER_GREATER_EQUAL || Condition == VER_LESS_EQUAL;
    return Actual > Wanted ? Condition == VER_GREATER || Condition == VER_GREATER_EQUAL
                           : Condition == VER_LESS || Condition == VER_LESS_EQUAL;
}

/* The four parts are one number, so the first that differs decides. An inequality carries over to the later parts. */
static BOOLEAN MeetsRelease(const RTL_OSVERSIONINFOEXW *Wanted, ULONG Types, ULONGLONG Conditions)
{
    const struct {
        ULONG Type, Actual, Wanted;
    } parts[] = {
        {VER_MAJORVERSION, Version.dwMajorVersion, Wanted->dwMajorVersion},
        {VER_MINORVERSION, Version.dwMinorVersion, Wanted->dwMinorVersion},
        {VER_SERVICEPACKMAJOR, Version.wServicePackMajor, Wanted->wServicePackMajor},
        {VER_SERVICEPACKMINOR, Version.wServicePackMinor, Wanted->wServicePackMinor},
    };
    BOOLEAN met = TRUE;
    UCHAR condition = VER_EQUAL;
    for (size_t i = 0; i < ARRAYSIZE(parts); i++) {
        if (!(Types & parts[i].Type))
            continue;
        if (condition == VER_EQUAL && ConditionOf(Conditions, parts[i].Type) != 0)
            condition = ConditionOf(Conditions, parts[i].Type);
        met = Meets(parts[i].Actual, condition, parts[i].Wanted);
        if (parts[i].Actual != parts[i].Wanted)
            break;
    }
    return met;
}

NTSTATUS RtlVerifyVersionInfo(PRTL_OSVERSIONINFOEXW Wanted, ULONG Types, ULONGLONG Conditions)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    UCHAR suites = ConditionOf(Conditions, VER_SUITENAME);
    if (Types == 0 || Conditions == 0 || ((Types & VER_SUITENAME) && suites != VER_AND && suites != VER_OR))
        return STATUS_INVALID_PARAMETER;
    USHORT common = Wanted->wSuiteMask & Version.wSuiteMask;
    BOOLEAN met = MeetsRelease(Wanted, Types, Conditions);
    if (Types & VER_SUITENAME)
        met &= common == Wanted->wSuiteMask || (suites == VER_OR && common != 0);
    if (Types & VER_BUILDNUMBER)
        met &= Meets(Version.dwBuildNumber, ConditionOf(Conditions, VER_BUILDNUMBER), Wanted->dwBuildNumber);
    if (Types & VER_PLATFORMID)
        met &= Meets(Version.dwPlatformId, ConditionOf(Conditions, VER_PLATFORMID), Wanted->dwPlatformId);
    if (Types & VER_PRODUCT_TYPE)
        met &= Meets(Version.wProductType, ConditionOf(Conditions, VER_PRODUCT_TYPE), Wanted->wProductType);
    return met ? STATUS_SUCCESS : STATUS_REVISION_MISMATCH;
}

BOOLEAN RtlIsNtDdiVersionAvailable(ULONG Wanted)
{
    return Wanted <= NTDDI_WIN10_RS3;
}

BOOLEAN IoIsWdmVersionAvailable(UCHAR Major, UCHAR Minor)
{
    return (Major << 8 | Minor) <= WDM_VERSION;
}

UINT NdisGetVersion(void)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    return SIM_NDIS_VERSION;
}

static PVOID FindRoutine(const UNICODE_STRING *Name, BOOLEAN OfNdis)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    char name[SIM_MAX_NAME];
    if (!SimNarrow(Name, name) || (strncmp(name, "Ndis", 4) == 0) != OfNdis)
        return NULL;
    return SimBinaryHost->FindImport(name);
}

PVOID MmGetSystemRoutineAddress(PUNICODE_STRING Name)
{
    return FindRoutine(Name, FALSE);
}

PVOID NdisGetRoutineAddress(PNDIS_STRING Name)
{
    return FindRoutine(Name, TRUE);
}

NTSTATUS MmIsVerifierEnabled(PULONG Flags)
{
    *Flags = 0;
    return STATUS_NOT_SUPPORTED;
}

LOGICAL MmIsDriverVerifying(PDRIVER_OBJECT Driver IGNORED)
{
    return FALSE;
}

BOOLEAN SimImport_KdDebuggerNotPresent = TRUE;
BOOLEAN SimImport_KdDebuggerEnabled = FALSE;

BOOLEAN KdRefreshDebuggerNotPresent(void)
{
    return TRUE;
}
