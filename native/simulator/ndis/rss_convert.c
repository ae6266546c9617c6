/*
 * An RSSv1 set, turned into the sets and moves that an RSSv2 miniport takes. Microsoft says that NDIS does this, but
 * not how. This way keeps the invariants that the miniport is promised, and leaves it to judge the processors.
 * It runs on the adapter's worker, as the active regular request.
 */
#include "request.h"

#define MAX_MOVES 128
#define CHANGED_SIZES                                                                                                  \
    (NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_QUEUES_CHANGED | NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_ENTRIES_CHANGED)

typedef struct MOVES {
    NDIS_RSS_SET_INDIRECTION_ENTRIES Request;
    NDIS_RSS_SET_INDIRECTION_ENTRY Entries[MAX_MOVES];
} MOVES;

typedef struct CONVERSION {
    SIM_REQUEST *Request;
    SIM_RSS_STATE Now, Wanted;
    SIM_RSS_BYTES Bytes;
} CONVERSION;

/* The steering parameters by number: the table, and then the default processor. */
static PROCESSOR_NUMBER Parameter(const SIM_RSS_STATE *State, ULONG Index, ULONG Entries)
{
    return Index == Entries ? State->Default : State->Table[Index % State->Entries];
}

/* How many different processors the states name between them, counted up to one past Limit. */
static ULONG CountProcessors(const SIM_RSS_STATE *A, const SIM_RSS_STATE *B, ULONG Limit)
{
    PROCESSOR_NUMBER seen[2 * (SIM_MAX_RSS_ENTRIES + 1)];
    ULONG count = 0;
    for (const SIM_RSS_STATE *state = A; state != NULL; state = state == A ? B : NULL) {
        for (ULONG i = 0; i <= state->Entries && count <= Limit; i++) {
            ULONG at = 0;
            seen[count] = Parameter(state, i, state->Entries);
            while (!SimSameProcessor(seen[at], seen[count]))
                at++;
            count += at == count;
        }
    }
    return count;
}

static NDIS_STATUS SetParameters(CONVERSION *Conversion, const SIM_RSS_STATE *State, ULONG Changed)
{
    /* Microsoft's sample refuses any set without a whole key, even one that it is not to use. */
    SIM_RSS_STATE keyed = *State;
    if (keyed.KeyLength == 0)
        keyed.KeyLength = SIM_RSS_KEY_LENGTH;
    UINT length = SimWriteRssV2(&keyed, Changed, &Conversion->Bytes);
    NDIS_STATUS status = SimAskMiniport(Conversion->Request, NdisRequestSetInformation,
                                        OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, &Conversion->Bytes, length);
    if (status == NDIS_STATUS_SUCCESS)
        SimReadRssV2(&Conversion->Now, (const UCHAR *)&Conversion->Bytes, length);
    return status;
}

static NDIS_STATUS SendMoves(CONVERSION *Conversion, PROCESSOR_NUMBER Actor, MOVES *Moves, ULONG Count)
{
    SIM_ADAPTER *adapter = Conversion->Request->Adapter;
    UINT length = sizeof(Moves->Request) + Count * sizeof(Moves->Entries[0]);
    Moves->Request = (NDIS_RSS_SET_INDIRECTION_ENTRIES){
        .Header = {NDIS_OBJECT_TYPE_RSS_SET_INDIRECTION_ENTRIES, NDIS_RSS_SET_INDIRECTION_ENTRIES_REVISION_1,
                   NDIS_SIZEOF_RSS_SET_INDIRECTION_ENTRIES_REVISION_1},
        .RssEntrySize = sizeof(Moves->Entries[0]),
        .RssEntryTableOffset = offsetof(MOVES, Entries),
        .NumberOfRssEntries = Count,
    };
    NDIS_OID_REQUEST request =
        SimOwnRequest(adapter, NdisRequestMethod, OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, Moves, length);
    request.DATA.METHOD_INFORMATION.OutputBufferLength = length;
    GROUP_AFFINITY affinity = {.Mask = (KAFFINITY)1 << Actor.Number % SIM_MAX_GROUP_SIZE, .Group = Actor.Group}, before;
    KeSetSystemGroupAffinityThread(&affinity, &before);
    KIRQL irql = KfRaiseIrql(DISPATCH_LEVEL);
    NDIS_STATUS status = SimCallSynchronously(adapter, &request);
    KeLowerIrql(irql);
    KeRevertToUserGroupAffinityThread(&before);
    if (status == NDIS_STATUS_SUCCESS)
        SimReadRssMoves(&Conversion->Now, (const UCHAR *)Moves, length);
    for (ULONG i = 0; i < Count && status == NDIS_STATUS_SUCCESS; i++)
        status = Moves->Entries[i].EntryStatus;
    /* An entry that was left pending never completes, so the set must not wait for it. */
    return status == NDIS_STATUS_PENDING ? NDIS_STATUS_FAILURE : status;
}

