#include "machine.h"
#include "io/io.h"

static SIM_HANDLE *Machine;

void MachineStart(void)
{
    if (Machine == NULL)
        CHECK(SimOpen(SIM_MACHINE_DEVICE, 0, 0, &Machine) == STATUS_SUCCESS);
}

SIM_ADD_ADAPTER DescribeAdapter(const char *Driver, UCHAR Number)
{
    SIM_ADD_ADAPTER description = {.Guid = {'a', Number}, .GroupCount = 2, .GroupSizes = {4, 2}};
    strncpy(description.Driver, Driver, SIM_NAME_SIZE - 1);
    return description;
}

void AddSetting(SIM_ADD_ADAPTER *Description, const char *Name, ULONG Value)
{
    SIM_SETTING *setting = &Description->Settings[Description->SettingCount++];
    strncpy(setting->Name, Name, SIM_NAME_SIZE - 1);
    setting->Value = Value;
}

static NTSTATUS Control(ULONG Code, const void *Input, ULONG InputLength, void *Output, ULONG OutputLength)
{
    SIM_IOCTL ioctl = {Code, InputLength, OutputLength, Input, Output, NULL, NULL, 0, 0};
    return (NTSTATUS)SimStartIoctl(Machine, &ioctl);
}

ULONG MachineAdd(const SIM_ADD_ADAPTER *Description)
{
    SIM_ADAPTER_ADDED added = {0};
    NTSTATUS status = Control(IOCTL_SIM_ADD_ADAPTER, Description, sizeof(*Description), &added, sizeof(added));
    CHECK(status == STATUS_SUCCESS || status == STATUS_UNSUCCESSFUL || status == STATUS_DEVICE_BUSY);
    return added.Adapter;
}

BOOLEAN MachineCommand(ULONG Adapter, ULONG Command, ULONG Frames, SIM_COMMAND_RESULT *Result)
{
    BOOLEAN takesFrames = Command == SIM_COMMAND_SEND || Command == SIM_COMMAND_RECEIVE;
    SIM_COMMAND command = {Adapter, Command, takesFrames ? Frames : 0};
    NTSTATUS status = Control(IOCTL_SIM_COMMAND, &command, sizeof(command), Result, sizeof(*Result));
    CHECK(status == STATUS_SUCCESS || status == STATUS_INVALID_DEVICE_STATE || status == STATUS_NOT_FOUND);
    return status == STATUS_SUCCESS;
}

BOOLEAN MachineHasStopped(ULONG Adapter)
{
    SIM_REPORT report;
    if (Control(IOCTL_SIM_REPORT, &Adapter, sizeof(Adapter), &report, sizeof(report)) != STATUS_SUCCESS ||
        report.Rule[0] == 0)
        return FALSE;
    (void)fprintf(stderr, "the card stopped: %s: %s\n", report.Rule, report.Detail);
    return TRUE;
}

BOOLEAN AnyDriverIsLoaded(void)
{
    BOOLEAN loaded = FALSE;
    for (const SIM_DRIVER *driver = SimDrivers; driver->Service != NULL; driver++)
        loaded |= driver->Loaded;
    return loaded;
}
