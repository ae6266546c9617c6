#include "requests.h"

REQUEST Query(NDIS_OID Oid, UCHAR Path, ULONG OutputLength)
{
    return (REQUEST){{.Oid = Oid, .Type = NDISOID_TYPE_QUERY, .Path = Path, .OutputLength = OutputLength}, NULL};
}

REQUEST Set(NDIS_OID Oid, UCHAR Path, const void *Input, ULONG Length)
{
    return (REQUEST){{.Oid = Oid, .Type = NDISOID_TYPE_SET, .Path = Path, .InputLength = Length}, Input};
}

REQUEST Method(NDIS_OID Oid, UCHAR Path, const void *Input, ULONG Length)
{
    REQUEST request = Set(Oid, Path, Input, Length);
    request.Wire.Type = NDISOID_TYPE_METHOD;
    request.Wire.OutputLength = Length;
    return request;
}

REQUEST Pinned(REQUEST Request, PROCESSOR_NUMBER Processor)
{
    Request.Wire.Flags |= NDISOID_REQUEST_PINNED;
    Request.Wire.ProcessorGroup = Processor.Group;
    Request.Wire.ProcessorNumber = Processor.Number;
    return Request;
}

NDISOID_LAB_FAULT Delay(NDIS_OID Oid, ULONG Milliseconds)
{
    return (NDISOID_LAB_FAULT){.Oid = Oid, .Times = NDISOID_LAB_FOREVER, .DelayMs = Milliseconds};
}

REQUEST Intercept(NDISOID_LAB_INTERCEPT *Input, NDIS_OID Oid, ULONG TimeoutMs)
{
    *Input = (NDISOID_LAB_INTERCEPT){Oid, TimeoutMs};
    return Set(OID_LAB_INTERCEPT, DIRECT, Input, sizeof(*Input));
}

REQUEST Answer(NDISOID_LAB_ANSWER *Input, ULONG Ticket, NDIS_STATUS Status)
{
    ULONG fields = Status == NDIS_STATUS_SUCCESS ? 0 : NDISOID_FAULT_STATUS;
    *Input = (NDISOID_LAB_ANSWER){Ticket, {.Fields = fields, .Status = (ULONG)Status}};
    return Set(OID_LAB_ANSWER, DIRECT, Input, sizeof(*Input));
}

REQUEST RaiseLink(RAISED_LINK *Input, NDIS_MEDIA_CONNECT_STATE State)
{
    memset(Input, 0, sizeof(*Input));
    Input->Header = (NDISOID_LAB_INDICATE){.Status = (ULONG)NDIS_STATUS_LINK_STATE, .Keep = ~1U};
    Input->Link.Header = (NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(Input->Link)};
    Input->Link.MediaConnectState = State;
    return Set(OID_LAB_INDICATE, DIRECT, Input, sizeof(*Input));
}

NDIS_RECEIVE_SCALE_PARAMETERS_V2 RssParameters(ULONG Queues, ULONG Entries)
{
    return (NDIS_RECEIVE_SCALE_PARAMETERS_V2){
        .Header = {NDIS_OBJECT_TYPE_RSS_PARAMETERS_V2, NDIS_RECEIVE_SCALE_PARAMETERS_V2_REVISION_1,
                   NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_V2_REVISION_1},
        .Flags = NDIS_RECEIVE_SCALE_PARAM_ENABLE_RSS | NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_QUEUES_CHANGED |
                 NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_ENTRIES_CHANGED,
        .NumberOfQueues = Queues,
        .NumberOfIndirectionTableEntries = Entries,
    };
}

ULONG FillMoves(MOVES *Moves, ULONG Count, PROCESSOR_NUMBER Target)
{
    memset(Moves, 0, sizeof(*Moves));
    Moves->Header = (NDIS_RSS_SET_INDIRECTION_ENTRIES){
        .Header = {NDIS_OBJECT_TYPE_RSS_SET_INDIRECTION_ENTRIES, NDIS_RSS_SET_INDIRECTION_ENTRIES_REVISION_1,
                   NDIS_SIZEOF_RSS_SET_INDIRECTION_ENTRIES_REVISION_1},
        .RssEntrySize = sizeof(Moves->Entries[0]),
        .RssEntryTableOffset = offsetof(MOVES, Entries),
        .NumberOfRssEntries = Count,
    };
    for (ULONG i = 0; i < Count; i++) {
        Moves->Entries[i].IndirectionTableIndex = (USHORT)i;
        Moves->Entries[i].TargetProcessorNumber = Target;
    }
    return (ULONG)(offsetof(MOVES, Entries) + Count * sizeof(Moves->Entries[0]));
}
