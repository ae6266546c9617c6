/* The machine's device and its IRPs. */
#include "machine.h"

static UNICODE_STRING DeviceName = RTL_CONSTANT_STRING(L"\\Device\\" SIM_MACHINE_DEVICE);
static UNICODE_STRING LinkName = RTL_CONSTANT_STRING(L"\\DosDevices\\" SIM_MACHINE_DEVICE);

/* The result is written over the command, even when the caller does not ask for it. */
C_ASSERT(sizeof(SIM_COMMAND_RESULT) <= sizeof(SIM_COMMAND));

static NTSTATUS Control(PIO_STACK_LOCATION Stack, void *Buffer, ULONG_PTR *Written)
{
    ULONG input = Stack->Parameters.DeviceIoControl.InputBufferLength;
    ULONG output = Stack->Parameters.DeviceIoControl.OutputBufferLength;
    switch (Stack->Parameters.DeviceIoControl.IoControlCode) {
    case IOCTL_SIM_ADD_ADAPTER: {
        const SIM_ADD_ADAPTER *description = Buffer;
        if (input < sizeof(*description) || input - sizeof(*description) != description->RegistryLength ||
            description->RegistryLength > SIM_MAX_REGISTRY || output < sizeof(SIM_ADAPTER_ADDED))
            return STATUS_INVALID_PARAMETER;
        SIM_ADAPTER_ADDED added = {0};
        NTSTATUS status = SimAddAdapter(description, Stack->FileObject, &added);
        *(SIM_ADAPTER_ADDED *)Buffer = added;
        *Written = sizeof(added);
        return status;
    }
    case IOCTL_SIM_COMMAND:
        if (input != sizeof(SIM_COMMAND))
            return STATUS_INVALID_PARAMETER;
        *Written = min(output, sizeof(SIM_COMMAND_RESULT));
        return SimRunCommand(*(const SIM_COMMAND *)Buffer, Buffer);
    case IOCTL_SIM_REPORT:
        if (input != sizeof(ULONG) || output < sizeof(SIM_REPORT))
            return STATUS_INVALID_PARAMETER;
        *Written = sizeof(SIM_REPORT);
        return SimReport(*(const ULONG *)Buffer, Buffer);
    default:
        return STATUS_INVALID_DEVICE_REQUEST;
    }
}

static NTSTATUS Dispatch(PDEVICE_OBJECT Device, PIRP Irp)
{
    UNREFERENCED_PARAMETER(Device);
    PIO_STACK_LOCATION stack = IoGetCurrentIrpStackLocation(Irp);
    NTSTATUS status = STATUS_SUCCESS;
    ULONG_PTR written = 0;
    /* Windows changes an adapter's state on threads that nobody can suspend. */
    KeEnterCriticalRegion();
    if (stack->MajorFunction == IRP_MJ_DEVICE_CONTROL)
        status = Control(stack, Irp->AssociatedIrp.SystemBuffer, &written);
    else if (stack->MajorFunction == IRP_MJ_CLOSE)
        SimHaltAdaptersOf(stack->FileObject);
    KeLeaveCriticalRegion();
    Irp->IoStatus = (IO_STATUS_BLOCK){status, NT_SUCCESS(status) ? written : 0};
    IoCompleteRequest(Irp, IO_NO_INCREMENT);
    return status;
}

static void Unload(PDRIVER_OBJECT Driver)
{
    IoDeleteSymbolicLink(&LinkName);
    IoDeleteDevice(Driver->DeviceObject);
}

NTSTATUS SimMachineEntry(PDRIVER_OBJECT Driver, PUNICODE_STRING RegistryPath)
{
    UNREFERENCED_PARAMETER(RegistryPath);
    Driver->MajorFunction[IRP_MJ_CREATE] = Dispatch;
    Driver->MajorFunction[IRP_MJ_CLOSE] = Dispatch;
    Driver->MajorFunction[IRP_MJ_DEVICE_CONTROL] = Dispatch;
    Driver->DriverUnload = Unload;
    PDEVICE_OBJECT device;
    NTSTATUS status = IoCreateDevice(Driver, 0, &DeviceName, FILE_DEVICE_NETWORK, 0, FALSE, &device);
    if (!NT_SUCCESS(status))
        return status;
    status = IoCreateSymbolicLink(&LinkName, &DeviceName);
    if (!NT_SUCCESS(status))
        IoDeleteDevice(device);
    return status;
}
