/* IRP_MJ_DEVICE_CONTROL, and the IOCTLs that answer at once. Input and output share one buffer. */
#include "control_private.h"
#include "ndisoid_version.h"

C_ASSERT(IOCTL_NDISOID_VERSION ==
         CTL_CODE(FILE_DEVICE_NETWORK, 0x800, METHOD_BUFFERED, FILE_READ_ACCESS | FILE_WRITE_ACCESS));
C_ASSERT(sizeof(NDISOID_REQUEST) == 64 && sizeof(NDISOID_BATCH) == 8 && sizeof(NDISOID_OPENED) == 1088);
C_ASSERT(sizeof(PVOID) == 8);

_IRQL_requires_(PASSIVE_LEVEL)
static NTSTATUS ReportVersion(_Inout_ PIRP Irp, _In_ ULONG OutputLength)
{
    static const NDISOID_VERSION Version = {NDISOID_WIRE_VERSION, NDISOID_VERSION_MAJOR, NDISOID_VERSION_MINOR,
                                            NDISOID_VERSION_PATCH, 0};

    if (OutputLength < sizeof(Version))
        return CompleteIrp(Irp, STATUS_BUFFER_TOO_SMALL, 0);
    RtlCopyMemory(Irp->AssociatedIrp.SystemBuffer, &Version, sizeof(Version));
    return CompleteIrp(Irp, STATUS_SUCCESS, sizeof(Version));
}

_IRQL_requires_(PASSIVE_LEVEL)
static NTSTATUS ListTargets(_Inout_ CONTROL_DEVICE *Device, _Inout_ PIRP Irp, _In_ ULONG OutputLength)
{
    NDISOID_ADAPTER_LIST *List = Irp->AssociatedIrp.SystemBuffer;
    SIZE_T Used = sizeof(*List);
    KIRQL Irql;

    if (OutputLength < Used)
        return CompleteIrp(Irp, STATUS_BUFFER_TOO_SMALL, 0);
    List->Total = 0;
    List->Returned = 0;

    KeAcquireSpinLock(&Device->Lock, &Irql);
    for (LIST_ENTRY *Link = Device->Targets.Flink; Link != &Device->Targets; Link = Link->Flink) {
        List->Total++;
        if (OutputLength - Used >= sizeof(NDISOID_ADAPTER)) {
            ((NDISOID_ADAPTER *)(List + 1))[List->Returned++] = CONTAINING_RECORD(Link, CONTROL_TARGET, Link)->Adapter;
            Used += sizeof(NDISOID_ADAPTER);
        }
    }
    KeReleaseSpinLock(&Device->Lock, Irql);
    return CompleteIrp(Irp, STATUS_SUCCESS, Used);
}

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Handle->Device->Lock)
static NTSTATUS Attach(_Inout_ CONTROL_HANDLE *Handle, _In_ const NDISOID_OPEN *Open)
{
    LIST_ENTRY *Head = &Handle->Device->Targets;
    KIRQL Irql;

    if (TargetOfHandle(Handle) != NULL || HandleIsClosed(Handle))
        return STATUS_INVALID_DEVICE_STATE;

    for (LIST_ENTRY *Link = Head->Flink; Link != Head; Link = Link->Flink) {
        CONTROL_TARGET *Target = CONTAINING_RECORD(Link, CONTROL_TARGET, Link);
        if (!RtlEqualMemory(Target->Adapter.Guid, Open->Guid, sizeof(Open->Guid)))
            continue;

        ControlReferenceTarget(Target);
        Handle->Unsafe = (Open->Flags & NDISOID_OPEN_UNSAFE) != 0;
        KeAcquireSpinLock(&Target->Lock, &Irql);
        InsertTailList(&Target->Handles, &Handle->Link);
        KeReleaseSpinLock(&Target->Lock, Irql);
        InterlockedCompareExchangePointer(&Handle->Target, Target, NULL);
        return STATUS_SUCCESS;
    }
    return STATUS_NOT_FOUND;
}