/* One processor at a time sends away what is to leave it. A shorter table in Goal repeats. */
static NDIS_STATUS Steer(CONVERSION *Conversion, const SIM_RSS_STATE *Goal)
{
    const SIM_RSS_STATE *now = &Conversion->Now;
    ULONG entries = now->Entries;
    for (ULONG first = 0; first <= entries; first++) {
        PROCESSOR_NUMBER actor = Parameter(now, first, entries);
        if (SimSameProcessor(actor, Parameter(Goal, first, entries)))
            continue;
        MOVES moves;
        ULONG count = 0;
        for (ULONG i = first; i <= entries && count < MAX_MOVES; i++) {
            PROCESSOR_NUMBER target = Parameter(Goal, i, entries);
            if (!SimSameProcessor(Parameter(now, i, entries), actor) || SimSameProcessor(target, actor))
                continue;
            moves.Entries[count++] = (NDIS_RSS_SET_INDIRECTION_ENTRY){
                .Flags = i == entries ? NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_DEFAULT_PROCESSOR : 0,
                .IndirectionTableIndex = (USHORT)(i % entries),
                .TargetProcessorNumber = target,
                .EntryStatus = NDIS_STATUS_PENDING,
            };
        }
        NDIS_STATUS status = SendMoves(Conversion, actor, &moves, count);
        if (status != NDIS_STATUS_SUCCESS)
            return status;
    }
    return NDIS_STATUS_SUCCESS;
}

/* With a single queue no order of moves stays within it, so they are made while RSS is off. */
static NDIS_STATUS Gather(CONVERSION *Conversion)
{
    SIM_RSS_STATE step = Conversion->Now;
    if (step.Queues == 1) {
        step.Enabled = FALSE;
        return SetParameters(Conversion, &step, 0);
    }
    step.Entries = 1;
    step.Table[0] = step.Default = Conversion->Wanted.Default;
    return Steer(Conversion, &step);
}

static NDIS_STATUS Enable(CONVERSION *Conversion)
{
    SIM_RSS_STATE *wanted = &Conversion->Wanted, step = Conversion->Now;
    const NDIS_RECEIVE_SCALE_CAPABILITIES *capabilities = &Conversion->Request->Adapter->RssCapabilities;
    ULONG queues = step.Queues = wanted->Queues = capabilities->NumberOfReceiveQueues;
    if (wanted->Entries > capabilities->NumberOfIndirectionTableEntries)
        return NDIS_STATUS_INVALID_PARAMETER;
    /* RSSv1 gives the default processor no queue of its own, so where none is left it joins the table. */
    if (CountProcessors(wanted, NULL, queues) > queues)
        wanted->Default = wanted->Table[0];
    if (CountProcessors(wanted, NULL, queues) > queues)
        return NDIS_STATUS_NO_QUEUES;

    step.Entries = max(step.Entries, wanted->Entries);
    NDIS_STATUS status = SetParameters(Conversion, &step, CHANGED_SIZES);
    if (status == NDIS_STATUS_SUCCESS && step.Enabled && CountProcessors(&Conversion->Now, wanted, queues) > queues)
        status = Gather(Conversion);
    if (status == NDIS_STATUS_SUCCESS)
        status = Steer(Conversion, wanted);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    return SetParameters(Conversion, wanted,
                         CHANGED_SIZES | NDIS_RECEIVE_SCALE_PARAM_HASH_INFO_CHANGED |
                             (wanted->KeyLength != 0 ? NDIS_RECEIVE_SCALE_PARAM_HASH_KEY_CHANGED : 0));
}

/* The virtual adapter can be steered behind NDIS's back. Where the miniport answers RSS queries, its word counts. */
static void Refresh(CONVERSION *Conversion)
{
    SIM_RSS_STATE told = Conversion->Now;
    UINT length = sizeof(Conversion->Bytes);
    RtlZeroMemory(&Conversion->Bytes, length);
    if (SimAskMiniport(Conversion->Request, NdisRequestQueryInformation, OID_GEN_RECEIVE_SCALE_PARAMETERS,
                       &Conversion->Bytes, length) == NDIS_STATUS_SUCCESS &&
        SimReadRssV1(&told, (const UCHAR *)&Conversion->Bytes, length, TRUE) == NDIS_STATUS_SUCCESS)
        Conversion->Now = told;
}

NDIS_STATUS SimConvertRssSet(SIM_REQUEST *Request)
{
    SIM_ADAPTER *adapter = Request->Adapter;
    const UCHAR *bytes = Request->Original->DATA.SET_INFORMATION.InformationBuffer;
    UINT length = Request->Original->DATA.SET_INFORMATION.InformationBufferLength;
    CONVERSION conversion = {.Request = Request};
    SimThread.Topology = adapter->Topology;
    SimLock(&adapter->Lock);
    conversion.Now = adapter->Rss.Steering;
    SimUnlock(&adapter->Lock);
    if (adapter->Reading.RssQuery == SIM_RSS_VIEW_MINIPORT)
        Refresh(&conversion);

    conversion.Wanted = conversion.Now;
    NDIS_STATUS status = SimReadRssV1(&conversion.Wanted, bytes, length, FALSE);
    if (status == NDIS_STATUS_SUCCESS)
        status = conversion.Wanted.Enabled ? Enable(&conversion) : SetParameters(&conversion, &conversion.Wanted, 0);
    SimLock(&adapter->Lock);
    adapter->Rss.Steering = conversion.Now;
    SimUnlock(&adapter->Lock);

    Request->Clone.SupportedRevision = NDIS_RECEIVE_SCALE_PARAMETERS_REVISION_3;
    Request->Clone.DATA.SET_INFORMATION.BytesRead = status == NDIS_STATUS_SUCCESS ? length : 0;
    Request->Clone.DATA.SET_INFORMATION.BytesNeeded =
        length < NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_1 ? NDIS_SIZEOF_RECEIVE_SCALE_PARAMETERS_REVISION_3 : 0;
    return status;
}
