/*
 * A real .sys for what the cases beside this folder cannot reach: imports that call back into a driver, are variadic,
 * are data, or never return, and settings that come from an INF. It prints what it sees.
 */
#include <kit_imports.h>

#include "../../../native/simulator/cards/basics.h"

ULONG DbgPrint(const char *Format, ...);
int _vsnprintf(char *Buffer, size_t Room, const char *Format, __builtin_va_list Arguments);
void qsort(void *Items, size_t Count, size_t Size, int (*Order)(const void *, const void *));
extern POBJECT_TYPE *PsThreadType;

static NDIS_HANDLE Driver, Adapter;

static void Say(const char *Format, ...)
{
    char text[64] = {0};
    __builtin_va_list arguments;
    __builtin_va_start(arguments, Format);
    _vsnprintf(text, sizeof(text) - 1, Format, arguments);
    __builtin_va_end(arguments);
    DbgPrint("%s\n", text);
}

static NTSTATUS SayValue(PWSTR Name, ULONG Type, PVOID Data, ULONG Length, PVOID Context, PVOID Entry)
{
    Say("%s %s %ws type %u of %u: %u", Context, Entry, Name, Type, Length, *(ULONG *)Data);
    return STATUS_SUCCESS;
}

static void RunThread(PVOID Context)
{
    GENERAL_LOOKASIDE_POOL list;
    ExInitializeNPagedLookasideList((PVOID)&list, NULL, NULL, NonPagedPoolNx, 16, CARD_TAG, 0);
    list.Free(list.Allocate(list.Type, list.Size, list.Tag));
    ExDeleteNPagedLookasideList((PVOID)&list);
    PsTerminateSystemThread(*(NTSTATUS *)Context);
}

/* More than the host has, so each must come back for the next. */
static void UseThreads(void)
{
    NTSTATUS sum = 0;
    for (NTSTATUS i = 1; i <= 100; i++) {
        HANDLE handle;
        PVOID thread;
        if (!NT_SUCCESS(PsCreateSystemThread(&handle, 0, NULL, NULL, NULL, RunThread, &i)))
            return;
        ObReferenceObjectByHandle(handle, 0, *PsThreadType, KernelMode, &thread, NULL);
        ZwClose(handle);
        KeWaitForSingleObject(thread, Executive, KernelMode, FALSE, NULL);
        sum += PsGetThreadExitStatus(thread);
        ObfDereferenceObject(thread);
    }
    Say("threads ended with %d", sum);
}

static void OnTimer(PKDPC Dpc, PVOID Context, PVOID First, PVOID Second)
{
    (void)Dpc, (void)First, (void)Second;
    PROCESSOR_NUMBER at;
    KeGetCurrentProcessorNumberEx(&at);
    Say("timer at IRQL %d on %d:%d", KeGetCurrentIrql(), at.Group, at.Number);
    KeSetEvent(Context, IO_NO_INCREMENT, FALSE);
}

static void UseTimer(void)
{
    KTIMER timer;
    KDPC dpc;
    KEVENT done;
    KeInitializeEvent(&done, NotificationEvent, FALSE);
    KeInitializeDpc(&dpc, OnTimer, &done);
    KeSetTargetProcessorDpcEx(&dpc, &(PROCESSOR_NUMBER){.Group = 1, .Number = 2});
    KeInitializeTimer(&timer);
    KeSetTimer(&timer, CardDueTime(1), &dpc);
    KeWaitForSingleObject(&done, Executive, KernelMode, FALSE, NULL);
}

static int Order(const void *First, const void *Second)
{
    return *(const char *)First - *(const char *)Second;
}

static void SaySettings(NDIS_HANDLE Configuration)
{
    static NDIS_STRING names[] = {NDIS_STRING_CONST("Speed"), NDIS_STRING_CONST("MatchingDeviceId"),
                                  NDIS_STRING_CONST("Peers"), NDIS_STRING_CONST("Key")};
    NDIS_STATUS status;
    PNDIS_CONFIGURATION_PARAMETER values[ARRAYSIZE(names)];
    for (ULONG i = 0; i < ARRAYSIZE(names); i++)
        NdisReadConfiguration(&status, &values[i], Configuration, &names[i],
                              i == 0 ? NdisParameterInteger : NdisParameterString + i - 1);
    PCWSTR peers = values[2]->ParameterData.StringData.Buffer;
    DbgPrint("%u, %wZ, %ws and %ws, %u bytes\n", values[0]->ParameterData.IntegerData,
             &values[1]->ParameterData.StringData, peers, peers + 2, values[3]->ParameterData.BinaryData.Length);
}

static NDIS_STATUS Initialize(NDIS_HANDLE Miniport, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    (void)Context, (void)Parameters;
    Adapter = Miniport;
    NDIS_HANDLE configuration;
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof(object)}, Miniport, 0};
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES general = CardGeneralAttributes();
    NDIS_STATUS status = NdisOpenConfigurationEx(&object, &configuration);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    SaySettings(configuration);
    NdisCloseConfiguration(configuration);
    status = CardSetRegistrationAttributes(Miniport, &Adapter, 0);
    return status == NDIS_STATUS_SUCCESS ? NdisMSetMiniportAttributes(Miniport, &general) : status;
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    (void)Context, (void)Request;
    return NDIS_STATUS_NOT_SUPPORTED;
}

static void Cancel(NDIS_HANDLE Context, PVOID Id)
{
    (void)Context, (void)Id;
}

static void Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    (void)Context, (void)Action;
}

static void Unload(PDRIVER_OBJECT Object)
{
    UNREFERENCED_PARAMETER(Object);
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING RegistryPath)
{
    RTL_QUERY_REGISTRY_TABLE table[2] = {{SayValue, RTL_QUERY_REGISTRY_SUBKEY, L"Parameters", "entry", 0, NULL, 0}};
    RtlQueryRegistryValues(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer, table, "context", NULL);
    char letters[] = "miniport";
    qsort(letters, sizeof(letters) - 1, 1, Order);
    Say("%s on %u processors", letters, KeQueryActiveProcessorCountEx(ALL_PROCESSOR_GROUPS));
    UseThreads();
    UseTimer();

    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = CardCharacteristics();
    characteristics.InitializeHandlerEx = Initialize;
    characteristics.HaltHandlerEx = Halt;
    characteristics.UnloadHandler = Unload;
    characteristics.OidRequestHandler = Request;
    characteristics.CancelOidRequestHandler = Cancel;
    return NdisMRegisterMiniportDriver(Object, RegistryPath, NULL, &characteristics, &Driver);
}
