/* The part of the driver that is right, and that calls the deed at its moment. */
#include "unruly.h"

static char Name[32];
static NDIS_HANDLE Driver, Timer;
static NDIS_HANDLE Adapter; /* its address is the adapter's context */

static const char *After(const char *Text, const char *Prefix)
{
    while (*Prefix != 0 && *Text == *Prefix)
        Text++, Prefix++;
    return *Prefix == 0 ? Text : NULL;
}

static const DEED *DeedAt(const char *Moment)
{
    const char *wanted = After(Name, Moment);
    const DEED *lists[] = {Stops, Escapes, Crossings};
    for (ULONG i = 0; wanted != NULL && i < ARRAYSIZE(lists); i++) {
        for (const DEED *deed = lists[i]; deed->Name != NULL; deed++) {
            const char *rest = After(wanted, deed->Name);
            if (rest != NULL && *rest == 0)
                return deed;
        }
    }
    return NULL;
}

static NDIS_STATUS Reach(const char *Moment)
{
    static UCHAR buffer[256];
    const DEED *deed = DeedAt(Moment);
    return deed != NULL ? deed->Do(&(ACT){Adapter, buffer, sizeof(buffer)}) : NDIS_STATUS_SUCCESS;
}

static void OnTimer(PVOID Unused1, PVOID Context, PVOID Unused2, PVOID Unused3)
{
    (void)Unused1, (void)Context, (void)Unused2, (void)Unused3;
    (void)Reach("timer-");
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    UNREFERENCED_PARAMETER(Context);
    ACT act = {Adapter, Request->DATA.QUERY_INFORMATION.InformationBuffer,
               Request->DATA.QUERY_INFORMATION.InformationBufferLength};
    Request->SupportedRevision = 1;
    if (Request->RequestType == NdisRequestSetInformation && Request->DATA.Oid != OID_UNRULY) {
        Request->DATA.SET_INFORMATION.BytesRead = act.Length;
        return NDIS_STATUS_SUCCESS;
    }
    if (Request->DATA.Oid == OID_PNP_QUERY_POWER)
        return NDIS_STATUS_SUCCESS;
    if (Request->DATA.Oid == OID_GEN_VENDOR_DESCRIPTION && act.Length >= sizeof(Name)) {
        RtlCopyMemory(act.Buffer, Name, sizeof(Name));
        Request->DATA.QUERY_INFORMATION.BytesWritten = sizeof(Name);
        return NDIS_STATUS_SUCCESS;
    }
    if (Request->DATA.Oid != OID_UNRULY)
        return NDIS_STATUS_NOT_SUPPORTED;
    Request->DATA.QUERY_INFORMATION.BytesWritten = act.Length;
    if (DeedAt("timer-") != NULL)
        (void)NdisSetTimerObject(Timer, CardDueTime(20), 0, NULL);
    return DeedAt("") != NULL ? DeedAt("")->Do(&act) : NDIS_STATUS_SUCCESS;
}

static void Cancel(NDIS_HANDLE Context, PVOID Id)
{
    (void)Context, (void)Id;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Miniport, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    (void)Context, (void)Parameters;
    Adapter = Miniport;
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES general = CardGeneralAttributes();
    NDIS_STATUS status = CardSetRegistrationAttributes(Miniport, &Adapter, 0);
    if (status == NDIS_STATUS_SUCCESS)
        status = NdisMSetMiniportAttributes(Miniport, &general);
    if (status == NDIS_STATUS_SUCCESS)
        status = Reach("initialize-");
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    Timer = CardAllocateTimer(Miniport, OnTimer, NULL);
    return Timer != NULL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
}

static NDIS_STATUS Pause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    (void)Context, (void)Parameters;
    return Reach("pause-");
}

static void Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    (void)Context, (void)Action;
    (void)Reach("halt-");
    (void)NdisCancelTimerObject(Timer);
    KeFlushQueuedDpcs();
    NdisFreeTimerObject(Timer);
}

static void Unload(PDRIVER_OBJECT Object)
{
    UNREFERENCED_PARAMETER(Object);
    (void)Reach("unload-");
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING RegistryPath)
{
    ULONG end = RegistryPath->Length / sizeof(WCHAR), start = end;
    while (RegistryPath->Buffer[start - 1] != '\\')
        start--;
    for (ULONG i = 0; start + i < end && i < sizeof(Name) - 1; i++)
        Name[i] = (char)RegistryPath->Buffer[start + i];
    if (DeedAt("entry-") != NULL)
        return Reach("entry-");

    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = CardCharacteristics();
    characteristics.InitializeHandlerEx = Initialize;
    characteristics.PauseHandler = Pause;
    characteristics.HaltHandlerEx = Halt;
    characteristics.UnloadHandler = Unload;
    characteristics.OidRequestHandler = Request;
    characteristics.CancelOidRequestHandler = Cancel;
    characteristics.SynchronousOidRequestHandler = Request;
    return NdisMRegisterMiniportDriver(Object, RegistryPath, NULL, &characteristics, &Driver);
}
