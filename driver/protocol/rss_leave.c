/*
 * Leaves RSS before a binding closes. A protocol must clear the RSS parameters that it has set. Before that, entries go
 * back to where NDIS has them on record, since whoever steers next will move them from there.
 *
 * All of it runs at PASSIVE_LEVEL with no lock, when no other request is left on the binding.
 */
#include "oid_buffer.h"
#include "protocol.h"

/* Sends the start of the binding's own buffer, and waits for the answer. */
_IRQL_requires_(PASSIVE_LEVEL)
static NDIS_STATUS Send(_Inout_ BINDING *Binding, _In_ NDIS_REQUEST_TYPE Type, _In_ NDIS_OID Oid, _In_ ULONG Length)
{
    OID_BUFFER Buffer = {.Data = (UCHAR *)&Binding->Leaving.Buffer, .InputLength = Length, .OutputLength = Length};
    NDIS_OID_REQUEST *Request = &Binding->Leaving.Request;
    NDIS_STATUS Status;
    KIRQL Irql;

    RtlZeroMemory(Request, sizeof(*Request));
    Request->Header.Type = NDIS_OBJECT_TYPE_OID_REQUEST;
    Request->Header.Revision = NDIS_OID_REQUEST_REVISION_2;
    Request->Header.Size = NDIS_SIZEOF_OID_REQUEST_REVISION_2;
    Request->RequestType = Type;
    Request->DATA.Oid = Oid;
    OidBufferStore(Request, &Buffer);

    if (Type == NdisRequestMethod) {
        KeRaiseIrql(DISPATCH_LEVEL, &Irql);
        Status = ProtocolSendRequest(Binding, NDISOID_PATH_SYNCHRONOUS, Request);
        KeLowerIrql(Irql);
        return Status;
    }
    Status = ProtocolSendRequest(Binding, NDISOID_PATH_REGULAR, Request);
    if (Status != NDIS_STATUS_PENDING)
        return Status;
    KeWaitForSingleObject(&Binding->Done, Executive, KernelMode, FALSE, NULL);
    return Binding->DoneStatus;
}

/* Lets the memory see NDIS's record as it is now. FALSE if there is none to see. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN Refresh(_Inout_ BINDING *Binding)
{
    ULONG Length = sizeof(Binding->Leaving.Buffer);
    NDIS_STATUS Query = Send(Binding, NdisRequestQueryInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS, Length);
    NDIS_STATUS Statistics = Send(Binding, NdisRequestQueryStatistics, OID_GEN_RECEIVE_SCALE_PARAMETERS, Length);

    RssRecall(&Binding->Rss, &Binding->Leaving.Known);
    return Query == NDIS_STATUS_SUCCESS || Statistics == NDIS_STATUS_SUCCESS;
}

/* Sends the first Count moves of the buffer from a processor. FALSE unless all were made. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN SendMoves(_Inout_ BINDING *Binding, _In_ ULONG From, _In_ ULONG Count)
{
    PROCESSOR_NUMBER Actor = RssUnpackProcessor(From);
    GROUP_AFFINITY Affinity = {.Group = Actor.Group};
    RSS_MOVES *Moves = &Binding->Leaving.Buffer.Moves;
    GROUP_AFFINITY Original;
    BOOLEAN Moved;

    if (Count == 0)
        return TRUE;
    if (Actor.Group >= NDISOID_MAX_GROUPS || Actor.Number >= 64)
        return FALSE;
    Affinity.Mask = ((KAFFINITY)1 << Actor.Number) & KeQueryGroupAffinity(Actor.Group);
    if (Affinity.Mask == 0)
        return FALSE;
    Moves->Head = (NDIS_RSS_SET_INDIRECTION_ENTRIES){
        .Header = {NDIS_OBJECT_TYPE_RSS_SET_INDIRECTION_ENTRIES, NDIS_RSS_SET_INDIRECTION_ENTRIES_REVISION_1,
                   NDIS_SIZEOF_RSS_SET_INDIRECTION_ENTRIES_REVISION_1},
        .RssEntrySize = sizeof(Moves->Entries[0]),
        .RssEntryTableOffset = sizeof(Moves->Head),
        .NumberOfRssEntries = Count,
    };

    KeSetSystemGroupAffinityThread(&Affinity, &Original);
    Moved = Send(Binding, NdisRequestMethod, OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES,
                 (ULONG)(sizeof(Moves->Head) + Count * sizeof(Moves->Entries[0]))) == NDIS_STATUS_SUCCESS;
    KeRevertToUserGroupAffinityThread(&Original);
    for (ULONG Index = 0; Index < Count; Index++)
        Moved &= Moves->Entries[Index].EntryStatus == NDIS_STATUS_SUCCESS;
    RssRecall(&Binding->Rss, &Binding->Leaving.Known);
    return Moved;
}

/* Any IRQL. */
static NDIS_RSS_SET_INDIRECTION_ENTRY MakeMove(_In_ ULONG Index, _In_ ULONG To)
{
    return (NDIS_RSS_SET_INDIRECTION_ENTRY){
        .Flags = Index == RSS_INDEX_DEFAULT_PROCESSOR ? NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_DEFAULT_PROCESSOR : 0,
        .IndirectionTableIndex = (USHORT)Index,
        .TargetProcessorNumber = RssUnpackProcessor(To),
        .EntryStatus = NDIS_STATUS_PENDING,
    };
}

