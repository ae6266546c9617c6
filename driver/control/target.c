/* The life of a target, and the holds that keep its adapter from going away under a request. */
#include "control_private.h"

_Use_decl_annotations_
CONTROL_TARGET *ControlCreateTarget(PVOID Context, CONTROL_SEND *Send, CONTROL_CANCEL *Cancel)
{
    CONTROL_TARGET *Target = ControlAllocate(sizeof(*Target));

    if (Target == NULL)
        return NULL;
    Target->References = 1;
    Target->Context = Context;
    Target->Send = Send;
    Target->Cancel = Cancel;
    IrpQueueInitialize(&Target->Parked, JobAbandon);
    KeInitializeSpinLock(&Target->Lock);
    InitializeListHead(&Target->Handles);
    KeInitializeEvent(&Target->HoldReleased, SynchronizationEvent, FALSE);
    return Target;
}

_Use_decl_annotations_
VOID ControlWatchHandles(CONTROL_TARGET *Target, CONTROL_CLOSED *Closed)
{
    Target->Closed = Closed;
}

_Use_decl_annotations_
VOID ControlPublishTarget(CONTROL_DEVICE *Device, CONTROL_TARGET *Target, const NDISOID_ADAPTER *Adapter,
                          const ULONG64 *RssProcessors)
{
    KIRQL Irql;

    Target->Adapter = *Adapter;
    RtlCopyMemory(Target->RssProcessors, RssProcessors, sizeof(Target->RssProcessors));
    KeAcquireSpinLock(&Device->Lock, &Irql);
    InsertTailList(&Device->Targets, &Target->Link);
    KeReleaseSpinLock(&Device->Lock, Irql);
}

_Use_decl_annotations_
VOID ControlReferenceTarget(CONTROL_TARGET *Target)
{
    InterlockedIncrement(&Target->References);
}

_Use_decl_annotations_
VOID ControlReleaseTarget(CONTROL_TARGET *Target)
{
    if (InterlockedDecrement(&Target->References) == 0)
        ControlFree(Target);
}

_Use_decl_annotations_
VOID TargetTakeHolds(CONTROL_TARGET *Target, ULONG Holds)
{
    Target->Sending += (Holds & HOLD_SENDING) != 0;
    Target->Outstanding += (Holds & HOLD_OUTSTANDING) != 0;
}

_Use_decl_annotations_
VOID TargetReleaseHolds(CONTROL_TARGET *Target, ULONG Holds)
{
    KIRQL Irql;

    KeAcquireSpinLock(&Target->Lock, &Irql);
    Target->Sending -= (Holds & HOLD_SENDING) != 0;
    Target->Outstanding -= (Holds & HOLD_OUTSTANDING) != 0;
    if (Target->Gone || Target->Asleep)
        KeSetEvent(&Target->HoldReleased, IO_NO_INCREMENT, FALSE);
    KeReleaseSpinLock(&Target->Lock, Irql);
}

/* For a target that is asleep or gone. NDIS serialises the callers, so there is one waiter at most. */
_IRQL_requires_(PASSIVE_LEVEL)
static VOID WaitForHolds(_Inout_ CONTROL_TARGET *Target, _In_ ULONG Holds)
{
    for (;;) {
        KIRQL Irql;
        BOOLEAN Held;

        KeAcquireSpinLock(&Target->Lock, &Irql);
        Held = Target->Sending != 0 || ((Holds & HOLD_OUTSTANDING) != 0 && Target->Outstanding != 0);
        /* In the same step as the check, or a closing handle could still start to undo its settings. */
        Target->Retired = Target->Gone && !Held;
        KeReleaseSpinLock(&Target->Lock, Irql);
        if (!Held)
            return;
        KeWaitForSingleObject(&Target->HoldReleased, Executive, KernelMode, FALSE, NULL);
    }
}

_Use_decl_annotations_
VOID TargetCancelRequest(CONTROL_TARGET *Target, ULONG Path, PVOID RequestId)
{
    KIRQL CallerIrql;
    KIRQL Irql;
    BOOLEAN Outstanding;

    /* A cancel routine can run on a user's thread, and at an IRQL too high to enter a critical region. */
    KeRaiseIrql(DISPATCH_LEVEL, &CallerIrql);
    KeAcquireSpinLock(&Target->Lock, &Irql);
    Outstanding = Target->Outstanding != 0;
    if (Outstanding)
        TargetTakeHolds(Target, HOLD_SENDING);
    KeReleaseSpinLock(&Target->Lock, Irql);

    if (Outstanding) {
        Target->Cancel(Target->Context, Path, RequestId);
        TargetReleaseHolds(Target, HOLD_SENDING);
    }
    KeLowerIrql(CallerIrql);
}

_Use_decl_annotations_
UCHAR TargetUnavailability(CONTROL_TARGET *Target)
{
    UCHAR Cause = 0;
    KIRQL Irql;

    KeAcquireSpinLock(&Target->Lock, &Irql);
    if (Target->Gone)
        Cause = NDISOID_REPLY_GONE;
    else if (Target->Asleep)
        Cause = NDISOID_REPLY_ASLEEP;
    KeReleaseSpinLock(&Target->Lock, Irql);
    return Cause;
}

_Use_decl_annotations_
VOID ControlRetireTarget(CONTROL_DEVICE *Device, CONTROL_TARGET *Target)
{
    KIRQL Irql;

    KeAcquireSpinLock(&Device->Lock, &Irql);
    RemoveEntryList(&Target->Link);
    KeReleaseSpinLock(&Device->Lock, Irql);

    KeAcquireSpinLock(&Target->Lock, &Irql);
    Target->Gone = TRUE;
    for (LIST_ENTRY *Link = Target->Handles.Flink; Link != &Target->Handles; Link = Link->Flink)
        SettingsForget(Target, CONTAINING_RECORD(Link, CONTROL_HANDLE, Link));
    KeReleaseSpinLock(&Target->Lock, Irql);

    IrpQueueFlush(&Target->Parked, NULL);
    EventsDeliver(Target);
    SettingsRestore(Target);
    WaitForHolds(Target, HOLD_SENDING | HOLD_OUTSTANDING);
}

_IRQL_requires_(PASSIVE_LEVEL)
static VOID SetAsleep(_Inout_ CONTROL_TARGET *Target, _In_ BOOLEAN Asleep)
{
    KIRQL Irql;

    KeAcquireSpinLock(&Target->Lock, &Irql);
    Target->Asleep = Asleep;
    KeReleaseSpinLock(&Target->Lock, Irql);
}

_Use_decl_annotations_
VOID ControlSuspendTarget(CONTROL_TARGET *Target)
{
    SetAsleep(Target, TRUE);
    IrpQueueFlush(&Target->Parked, NULL);
    WaitForHolds(Target, HOLD_SENDING);
}

_Use_decl_annotations_
VOID ControlDrainSuspendedTarget(CONTROL_TARGET *Target)
{
    if (TargetUnavailability(Target) == NDISOID_REPLY_ASLEEP)
        WaitForHolds(Target, HOLD_SENDING | HOLD_OUTSTANDING);
}

_Use_decl_annotations_
VOID ControlResumeTarget(CONTROL_TARGET *Target)
{
    SetAsleep(Target, FALSE);
    SettingsRetry(Target);
}