_IRQL_requires_(PASSIVE_LEVEL)
static NTSTATUS OpenTarget(_Inout_ CONTROL_HANDLE *Handle, _Inout_ PIRP Irp, _In_ ULONG InputLength,
                           _In_ ULONG OutputLength)
{
    const NDISOID_OPEN *Open = Irp->AssociatedIrp.SystemBuffer;
    NDISOID_OPENED *Opened = Irp->AssociatedIrp.SystemBuffer;
    CONTROL_TARGET *Target;
    NTSTATUS Status;
    KIRQL Irql;

    /* The version comes first, as another version's structures can have other sizes. */
    if (InputLength >= sizeof(Open->WireVersion) && Open->WireVersion != NDISOID_WIRE_VERSION)
        return CompleteIrp(Irp, STATUS_REVISION_MISMATCH, 0);
    if (InputLength != sizeof(*Open) || (Open->Flags & ~NDISOID_OPEN_UNSAFE) != 0)
        return CompleteIrp(Irp, STATUS_INVALID_PARAMETER, 0);
    if (OutputLength < sizeof(*Opened))
        return CompleteIrp(Irp, STATUS_BUFFER_TOO_SMALL, 0);

    KeAcquireSpinLock(&Handle->Device->Lock, &Irql);
    Status = Attach(Handle, Open);
    KeReleaseSpinLock(&Handle->Device->Lock, Irql);
    if (!NT_SUCCESS(Status))
        return CompleteIrp(Irp, Status, 0);

    Target = TargetOfHandle(Handle);
    SettingsRetry(Target);
    Opened->Adapter = Target->Adapter;
    ControlGetActiveProcessors(Opened->ActiveProcessors);
    RtlCopyMemory(Opened->RssProcessors, Target->RssProcessors, sizeof(Opened->RssProcessors));
    return CompleteIrp(Irp, STATUS_SUCCESS, sizeof(*Opened));
}

/* PASSIVE_LEVEL: the device is at the top of its own stack. */
_Use_decl_annotations_
NTSTATUS ControlDeviceControl(PDEVICE_OBJECT DeviceObject, PIRP Irp)
{
    const IO_STACK_LOCATION *Stack = IoGetCurrentIrpStackLocation(Irp);
    ULONG Code = Stack->Parameters.DeviceIoControl.IoControlCode;
    ULONG OutputLength = Stack->Parameters.DeviceIoControl.OutputBufferLength;
    CONTROL_HANDLE *Handle = Stack->FileObject != NULL ? Stack->FileObject->FsContext : NULL;
    NTSTATUS Status;

    /* Another driver can send an IRP without having opened the device. */
    if (Handle == NULL)
        return CompleteIrp(Irp, STATUS_INVALID_DEVICE_REQUEST, 0);

    switch (Code) {
    case IOCTL_NDISOID_VERSION:
        return ReportVersion(Irp, OutputLength);
    case IOCTL_NDISOID_LIST:
        return ListTargets(Handle->Device, Irp, OutputLength);
    case IOCTL_NDISOID_OPEN:
        return OpenTarget(Handle, Irp, Stack->Parameters.DeviceIoControl.InputBufferLength, OutputLength);
    case IOCTL_NDISOID_REQUEST:
    case IOCTL_NDISOID_EVENTS:
        if (TargetOfHandle(Handle) == NULL)
            return CompleteIrp(Irp, STATUS_INVALID_DEVICE_STATE, 0);
        KeEnterCriticalRegion();
        Status = Code == IOCTL_NDISOID_REQUEST ? JobStart(Handle, DeviceObject, Irp) : EventsWait(Handle, Irp);
        KeLeaveCriticalRegion();
        return Status;
    default:
        return CompleteIrp(Irp, STATUS_INVALID_DEVICE_REQUEST, 0);
    }
}