/* Moves the entries on From to To, or with NDISOID_RSS_NOWHERE each to its place on record. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN MoveEntries(_Inout_ BINDING *Binding, _In_ ULONG From, _In_ ULONG To)
{
    const NDISOID_RSS_MEMORY *Known = &Binding->Leaving.Known;
    ULONG Count = 0;

    for (ULONG Index = 0; Index < Known->Actual.Entries; Index++) {
        ULONG Target = To != NDISOID_RSS_NOWHERE ? To : Known->Recorded.Table[Index];
        if (Known->Actual.Table[Index] == From && Target != From && Target != NDISOID_RSS_NOWHERE)
            Binding->Leaving.Buffer.Moves.Entries[Count++] = MakeMove(Index, Target);
    }
    return SendMoves(Binding, From, Count);
}

/* Entries is the table's new size, or zero. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN TurnOffV2(_Inout_ BINDING *Binding, _In_ ULONG Entries)
{
    const NDISOID_RSS_MEMORY *Known = &Binding->Leaving.Known;
    RSS_PARAMETERS_V2 *Parameters = &Binding->Leaving.Buffer.V2;
    NDIS_STATUS Status;

    /* Microsoft's sample wants a key even where it ignores it. */
    RtlCopyMemory(Parameters->Key, Known->Actual.Key, sizeof(Parameters->Key));
    Parameters->Head = (NDIS_RECEIVE_SCALE_PARAMETERS_V2){
        .Header = {NDIS_OBJECT_TYPE_RSS_PARAMETERS_V2, NDIS_RECEIVE_SCALE_PARAMETERS_V2_REVISION_1,
                   NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_V2_REVISION_1},
        .Flags = Entries != 0 ? NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_ENTRIES_CHANGED : 0,
        .HashInformation = Known->Actual.HashInformation,
        .HashSecretKeySize = sizeof(Parameters->Key),
        .HashSecretKeyOffset = sizeof(Parameters->Head),
        .NumberOfQueues = Known->Queues,
        .NumberOfIndirectionTableEntries = Entries != 0 ? Entries : Known->Actual.Entries,
    };
    Status = Send(Binding, NdisRequestSetInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, sizeof(*Parameters));
    RssRecall(&Binding->Rss, &Binding->Leaving.Known);
    return Status == NDIS_STATUS_SUCCESS;
}

/* Any IRQL. */
static BOOLEAN IsInTable(_In_ const NDISOID_RSS_VIEW *View, _In_ ULONG Processor)
{
    for (ULONG Index = 0; Index < View->Entries; Index++) {
        if (View->Table[Index] == Processor)
            return TRUE;
    }
    return FALSE;
}

/* Whether the adapter has steered to more processors than it has queues, or may have. */
_IRQL_requires_(PASSIVE_LEVEL)
static BOOLEAN IsCrowded(_Inout_ BINDING *Binding)
{
    NDIS_RECEIVE_SCALE_CAPABILITIES *Capabilities = &Binding->Leaving.Buffer.Capabilities;
    ULONG Used = 0;

    for (ULONG Group = 0; Group < NDISOID_RSS_GROUPS; Group++) {
        for (ULONG64 Mask = Binding->Leaving.Known.EverUsed[Group]; Mask != 0; Mask &= Mask - 1)
            Used++;
    }
    RtlZeroMemory(Capabilities, sizeof(*Capabilities));
    return Send(Binding, NdisRequestQueryInformation, OID_GEN_RECEIVE_SCALE_CAPABILITIES,
                sizeof(Binding->Leaving.Buffer)) != NDIS_STATUS_SUCCESS ||
           Used > Capabilities->NumberOfReceiveQueues;
}

/*
 * NetAdapterCx never frees a queue. Once all are taken, a new target gets the sender's, and the sender's next new
 * target crashes it. So there a processor can bring in only one, and only as it goes out of use. Any IRQL.
 */
