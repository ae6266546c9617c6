/* A miniport that keeps every rule of `check`, but for the one flaw that the name of its file selects. */
#include "basics.h"

/* test/check/binary.test.js has the same order. */
enum {
    NoFlaw,
    OverrunsShortBuffer,
    CrashesOnShortBuffer,
    CrashesOnQuery,
    CrashesOnSet,
    NeverCompletesQuery,
    FailsPause,
    RefusesSleep,
    IsDeafAfterReset,
    HasNoReset,
    CrashesOnRemoval,
    CrashesOnHalt,
    LeaksAtHalt,
    LeaksWhenStarved,
    TrustsAllocation,
    FailsRestart,
    CrashesOnRestart,
};

static ULONG Flaw;
static BOOLEAN WasReset;
static NDIS_HANDLE Driver;
static NDIS_HANDLE Adapter; /* its address is the adapter's context */
static UCHAR *volatile Blocks[2];

static void CrashIf(ULONG Wanted)
{
    if (Flaw == Wanted)
        __builtin_trap();
}

static NDIS_STATUS Answer(PNDIS_OID_REQUEST Request, const void *Value, ULONG Size)
{
    ULONG room = Request->DATA.QUERY_INFORMATION.InformationBufferLength;
    BOOLEAN isFlawed = Request->DATA.Oid == OID_GEN_VENDOR_ID;
    Request->DATA.QUERY_INFORMATION.BytesNeeded = Size;
    if (Size == sizeof(ULONG64) && room >= sizeof(ULONG) && room < Size)
        Size = sizeof(ULONG);
    if (room < Size && isFlawed)
        CrashIf(CrashesOnShortBuffer);
    if (room < Size && !(isFlawed && Flaw == OverrunsShortBuffer))
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    RtlCopyMemory(Request->DATA.QUERY_INFORMATION.InformationBuffer, Value, Size);
    Request->DATA.QUERY_INFORMATION.BytesWritten = Size;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Query(PNDIS_OID_REQUEST Request)
{
    static const ULONG size = 1514;
    static const ULONG64 count = 0;
    static const NDIS_STATISTICS_INFO statistics = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(statistics)},
        .SupportedStatistics = 0x3F87FF,
    };
    static const NDIS_INTERRUPT_MODERATION_PARAMETERS moderation = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(moderation)},
        .InterruptModeration = NdisInterruptModerationNotSupported,
    };
    if (WasReset && Flaw == IsDeafAfterReset)
        return NDIS_STATUS_FAILURE;
    switch (Request->DATA.Oid) {
    case OID_GEN_VENDOR_DRIVER_VERSION:
        CrashIf(CrashesOnQuery);
        return Flaw == NeverCompletesQuery ? NDIS_STATUS_PENDING : Answer(Request, &size, sizeof(size));
    case OID_GEN_MAXIMUM_TOTAL_SIZE:
    case OID_GEN_RECEIVE_BLOCK_SIZE:
    case OID_GEN_RECEIVE_BUFFER_SPACE:
    case OID_GEN_TRANSMIT_BLOCK_SIZE:
    case OID_GEN_TRANSMIT_BUFFER_SPACE:
    case OID_GEN_VENDOR_ID:
        return Answer(Request, &size, sizeof(size));
    case OID_GEN_RCV_OK:
    case OID_GEN_XMIT_OK:
        return Answer(Request, &count, sizeof(count));
    case OID_GEN_STATISTICS:
        return Answer(Request, &statistics, sizeof(statistics));
    case OID_GEN_INTERRUPT_MODERATION:
        return Answer(Request, &moderation, sizeof(moderation));
    case OID_GEN_VENDOR_DESCRIPTION:
        return Answer(Request, "Flawed", sizeof("Flawed"));
    default:
        return Request->DATA.Oid == OID_PNP_QUERY_POWER ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NOT_SUPPORTED;
    }
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    UNREFERENCED_PARAMETER(Context);
    if (Request->RequestType != NdisRequestSetInformation)
        return Query(Request);
    if (Request->DATA.Oid == OID_GEN_INTERRUPT_MODERATION) {
        CrashIf(CrashesOnSet);
        return NDIS_STATUS_INVALID_DATA;
    }
    Request->SupportedRevision = 1;
    Request->DATA.SET_INFORMATION.BytesRead = Request->DATA.SET_INFORMATION.InformationBufferLength;
    return Request->DATA.Oid == OID_PNP_SET_POWER && Flaw == RefusesSleep ? NDIS_STATUS_FAILURE : NDIS_STATUS_SUCCESS;
}

