/* Between an RSS state and the bytes of the three RSS OIDs. */
#include "rss.h"

#define INDEX_DEFAULT_PROCESSOR 0xFFFF

static BOOLEAN Holds(UINT Length, ULONG Offset, ULONG64 Size)
{
    return Offset + Size <= Length;
}

static BOOLEAN IsTableSize(ULONG Entries)
{
    return Entries != 0 && Entries <= SIM_MAX_RSS_ENTRIES && (Entries & (Entries - 1)) == 0;
}

UINT SimWriteRssV1(const SIM_RSS_STATE *State, SIM_RSS_BYTES *Bytes)
{
    NDIS_RECEIVE_SCALE_PARAMETERS *parameters = &Bytes->V1;
    ULONG tableSize = State->Entries * sizeof(PROCESSOR_NUMBER);
    RtlZeroMemory(parameters, sizeof(*parameters));
    parameters->Header = (NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_RSS_PARAMETERS, NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_3,
                                              NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_3};
    parameters->Flags = State->Enabled ? 0 : NDIS_RSS_PARAM_FLAG_DISABLE_RSS;
    parameters->HashInformation = State->HashInformation;
    parameters->IndirectionTableSize = (USHORT)tableSize;
    parameters->IndirectionTableOffset = tableSize != 0 ? sizeof(*parameters) : 0;
    parameters->HashSecretKeySize = (USHORT)State->KeyLength;
    parameters->HashSecretKeyOffset = State->KeyLength != 0 ? sizeof(*parameters) + tableSize : 0;
    parameters->DefaultProcessorNumber = State->Default;
    memcpy(Bytes->TableAndKey, State->Table, tableSize);
    memcpy(Bytes->TableAndKey + tableSize, State->Key, State->KeyLength);
    return sizeof(*parameters) + tableSize + State->KeyLength;
}

UINT SimWriteRssV2(const SIM_RSS_STATE *State, ULONG Changed, SIM_RSS_BYTES *Bytes)
{
    Bytes->V2 = (NDIS_RECEIVE_SCALE_PARAMETERS_V2){
        .Header = {NDIS_OBJECT_TYPE_RSS_PARAMETERS_V2, NDIS_RECEIVE_SCALE_PARAMETERS_V2_REVISION_1,
                   NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_V2_REVISION_1},
        .Flags = Changed | (State->Enabled ? NDIS_RECEIVE_SCALE_PARAM_ENABLE_RSS : 0),
        .HashInformation = State->HashInformation,
        .HashSecretKeySize = State->KeyLength,
        .HashSecretKeyOffset = State->KeyLength != 0 ? sizeof(Bytes->V2) : 0,
        .NumberOfQueues = State->Queues,
        .NumberOfIndirectionTableEntries = State->Entries,
    };
    memcpy((UCHAR *)Bytes + sizeof(Bytes->V2), State->Key, State->KeyLength);
    return sizeof(Bytes->V2) + State->KeyLength;
}

static NDIS_STATUS ReadKey(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length, ULONG Offset, ULONG Size)
{
    if (Size > SIM_RSS_KEY_LENGTH)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!Holds(Length, Offset, Size))
        return NDIS_STATUS_INVALID_LENGTH;
    State->KeyLength = Size;
    memcpy(State->Key, Bytes + Offset, Size);
    return NDIS_STATUS_SUCCESS;
}

