/* The life of a handle: create, cleanup, close. */
#include "control_private.h"

_Dispatch_type_(IRP_MJ_CLEANUP) static DRIVER_DISPATCH ControlCleanup;
_Dispatch_type_(IRP_MJ_CLOSE) static DRIVER_DISPATCH ControlClose;

_Use_decl_annotations_
VOID ControlInitializeDevice(CONTROL_DEVICE *Device)
{
    KeInitializeSpinLock(&Device->Lock);
    InitializeListHead(&Device->Targets);
    Device->LastHandleId = 0;
}

_Use_decl_annotations_
VOID ControlFillDispatchTable(PDRIVER_DISPATCH *MajorFunctions, PDRIVER_DISPATCH Create)
{
    MajorFunctions[IRP_MJ_CREATE] = Create;
    MajorFunctions[IRP_MJ_CLEANUP] = ControlCleanup;
    MajorFunctions[IRP_MJ_CLOSE] = ControlClose;
    MajorFunctions[IRP_MJ_DEVICE_CONTROL] = ControlDeviceControl;
}

_Use_decl_annotations_
NTSTATUS ControlCreate(CONTROL_DEVICE *Device, PIRP Irp)
{
    PFILE_OBJECT File = IoGetCurrentIrpStackLocation(Irp)->FileObject;
    CONTROL_HANDLE *Handle;

    /* Without FILE_DEVICE_SECURE_OPEN, which NDIS does not promise, such opens skip the device's ACL. */
    if (File->FileName.Length != 0 || File->RelatedFileObject != NULL)
        return CompleteIrp(Irp, STATUS_ACCESS_DENIED, 0);

    Handle = ControlAllocate(sizeof(*Handle));
    if (Handle == NULL)
        return CompleteIrp(Irp, STATUS_INSUFFICIENT_RESOURCES, 0);

    Handle->Device = Device;
    do {
        Handle->Id = (ULONG)InterlockedIncrement(&Device->LastHandleId);
    } while (Handle->Id == 0);
    Handle->References = 1;
    IrpQueueInitialize(&Handle->Waiter, EventsAbandon);
    InitializeListHead(&Handle->Indications.List);
    File->FsContext = Handle;
    return CompleteIrp(Irp, STATUS_SUCCESS, 0);
}

/* PASSIVE_LEVEL. Never waits for the adapter, so that a hung one cannot keep a process from ending. */
_Use_decl_annotations_
static NTSTATUS ControlCleanup(PDEVICE_OBJECT DeviceObject, PIRP Irp)
{
    CONTROL_HANDLE *Handle = HandleOfIrp(Irp);
    CONTROL_TARGET *Target;
    BOOLEAN Watched;
    KIRQL Irql;

    UNREFERENCED_PARAMETER(DeviceObject);

    KeAcquireSpinLock(&Handle->Device->Lock, &Irql);
    InterlockedExchange(&Handle->Closed, TRUE);
    KeReleaseSpinLock(&Handle->Device->Lock, Irql);

    Target = TargetOfHandle(Handle);
    if (Target != NULL) {
        KeEnterCriticalRegion();
        KeAcquireSpinLock(&Target->Lock, &Irql);
        RemoveEntryList(&Handle->Link);
        SettingsForget(Target, Handle);
        Watched = Target->Closed != NULL && !Target->Retired;
        if (Watched)
            TargetTakeHolds(Target, HOLD_SENDING);
        KeReleaseSpinLock(&Target->Lock, Irql);

        IrpQueueFlush(&Target->Parked, Handle);
        IrpQueueFlush(&Handle->Waiter, NULL);
        if (Watched) {
            Target->Closed(Target->Context, Handle->Id);
            TargetReleaseHolds(Target, HOLD_SENDING);
        }
        SettingsRestore(Target);
        KeLeaveCriticalRegion();
    }
    return CompleteIrp(Irp, STATUS_SUCCESS, 0);
}

/* PASSIVE_LEVEL. */
_Use_decl_annotations_
static NTSTATUS ControlClose(PDEVICE_OBJECT DeviceObject, PIRP Irp)
{
    UNREFERENCED_PARAMETER(DeviceObject);
    HandleRelease(HandleOfIrp(Irp));
    return CompleteIrp(Irp, STATUS_SUCCESS, 0);
}

_Use_decl_annotations_
VOID HandleRelease(CONTROL_HANDLE *Handle)
{
    CONTROL_TARGET *Target = TargetOfHandle(Handle);

    if (InterlockedDecrement(&Handle->References) != 0)
        return;
    EventsDiscard(Handle);
    ControlFree(Handle);
    if (Target != NULL)
        ControlReleaseTarget(Target);
}