static void Cancel(NDIS_HANDLE Context, PVOID Id)
{
    (void)Context, (void)Id;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Miniport, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    (void)Context, (void)Parameters;
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES general = CardGeneralAttributes();
    NDIS_STATUS status = CardSetRegistrationAttributes(Adapter = Miniport, &Adapter, 0);
    if (status == NDIS_STATUS_SUCCESS)
        status = NdisMSetMiniportAttributes(Miniport, &general);
    if (status != NDIS_STATUS_SUCCESS)
        return status;

    Blocks[0] = ExAllocatePoolWithTag(NonPagedPoolNx, 16, CARD_TAG);
    if (Blocks[0] == NULL)
        return NDIS_STATUS_RESOURCES;
    Blocks[1] = ExAllocatePoolWithTag(NonPagedPoolNx, 32, CARD_TAG);
    if (Blocks[1] == NULL && Flaw != TrustsAllocation) {
        if (Flaw != LeaksWhenStarved)
            ExFreePoolWithTag(Blocks[0], CARD_TAG);
        return NDIS_STATUS_RESOURCES;
    }
    Blocks[1][0] = 1; /* NOLINT(clang-analyzer-core.NullDereference): that is the flaw */
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    (void)Context, (void)Parameters;
    return Flaw == FailsPause ? NDIS_STATUS_FAILURE : NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Restart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    (void)Context, (void)Parameters;
    if (Flaw == CrashesOnRestart)
        __builtin_trap();
    return Flaw == FailsRestart ? NDIS_STATUS_FAILURE : NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Reset(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    UNREFERENCED_PARAMETER(Context);
    *AddressingReset = FALSE;
    WasReset = TRUE;
    return NDIS_STATUS_SUCCESS;
}

static void NotifyPnP(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    UNREFERENCED_PARAMETER(Context);
    if (Event->DevicePnPEvent == NdisDevicePnPEventSurpriseRemoved)
        CrashIf(CrashesOnRemoval);
}

static void Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    (void)Context, (void)Action;
    CrashIf(CrashesOnHalt);
    ExFreePoolWithTag(Blocks[0], CARD_TAG);
    if (Flaw != LeaksAtHalt)
        ExFreePoolWithTag(Blocks[1], CARD_TAG);
}

static void Unload(PDRIVER_OBJECT Object)
{
    UNREFERENCED_PARAMETER(Object);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING RegistryPath)
{
    /* The service is named after the file, which ends in the flaw's letter. */
    Flaw = RegistryPath->Buffer[RegistryPath->Length / sizeof(WCHAR) - 1] - 'a';

    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = CardCharacteristics();
    characteristics.InitializeHandlerEx = Initialize;
    characteristics.PauseHandler = Pause;
    characteristics.RestartHandler = Restart;
    characteristics.ResetHandlerEx = Flaw == HasNoReset ? NULL : Reset;
    characteristics.DevicePnPEventNotifyHandler = NotifyPnP;
    characteristics.HaltHandlerEx = Halt;
    characteristics.UnloadHandler = Unload;
    characteristics.OidRequestHandler = Request;
    characteristics.CancelOidRequestHandler = Cancel;
    return NdisMRegisterMiniportDriver(Object, RegistryPath, NULL, &characteristics, &Driver);
}
