/* Counting and numbering processors. All are active, none can be added, and each group is a NUMA node. */
#include "library.h"

USHORT KeQueryActiveGroupCount(void)
{
    USHORT count = 0;
    while (SimGroupSize(count) != 0)
        count++;
    return count;
}

ULONG KeQueryActiveProcessorCountEx(USHORT Group)
{
    if (Group != ALL_PROCESSOR_GROUPS)
        return SimGroupSize(Group);
    ULONG count = 0;
    for (ULONG group = 0; SimGroupSize(group) != 0; group++)
        count += SimGroupSize(group);
    return count;
}

ULONG KeQueryActiveProcessorCount(PKAFFINITY Active)
{
    if (Active != NULL)
        *Active = KeQueryGroupAffinity(0);
    return SimGroupSize(0);
}

KAFFINITY KeQueryActiveProcessors(void)
{
    return KeQueryGroupAffinity(0);
}

USHORT KeQueryMaximumGroupCount(void)
{
    return KeQueryActiveGroupCount();
}

ULONG KeQueryMaximumProcessorCount(void)
{
    return SimGroupSize(0);
}

ULONG KeQueryMaximumProcessorCountEx(USHORT Group)
{
    return KeQueryActiveProcessorCountEx(Group);
}

ULONG KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Processor)
{
    if (Processor->Number >= SimGroupSize(Processor->Group) || Processor->Reserved != 0)
        return INVALID_PROCESSOR_INDEX;
    ULONG index = Processor->Number;
    for (ULONG group = 0; group < Processor->Group; group++)
        index += SimGroupSize(group);
    return index;
}

NTSTATUS KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Processor)
{
    for (USHORT group = 0; SimGroupSize(group) != 0; Index -= SimGroupSize(group++)) {
        if (Index < SimGroupSize(group)) {
            *Processor = (PROCESSOR_NUMBER){.Group = group, .Number = (UCHAR)Index};
            return STATUS_SUCCESS;
        }
    }
    return STATUS_INVALID_PARAMETER;
}

USHORT KeGetCurrentNodeNumber(void)
{
    return SimThread.Processor.Group;
}

USHORT KeQueryHighestNodeNumber(void)
{
    return KeQueryActiveGroupCount() - 1;
}

void KeQueryNodeActiveAffinity(USHORT Node, PGROUP_AFFINITY Affinity, PUSHORT Count)
{
    if (Affinity != NULL)
        *Affinity = (GROUP_AFFINITY){.Mask = KeQueryGroupAffinity(Node), .Group = SimGroupSize(Node) != 0 ? Node : 0};
    if (Count != NULL)
        *Count = (USHORT)SimGroupSize(Node);
}

KAFFINITY KeSetSystemAffinityThreadEx(KAFFINITY Mask)
{
    GROUP_AFFINITY previous;
    KeSetSystemGroupAffinityThread(&(GROUP_AFFINITY){.Mask = Mask}, &previous);
    return previous.Mask;
}

void KeRevertToUserAffinityThreadEx(KAFFINITY Mask)
{
    KeRevertToUserGroupAffinityThread(&(GROUP_AFFINITY){.Mask = Mask});
}

CCHAR NdisSystemProcessorCount(void)
{
    SIM_REQUIRE_IRQL(PASSIVE_LEVEL);
    return (CCHAR)SimGroupSize(0);
}

ULONG NdisSystemActiveProcessorCount(PKAFFINITY Active)
{
    return KeQueryActiveProcessorCount(Active);
}

ULONG NdisGroupMaxProcessorCount(USHORT Group)
{
    return KeQueryActiveProcessorCountEx(Group);
}

ULONG NdisGroupActiveProcessorCount(USHORT Group)
{
    return KeQueryActiveProcessorCountEx(Group);
}

KAFFINITY NdisGroupActiveProcessorMask(USHORT Group)
{
    return KeQueryGroupAffinity(Group);
}

USHORT NdisMaxGroupCount(void)
{
    return KeQueryActiveGroupCount();
}

USHORT NdisActiveGroupCount(void)
{
    return KeQueryActiveGroupCount();
}

ULONG NdisCurrentProcessorIndex(void)
{
    return KeGetCurrentProcessorNumberEx(NULL);
}

PROCESSOR_NUMBER NdisCurrentGroupAndProcessor(void)
{
    return SimThread.Processor;
}

ULONG NdisProcessorNumberToIndex(PROCESSOR_NUMBER Processor)
{
    return KeGetProcessorIndexFromNumber(&Processor);
}

NTSTATUS NdisProcessorIndexToNumber(ULONG Index, PPROCESSOR_NUMBER Processor)
{
    return KeGetProcessorNumberFromIndex(Index, Processor);
}

/* Each group is a socket, and each processor a core. */
NDIS_STATUS NdisGetProcessorInformationEx(NDIS_HANDLE Handle IGNORED, PNDIS_SYSTEM_PROCESSOR_INFO_EX Information,
                                          PSIZE_T Size)
{
    SIM_REQUIRE_IRQL(DISPATCH_LEVEL);
    ULONG count = KeQueryActiveProcessorCountEx(ALL_PROCESSOR_GROUPS);
    SIZE_T room = *Size;
    *Size = sizeof(*Information) + count * sizeof(NDIS_PROCESSOR_INFO_EX);
    if (Information == NULL || room < *Size)
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    *Information = (NDIS_SYSTEM_PROCESSOR_INFO_EX){
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, NDIS_SYSTEM_PROCESSOR_INFO_EX_REVISION_1, sizeof(*Information)},
        .NumSockets = KeQueryActiveGroupCount(),
        .NumCores = count,
        .MaxHyperThreadingProcsPerCore = 1,
        .ProcessorInfoOffset = sizeof(*Information),
        .NumberOfProcessors = count,
        .ProcessorInfoEntrySize = sizeof(NDIS_PROCESSOR_INFO_EX),
    };
    NDIS_PROCESSOR_INFO_EX *entries = (NDIS_PROCESSOR_INFO_EX *)(Information + 1);
    PROCESSOR_NUMBER at;
    for (ULONG i = 0; NT_SUCCESS(KeGetProcessorNumberFromIndex(i, &at)); i++) {
        entries[i] =
            (NDIS_PROCESSOR_INFO_EX){.ProcNum = at, .SocketId = at.Group, .CoreId = at.Number, .NodeId = at.Group};
        Information->NumCoresPerSocket = max(Information->NumCoresPerSocket, at.Number + 1u);
    }
    return NDIS_STATUS_SUCCESS;
}