/* In revision 1 an entry is one byte, which counts from the base processor. */
static NDIS_STATUS ReadTable(SIM_RSS_STATE *State, const NDIS_RECEIVE_SCALE_PARAMETERS *Parameters, const UCHAR *Bytes,
                             UINT Length)
{
    ULONG stride =
        Parameters->Header.Revision == NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_1 ? 1 : sizeof(PROCESSOR_NUMBER);
    if (Parameters->IndirectionTableSize % stride != 0 || !IsTableSize(Parameters->IndirectionTableSize / stride))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!Holds(Length, Parameters->IndirectionTableOffset, Parameters->IndirectionTableSize))
        return NDIS_STATUS_INVALID_LENGTH;
    const UCHAR *table = Bytes + Parameters->IndirectionTableOffset;
    State->Entries = Parameters->IndirectionTableSize / stride;
    if (stride != 1)
        memcpy(State->Table, table, Parameters->IndirectionTableSize);
    for (ULONG i = 0; stride == 1 && i < State->Entries; i++)
        State->Table[i] = (PROCESSOR_NUMBER){.Number = (UCHAR)(Parameters->BaseCpuNumber + table[i])};
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS SimReadRssV1(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length, BOOLEAN IsAnswer)
{
    NDIS_RECEIVE_SCALE_PARAMETERS parameters = {0};
    if (Length < NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_1)
        return NDIS_STATUS_INVALID_LENGTH;
    memcpy(&parameters, Bytes, min(Length, sizeof(parameters)));
    if (parameters.Header.Type != NDIS_OBJECT_TYPE_RSS_PARAMETERS || parameters.Header.Revision == 0 ||
        parameters.Header.Size < NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_1)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (parameters.Header.Size > Length)
        return NDIS_STATUS_INVALID_LENGTH;

    ULONG flags = parameters.Flags;
    BOOLEAN hashChanged = !(flags & NDIS_RSS_PARAM_FLAG_HASH_INFO_UNCHANGED);
    ULONG hash = hashChanged ? parameters.HashInformation : State->HashInformation;
    State->Enabled = !(flags & NDIS_RSS_PARAM_FLAG_DISABLE_RSS) && NDIS_RSS_HASH_FUNC_FROM_HASH_INFO(hash) != 0;
    if (!State->Enabled && !IsAnswer)
        return NDIS_STATUS_SUCCESS;
    State->HashInformation = hash;
    if (parameters.Header.Revision >= NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_3 &&
        parameters.Header.Size >= NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_3 &&
        !(flags & NDIS_RSS_PARAM_FLAG_DEFAULT_PROCESSOR_UNCHANGED))
        State->Default = parameters.DefaultProcessorNumber;
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;
    if (!(flags & NDIS_RSS_PARAM_FLAG_HASH_KEY_UNCHANGED))
        status = ReadKey(State, Bytes, Length, parameters.HashSecretKeyOffset, parameters.HashSecretKeySize);
    if (status == NDIS_STATUS_SUCCESS && !(flags & NDIS_RSS_PARAM_FLAG_ITABLE_UNCHANGED))
        status = ReadTable(State, &parameters, Bytes, Length);
    return status;
}

void SimReadRssV2(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length)
{
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 parameters;
    if (Length < sizeof(parameters))
        return;
    memcpy(&parameters, Bytes, sizeof(parameters));
    ULONG flags = parameters.Flags, entries = parameters.NumberOfIndirectionTableEntries;
    if (flags & NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_QUEUES_CHANGED)
        State->Queues = parameters.NumberOfQueues;
    if ((flags & NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_ENTRIES_CHANGED) && IsTableSize(entries)) {
        for (ULONG i = State->Entries; i < entries; i++)
            State->Table[i] = State->Table[i - State->Entries];
        State->Entries = entries;
    }
    BOOLEAN hashChanged = (flags & NDIS_RECEIVE_SCALE_PARAM_HASH_INFO_CHANGED) != 0;
    State->Enabled = (flags & NDIS_RECEIVE_SCALE_PARAM_ENABLE_RSS) &&
                     (!hashChanged || NDIS_RSS_HASH_FUNC_FROM_HASH_INFO(parameters.HashInformation) != 0);
    if (State->Enabled && hashChanged)
        State->HashInformation = parameters.HashInformation;
    if (State->Enabled && (flags & NDIS_RECEIVE_SCALE_PARAM_HASH_KEY_CHANGED))
        (void)ReadKey(State, Bytes, Length, parameters.HashSecretKeyOffset, parameters.HashSecretKeySize);
}

void SimReadRssMoves(SIM_RSS_STATE *State, const UCHAR *Bytes, UINT Length)
{
    NDIS_RSS_SET_INDIRECTION_ENTRIES request;
    NDIS_RSS_SET_INDIRECTION_ENTRY entry;
    if (Length < sizeof(request))
        return;
    memcpy(&request, Bytes, sizeof(request));
    if (request.RssEntrySize < sizeof(entry) ||
        !Holds(Length, request.RssEntryTableOffset, (ULONG64)request.NumberOfRssEntries * request.RssEntrySize))
        return;
    for (size_t i = 0; i < request.NumberOfRssEntries; i++) {
        memcpy(&entry, Bytes + request.RssEntryTableOffset + i * request.RssEntrySize, sizeof(entry));
        entry.TargetProcessorNumber.Reserved = 0;
        if (entry.EntryStatus != NDIS_STATUS_SUCCESS || entry.SwitchId != 0 || entry.VPortId != 0 ||
            (entry.Flags & NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_PRIMARY_PROCESSOR))
            continue;
        if ((entry.Flags & NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_DEFAULT_PROCESSOR) ||
            entry.IndirectionTableIndex == INDEX_DEFAULT_PROCESSOR)
            State->Default = entry.TargetProcessorNumber;
        else if (entry.IndirectionTableIndex < State->Entries)
            State->Table[entry.IndirectionTableIndex] = entry.TargetProcessorNumber;
    }
}