static BOOLEAN NeedsNoFreeQueue(_In_ const NDISOID_RSS_MEMORY *Known, _In_ ULONG From)
{
    ULONG NewTarget = NDISOID_RSS_NOWHERE;

    for (ULONG Index = 0; Index < Known->Actual.Entries; Index++) {
        ULONG Target = Known->Recorded.Table[Index];
        if (Known->Actual.Table[Index] != From || Target == NewTarget || IsInTable(&Known->Actual, Target))
            continue;
        if (NewTarget != NDISOID_RSS_NOWHERE || IsInTable(&Known->Recorded, From))
            return FALSE;
        NewTarget = Target;
    }
    return TRUE;
}

/* Each entry straight to its place, until the adapter refuses. The processors that end up unused begin. */
_IRQL_requires_(PASSIVE_LEVEL)
static VOID PutBackDirectly(_Inout_ BINDING *Binding, _In_ BOOLEAN Crowded)
{
    const NDISOID_RSS_MEMORY *Known = &Binding->Leaving.Known;

    for (ULONG Pass = 0; Pass < 2; Pass++) {
        for (ULONG Index = 0; Index < Known->Actual.Entries; Index++) {
            ULONG From = Known->Actual.Table[Index];
            if (From == Known->Recorded.Table[Index] || (Pass == 0 && IsInTable(&Known->Recorded, From)) ||
                (Crowded && !NeedsNoFreeQueue(Known, From)))
                continue;
            if (!MoveEntries(Binding, From, NDISOID_RSS_NOWHERE))
                return;
        }
    }
}

/* By way of one processor, where the table needs no further queue and can take any size. It stops at a refusal. */
_IRQL_requires_(PASSIVE_LEVEL)
static VOID PutBackByHub(_Inout_ BINDING *Binding)
{
    const NDISOID_RSS_VIEW *Actual = &Binding->Leaving.Known.Actual;
    const NDISOID_RSS_VIEW *Recorded = &Binding->Leaving.Known.Recorded;
    ULONG Hub = Actual->Table[0];

    for (ULONG Index = 1; Index < Actual->Entries; Index++) {
        if (!MoveEntries(Binding, Actual->Table[Index], Hub))
            return;
    }
    /* While RSS is off, a number of queues that this binding has lowered is not in the way. */
    if ((Binding->Leaving.Known.Flags & NDISOID_RSS_SET_V2) != 0 && !TurnOffV2(Binding, Recorded->Entries))
        return;
    /* They differ only on an adapter that has taken such a move before. Others can stop the machine over one. */
    if (Actual->DefaultProcessor != Recorded->DefaultProcessor && Recorded->DefaultProcessor != NDISOID_RSS_NOWHERE) {
        Binding->Leaving.Buffer.Moves.Entries[0] = MakeMove(RSS_INDEX_DEFAULT_PROCESSOR, Recorded->DefaultProcessor);
        (VOID) SendMoves(Binding, Actual->DefaultProcessor, 1);
    }
    (VOID) MoveEntries(Binding, Hub, NDISOID_RSS_NOWHERE);
}

/* Whether entries are away from their places on record, and it is certain where. Any IRQL. */
static BOOLEAN CanPutBack(_In_ const NDISOID_RSS_MEMORY *Known)
{
    return RssHasDiverged(Known) && Known->Actual.Entries != 0 && (Known->Flags & NDISOID_RSS_IN_DOUBT) == 0;
}

_Use_decl_annotations_
VOID ProtocolLeaveRss(BINDING *Binding)
{
    NDISOID_RSS_MEMORY *Known = &Binding->Leaving.Known;

    /* NDIS can unbind on a user's thread, which must not be suspended while it holds the adapter. */
    KeEnterCriticalRegion();
    RssRecall(&Binding->Rss, Known);
    if (!Binding->IsVirtual && CanPutBack(Known) && Refresh(Binding)) {
        BOOLEAN Crowded = IsCrowded(Binding);
        if (CanPutBack(Known))
            PutBackDirectly(Binding, Crowded);
        if (CanPutBack(Known) && !Crowded)
            PutBackByHub(Binding);
    }

    /* NDIS may not pass on the clearing of what it never saw set. */
    if ((Known->Flags & NDISOID_RSS_SET_V2) != 0 && Known->Actual.Enabled)
        (VOID) TurnOffV2(Binding, 0);
    if ((Known->Flags & (NDISOID_RSS_SET_V1 | NDISOID_RSS_SET_V2)) != 0) {
        Binding->Leaving.Buffer.V1 = (NDIS_RECEIVE_SCALE_PARAMETERS){
            .Header = {NDIS_OBJECT_TYPE_RSS_PARAMETERS, NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_2,
                       NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_2},
            .Flags = NDIS_RSS_PARAM_FLAG_DISABLE_RSS,
        };
        (VOID) Send(Binding, NdisRequestSetInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS,
                    sizeof(Binding->Leaving.Buffer.V1));
    }
    KeLeaveCriticalRegion();
}
