/*
 * An NDIS 6.80 card that trusts its caller. It stops wherever Microsoft's NetAdapterCx or RSSv2 sample would fail fast,
 * corrupt memory or break into the debugger. Like them it checks no object header, serves all three paths with one
 * handler, and answers neither RSS query.
 */
#include "../ndis/stop.h"
#include "card.h"

#define MAX_MOVES 128
#define OFFLOAD_PARAMETERS_REVISION_3_SIZE 26
#define MOVE_FLAGS                                                                                                     \
    (NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_PRIMARY_PROCESSOR | NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_DEFAULT_PROCESSOR)

static NDIS_STATUS Resize(CARD_RSS *Rss, ULONG Entries)
{
    if (Entries == 0 || Entries > CARD_MAX_ENTRIES || (Entries & (Entries - 1)) != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    for (ULONG i = Entries; i < Rss->Entries; i++) {
        if (!CardSameProcessor(Rss->Table[i], Rss->Table[i % Entries]))
            return NDIS_STATUS_INVALID_DATA;
    }
    for (ULONG i = Rss->Entries; i < Entries; i++)
        Rss->Table[i] = Rss->Table[i % Rss->Entries];
    Rss->Entries = Entries;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Enable(const NDIS_RECEIVE_SCALE_PARAMETERS_V2 *Parameters, OID_BUFFER *Buffer, CARD_RSS *Rss)
{
    if (Parameters->Flags & NDIS_RECEIVE_SCALE_PARAM_HASH_KEY_CHANGED)
        RtlCopyMemory(Rss->Key, Buffer->Data + Parameters->HashSecretKeyOffset, CARD_KEY_LENGTH);
    if (Parameters->Flags & NDIS_RECEIVE_SCALE_PARAM_HASH_INFO_CHANGED) {
        if (!CardCanHash(Parameters->HashInformation))
            return NDIS_STATUS_INVALID_PARAMETER;
        Rss->HashInformation = Parameters->HashInformation;
    }
    return CardCountProcessors(Rss, TRUE) <= Rss->Queues ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NO_QUEUES;
}

static NDIS_STATUS SetParameters(CARD *Card, OID_BUFFER *Buffer)
{
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 parameters;
    if (!OidBufferRead(Buffer, &parameters, sizeof(parameters)))
        return NDIS_STATUS_INVALID_PARAMETER;
    /* The sample wants a whole key in every set, even one that it is not to use. */
    if (parameters.HashSecretKeySize != CARD_KEY_LENGTH || parameters.HashSecretKeyOffset < sizeof(parameters) ||
        (ULONG64)parameters.HashSecretKeyOffset + CARD_KEY_LENGTH > Buffer->InputLength)
        return NDIS_STATUS_INVALID_LENGTH;

    CARD_RSS rss = Card->Rss;
    NDIS_STATUS status = NDIS_STATUS_SUCCESS;
    rss.Enabled = (parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_ENABLE_RSS) != 0;
    if (parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_QUEUES_CHANGED)
        rss.Queues = parameters.NumberOfQueues;
    if (rss.Queues == 0 || rss.Queues > Card->MaxQueues)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (parameters.Flags & NDIS_RECEIVE_SCALE_PARAM_NUMBER_OF_ENTRIES_CHANGED)
        status = Resize(&rss, parameters.NumberOfIndirectionTableEntries);
    if (status == NDIS_STATUS_SUCCESS && rss.Enabled)
        status = Enable(&parameters, Buffer, &rss);
    if (status == NDIS_STATUS_SUCCESS) {
        rss.Sets++;
        Card->Rss = rss;
        Buffer->BytesRead = Buffer->InputLength;
    }
    return status;
}

/* The index is used before the flags are looked at, so even a move of the default processor needs one in the table. */
static NDIS_STATUS Move(const CARD *Card, const NDIS_RSS_SET_INDIRECTION_ENTRY *Entry, CARD_RSS *Rss)
{
    PROCESSOR_NUMBER actor, target = {Entry->TargetProcessorNumber.Group, Entry->TargetProcessorNumber.Number, 0};
    KeGetCurrentProcessorNumberEx(&actor);
    if (Entry->IndirectionTableIndex >= Rss->Entries)
        return SimStopAdapter(Card->Handle, "MoveOutsideTable", "a move named entry 0x%X of a table of %u",
                              Entry->IndirectionTableIndex, (unsigned)Rss->Entries);
    if (!CardCanSteerTo(Card, target))
        return SimStopAdapter(Card->Handle, "MoveOutsideRssSet", "a move went to processor %u:%u, outside the RSS set",
                              target.Group, target.Number);
    PROCESSOR_NUMBER *parameter = (Entry->Flags & MOVE_FLAGS) == 0 ? &Rss->Table[Entry->IndirectionTableIndex]
                                  : Entry->Flags & NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_PRIMARY_PROCESSOR
                                      ? &Rss->Primary
                                      : &Rss->Default;
    if (!CardSameProcessor(*parameter, actor))
        return SimStopAdapter(Card->Handle, "MoveFromWrongProcessor",
                              "a move came from processor %u:%u, and what it moves is on %u:%u", actor.Group,
                              actor.Number, parameter->Group, parameter->Number);
    *parameter = target;
    return NDIS_STATUS_SUCCESS;
}

static ULONG FindQueue(const CARD_QUEUES *Queues, PROCESSOR_NUMBER Owner)
{
    ULONG queue = 0;
    while (queue < Queues->Taken && !CardSameProcessor(Queues->Owners[queue], Owner))
        queue++;
    return queue;
}

/*
 * NetAdapterCx never frees a processor's queue. Once all are taken a new processor gets the actor's, so the actor can
 * send entries to only one. Its array of processors also lacks the last that *RssMaxProcNumber allows.
 */
static NDIS_STATUS TakeQueue(const CARD *Card, PROCESSOR_NUMBER Target, CARD_QUEUES *Queues)
{
    PROCESSOR_NUMBER actor;
    KeGetCurrentProcessorNumberEx(&actor);
    if (Target.Group == 0 && Target.Number == Card->LastProcessor)
        return SimStopAdapter(Card->Handle, "MoveToLastProcessor",
                              "a move went to processor 0:%u, which *RssMaxProcNumber names", Target.Number);
    ULONG queue = FindQueue(Queues, Target);
    if (queue == Card->MaxQueues)
        queue = FindQueue(Queues, actor);
    if (queue == Card->MaxQueues)
        return SimStopAdapter(Card->Handle, "MoveWithoutQueue",
                              "processor %u:%u needed a queue when all were taken, and %u:%u had given its own away",
                              Target.Group, Target.Number, actor.Group, actor.Number);
    Queues->Taken += queue == Queues->Taken;
    Queues->Owners[queue] = Target;
    return NDIS_STATUS_SUCCESS;
}

/* How NDIS's own moves get by those two faults is not published. Here each processor in use ends up with a queue. */
static void DealQueues(CARD *Card)
{
    CARD_QUEUES before = Card->Queues, *queues = &Card->Queues;
    queues->Taken = 0;
    for (ULONG i = 0; i < Card->Rss.Entries + before.Taken && queues->Taken < Card->MaxQueues; i++) {
        PROCESSOR_NUMBER owner = i < Card->Rss.Entries ? Card->Rss.Table[i] : before.Owners[i - Card->Rss.Entries];
        if (FindQueue(queues, owner) == queues->Taken)
            queues->Owners[queues->Taken++] = owner;
    }
}

static NDIS_STATUS MoveEntries(CARD *Card, OID_BUFFER *Buffer, BOOLEAN ByNdis)
{
    NDIS_RSS_SET_INDIRECTION_ENTRIES request;
    NDIS_RSS_SET_INDIRECTION_ENTRY entry;
    if (!OidBufferRead(Buffer, &request, sizeof(request)) || request.RssEntrySize != sizeof(entry) ||
        request.RssEntryTableOffset + (ULONG64)request.NumberOfRssEntries * sizeof(entry) > Buffer->InputLength)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (request.NumberOfRssEntries > MAX_MOVES)
        return SimStopAdapter(Card->Handle, "TooManyMoves", "%u moves were copied into an array of %d",
                              (unsigned)request.NumberOfRssEntries, MAX_MOVES);

    CARD_RSS rss = Card->Rss;
    CARD_QUEUES queues = Card->Queues;
    UCHAR *entries = Buffer->Data + request.RssEntryTableOffset;
    for (ULONG i = 0; i < request.NumberOfRssEntries; i++) {
        RtlCopyMemory(&entry, entries + i * sizeof(entry), sizeof(entry));
        NDIS_STATUS stop = Move(Card, &entry, &rss);
        if (stop == NDIS_STATUS_SUCCESS && !ByNdis)
            stop = TakeQueue(Card, entry.TargetProcessorNumber, &queues);
        if (stop != NDIS_STATUS_SUCCESS)
            return stop;
    }
    NDIS_STATUS status =
        rss.Enabled && CardCountProcessors(&rss, TRUE) > rss.Queues ? NDIS_STATUS_NO_QUEUES : NDIS_STATUS_SUCCESS;
    if (status == NDIS_STATUS_SUCCESS) {
        rss.SynchronousMoves += Card->CalledSynchronously;
        Card->Rss = rss;
        Card->Queues = queues;
        if (ByNdis)
            DealQueues(Card);
    }
    for (ULONG i = 0; i < request.NumberOfRssEntries; i++)
        RtlCopyMemory(entries + i * sizeof(entry) + offsetof(NDIS_RSS_SET_INDIRECTION_ENTRY, EntryStatus), &status,
                      sizeof(status));
    /* The statuses are in the buffer, but NetAdapterCx does not count them as written. */
    Buffer->BytesRead = Buffer->InputLength;
    return NDIS_STATUS_SUCCESS;
}

static BOOLEAN Answer(CARD *Card, const NDIS_OID_REQUEST *Request, OID_BUFFER *Buffer, NDIS_STATUS *Status)
{
    NDIS_OID oid = Request->DATA.Oid;
    BOOLEAN set = Request->RequestType == NdisRequestSetInformation;
    if (set && Card->CallerIrql >= DISPATCH_LEVEL)
        *Status = SimStopAdapter(Card->Handle, "PageableCodeAtDispatchLevel",
                                 "a set of 0x%08X reached pageable code at DISPATCH_LEVEL", (unsigned)oid);
    else if (CardIsQuery(Request) && oid == OID_GEN_INTERRUPT_MODERATION &&
             Buffer->OutputLength < NDIS_SIZEOF_INTERRUPT_MODERATION_PARAMETERS_REVISION_1)
        *Status = SimStopAdapter(
            Card->Handle, "ShortBuffer", "a query of OID_GEN_INTERRUPT_MODERATION had room for %u bytes of %d",
            (unsigned)Buffer->OutputLength, NDIS_SIZEOF_INTERRUPT_MODERATION_PARAMETERS_REVISION_1);
    else if (Request->RequestType == NdisRequestMethod && oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES &&
             Card->HasRss)
        *Status = MoveEntries(Card, Buffer, Request->RequestHandle == Card->Handle);
    else if (set && oid == OID_GEN_RECEIVE_SCALE_PARAMETERS_V2 && Card->HasRss)
        *Status = SetParameters(Card, Buffer);
    else if (set && oid == OID_TCP_OFFLOAD_PARAMETERS)
        *Status = OidBufferHolds(Buffer, OFFLOAD_PARAMETERS_REVISION_3_SIZE) ? CardSetOffload(Card, Buffer)
                                                                             : NDIS_STATUS_INVALID_LENGTH;
    else
        return FALSE;
    return TRUE;
}

const CARD_MODEL RssV2Card = {
    .Description = "Stand-in RSSv2 card",
    .MinorNdisVersion = 80,
    .HasRssV2 = TRUE,
    .Moderation = NdisInterruptModerationNotSupported,
    .Answer = Answer,
};
