/* Learns the adapter's RSS state from the requests that pass through the binding, whoever sent them. */
#include "oid_buffer.h"
#include "rss_memory.h"

typedef enum KIND { KindOther, KindQuery, KindStatistics, KindSetV1, KindSetV2, KindMoves } KIND;

/* In SourceReserved, because an adapter can change the request's own pointer and lengths. */
typedef struct MARK {
    const UCHAR *Data;
    ULONG Length;
    KIND Kind;
} MARK;

C_ASSERT(sizeof(MARK) <= sizeof(((NDIS_OID_REQUEST *)NULL)->SourceReserved));

_Use_decl_annotations_
VOID RssMemoryInitialize(RSS_MEMORY *Memory)
{
    KeInitializeSpinLock(&Memory->Lock);
    Memory->Known.Signature = NDISOID_RSS_SIGNATURE;
    Memory->Known.PrimaryProcessor = NDISOID_RSS_NOWHERE;
    Memory->Known.Actual.DefaultProcessor = NDISOID_RSS_NOWHERE;
    RssForgetTable(&Memory->Known.Actual);
    Memory->Known.Recorded = Memory->Known.Actual;
}

/* Any IRQL. */
static KIND KindOf(_In_ const NDIS_OID_REQUEST *Request, _In_ BOOLEAN SetsOnly)
{
    NDIS_REQUEST_TYPE Type = Request->RequestType;
    NDIS_OID Oid = Request->DATA.Oid;

    if (Request->PortNumber != 0 || (Request->Flags & NDIS_OID_REQUEST_FLAGS_VPORT_ID_VALID) != 0)
        return KindOther;
    if (Type == NdisRequestSetInformation && Oid == OID_GEN_RECEIVE_SCALE_PARAMETERS)
        return KindSetV1;
    if (Type == NdisRequestSetInformation)
        return Oid == OID_GEN_RECEIVE_SCALE_PARAMETERS_V2 ? KindSetV2 : KindOther;
    if (SetsOnly)
        return KindOther;
    if (Type == NdisRequestMethod)
        return Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES ? KindMoves : KindOther;
    if (Oid != OID_GEN_RECEIVE_SCALE_PARAMETERS)
        return KindOther;
    return Type == NdisRequestQueryStatistics ? KindStatistics : KindQuery;
}

_Use_decl_annotations_
VOID RssMarkRequest(NDIS_OID_REQUEST *Request, BOOLEAN SetsOnly)
{
    MARK Mark = {.Kind = KindOf(Request, SetsOnly)};

    if (Mark.Kind != KindOther) {
        OID_BUFFER Buffer = OidBufferOf(Request);
        Mark.Data = Buffer.Data;
        Mark.Length = Mark.Kind == KindQuery || Mark.Kind == KindStatistics ? Buffer.OutputLength : Buffer.InputLength;
    }
    RtlCopyMemory(Request->SourceReserved, &Mark, sizeof(Mark));
}

/*
 * Takes over one word of an answer, if it is news: a record that is behind only repeats itself. TRUE if it is not this
 * binding's own doing. Any IRQL.
 */
static BOOLEAN Adopt(_In_ ULONG Answer, _In_ BOOLEAN WasSeen, _Inout_ unsigned int *Recorded,
                     _Inout_ unsigned int *Actual)
{
    BOOLEAN Foreign = Answer != *Actual && *Actual != NDISOID_RSS_NOWHERE;

    if (WasSeen || Answer == *Recorded)
        return FALSE;
    *Recorded = *Actual = Answer;
    return Foreign;
}

#define ADOPT(Field)                                                                                                   \
    Adopt(Answer->Field, HasSeen && Seen->Field == Answer->Field, &Known->Recorded.Field, &Known->Actual.Field)

/* A record that follows RSSv2's sets and not its moves repeats its own old entries when it grows again. Any IRQL. */
static VOID FollowResize(_Inout_ RSS_MEMORY *Memory, _In_ const NDISOID_RSS_VIEW *Answer)
{
    NDISOID_RSS_VIEW *Recorded = &Memory->Known.Recorded;

    for (ULONG Index = Memory->Shrunk; Memory->Shrunk != 0 && Index < Answer->Entries; Index++) {
        if (Answer->Table[Index] == Recorded->Table[Index % Memory->Shrunk])
            Recorded->Table[Index] = Answer->Table[Index];
    }
    Memory->Shrunk = 0;
}

/* TRUE if someone else has changed something. Any IRQL. */
static BOOLEAN AdoptAll(_Inout_ NDISOID_RSS_MEMORY *Known, _In_ const NDISOID_RSS_VIEW *Answer,
                        _In_ const NDISOID_RSS_VIEW *Seen)
{
    BOOLEAN HasSeen = Seen->Enabled || Seen->Entries != 0;
    BOOLEAN Foreign = ADOPT(Enabled);

    Foreign |= ADOPT(HashInformation);
    Foreign |= ADOPT(KeyLength);
    for (ULONG Index = 0; Index < RTL_NUMBER_OF(Answer->Key); Index++)
        Foreign |= ADOPT(Key[Index]);
    Foreign |= ADOPT(Entries);
    for (ULONG Index = 0; Index < Answer->Entries; Index++)
        Foreign |= ADOPT(Table[Index]);
    /* NDIS may fill this one in by itself. */
    (VOID) ADOPT(DefaultProcessor);
    /* An answer whose table cannot be remembered must not leave the old entries to come back with the next size. */
    if (Answer->Entries == 0 && Known->Recorded.Entries == 0) {
        RssForgetTable(&Known->Recorded);
        RssForgetTable(&Known->Actual);
    }
    RssRepeatTable(&Known->Recorded);
    RssRepeatTable(&Known->Actual);
    return Foreign;
}

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Memory->Lock)
static VOID LearnAnswer(_Inout_ RSS_MEMORY *Memory, _In_ const MARK *Mark, _In_ ULONG BytesWritten)
{
    NDISOID_RSS_VIEW *Seen = &Memory->Seen[Mark->Kind == KindStatistics];
    NDISOID_RSS_MEMORY *Known = &Memory->Known;
    BOOLEAN HadTable = Known->Recorded.Entries != 0;
    NDISOID_RSS_VIEW Answer = Known->Recorded;
    RSS_CHANGE Change;

    (VOID) RssReadV1(Mark->Data, BytesWritten < Mark->Length ? BytesWritten : Mark->Length, FALSE, &Change);
    RssApplyChange(&Answer, &Change);
    /* With RSS off a table is only a leftover, unless an RSSv2 set of this binding's turned it off. */
    if (Change.Enabled || (Change.Table != NULL && !Known->Actual.Enabled && Known->Actual.Entries != 0)) {
        FollowResize(Memory, &Answer);
        if (AdoptAll(Known, &Answer, Seen)) {
            Known->Flags |= Change.Enabled ? NDISOID_RSS_SHARED : 0;
            /* Whether the other's change undid this binding's moves depends on what NDIS knew of them. */
            if (HadTable && RssHasDiverged(Known))
                Known->Flags |= NDISOID_RSS_IN_DOUBT;
        }
    } else if (Seen->Enabled && Adopt(FALSE, FALSE, &Known->Recorded.Enabled, &Known->Actual.Enabled)) {
        /* Only a record that was on can turn off: one that never was may be the answer for "none". */
        RssForgetTable(&Known->Actual);
        RssForgetTable(&Known->Recorded);
        Known->Flags &= ~(ULONG)NDISOID_RSS_SHARED;
    }
    *Seen = Answer;
}

/* Whether a set that failed was turned away before any of it took effect. Any IRQL. */
static BOOLEAN WasRefusedWhole(_In_ NDIS_STATUS Status)
{
    return Status == NDIS_STATUS_NOT_SUPPORTED || Status == NDIS_STATUS_INVALID_OID ||
           Status == NDIS_STATUS_INVALID_PARAMETER || Status == NDIS_STATUS_INVALID_LENGTH ||
           Status == NDIS_STATUS_BUFFER_TOO_SHORT || Status == NDIS_STATUS_RESET_IN_PROGRESS;
}

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Memory->Lock)
static VOID LearnSetV1(_Inout_ RSS_MEMORY *Memory, _In_ const MARK *Mark, _In_ NDIS_STATUS Status)
{
    NDISOID_RSS_MEMORY *Known = &Memory->Known;
    RSS_CHANGE Change;

    if (!RssReadV1(Mark->Data, Mark->Length, TRUE, &Change) || WasRefusedWhole(Status))
        return;
    /* For an RSSv2 adapter NDIS makes several requests of it, and any of them can be the one that failed. */
    if (Status != NDIS_STATUS_SUCCESS) {
        Known->Flags |= NDISOID_RSS_IN_DOUBT | (Status == NDIS_STATUS_REQUEST_ABORTED ? NDISOID_RSS_SET_V1 : 0);
        return;
    }
    Known->Flags |= NDISOID_RSS_SET_V1;
    if (Change.Entries != 0)
        Known->Flags &= ~(ULONG)NDISOID_RSS_IN_DOUBT;
    RssApplyChange(&Known->Actual, &Change);
    RssApplyChange(&Known->Recorded, &Change);
    RtlZeroMemory(Memory->Seen, sizeof(Memory->Seen));
    Memory->Shrunk = 0;
}

_IRQL_requires_(DISPATCH_LEVEL)
_Requires_lock_held_(Memory->Lock)
static VOID LearnSetV2(_Inout_ RSS_MEMORY *Memory, _In_ const MARK *Mark, _In_ NDIS_STATUS Status)
{
    NDISOID_RSS_MEMORY *Known = &Memory->Known;
    RSS_CHANGE Change;

    if (Status == NDIS_STATUS_REQUEST_ABORTED)
        Known->Flags |= NDISOID_RSS_SET_V2 | NDISOID_RSS_IN_DOUBT;
    if (Status != NDIS_STATUS_SUCCESS || !RssReadV2(Mark->Data, Mark->Length, &Change))
        return;
    Known->Flags |= NDISOID_RSS_SET_V2;
    if (Change.Queues != 0)
        Known->Queues = Change.Queues;
    RssApplyChange(&Known->Actual, &Change);
    if (Memory->Shrunk == 0 || Known->Actual.Entries < Memory->Shrunk)
        Memory->Shrunk = Known->Actual.Entries;
}

/* For a move that succeeded, so that what it moved was on Actor. Any IRQL. */
static VOID LearnMove(_Inout_ NDISOID_RSS_MEMORY *Known, _In_ const NDIS_RSS_SET_INDIRECTION_ENTRY *Move,
                      _In_ ULONG Actor)
{
    ULONG Target = RssPackProcessor(Move->TargetProcessorNumber);
    ULONG Index = Move->IndirectionTableIndex;
    ULONG Entries = Known->Actual.Entries;

    if ((Move->Flags & NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_DEFAULT_PROCESSOR) != 0 ||
        (Move->Flags == 0 && Index == RSS_INDEX_DEFAULT_PROCESSOR)) {
        if (Known->Recorded.DefaultProcessor == NDISOID_RSS_NOWHERE)
            Known->Recorded.DefaultProcessor = Actor;
        Known->Actual.DefaultProcessor = Target;
    } else if ((Move->Flags & NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_PRIMARY_PROCESSOR) != 0 ||
               Index == RSS_INDEX_PRIMARY_PROCESSOR) {
        Known->PrimaryProcessor = Target;
    } else if (Index < (Entries != 0 ? Entries : NDISOID_RSS_MAX_ENTRIES)) {
        if (Known->Recorded.Table[Index] == NDISOID_RSS_NOWHERE)
            Known->Recorded.Table[Index] = Actor;
        Known->Actual.Table[Index] = Target;
    }
}

/* Still on the processor that sent the request, if that took the synchronous path as it must. */
_IRQL_requires_(DISPATCH_LEVEL)
static VOID LearnMoves(_Inout_ NDISOID_RSS_MEMORY *Known, _In_ const MARK *Mark, _In_ NDIS_STATUS Status)
{
    NDIS_RSS_SET_INDIRECTION_ENTRIES Moves;
    NDIS_RSS_SET_INDIRECTION_ENTRY Move;
    PROCESSOR_NUMBER Actor;

    if (Mark->Length < sizeof(Moves) || WasRefusedWhole(Status))
        return;
    RtlCopyMemory(&Moves, Mark->Data, sizeof(Moves));
    if (Moves.RssEntrySize < sizeof(Move) ||
        Moves.RssEntryTableOffset + (ULONG64)Moves.NumberOfRssEntries * Moves.RssEntrySize > Mark->Length)
        return;

    KeGetCurrentProcessorNumberEx(&Actor);
    for (SIZE_T Index = 0; Index < Moves.NumberOfRssEntries; Index++) {
        RtlCopyMemory(&Move, Mark->Data + Moves.RssEntryTableOffset + Index * Moves.RssEntrySize, sizeof(Move));
        if (Move.SwitchId != 0 || Move.VPortId != 0)
            continue;
        if (Status == NDIS_STATUS_SUCCESS && Move.EntryStatus == NDIS_STATUS_SUCCESS)
            LearnMove(Known, &Move, RssPackProcessor(Actor));
        else if (Move.EntryStatus == (Status == NDIS_STATUS_SUCCESS ? NDIS_STATUS_PENDING : NDIS_STATUS_SUCCESS))
            Known->Flags |= NDISOID_RSS_IN_DOUBT; /* no verdict, or one that the request's status contradicts */
    }
    RssRepeatTable(&Known->Actual);
}

/* Any IRQL. */
static VOID NoteProcessors(_Inout_ NDISOID_RSS_MEMORY *Known)
{
    for (ULONG Index = 0; Index <= Known->Actual.Entries; Index++) {
        BOOLEAN IsEntry = Index < Known->Actual.Entries;
        PROCESSOR_NUMBER Used =
            RssUnpackProcessor(IsEntry ? Known->Actual.Table[Index] : Known->Actual.DefaultProcessor);
        if (Used.Group < NDISOID_RSS_GROUPS && Used.Number < 64)
            Known->EverUsed[Used.Group] |= 1ULL << Used.Number;
    }
}

_Use_decl_annotations_
VOID RssRemember(RSS_MEMORY *Memory, const NDIS_OID_REQUEST *Request, NDIS_STATUS Status)
{
    MARK Mark;
    KIRQL Irql;

    RtlCopyMemory(&Mark, Request->SourceReserved, sizeof(Mark));
    if (Mark.Kind == KindOther)
        return;
    KeAcquireSpinLock(&Memory->Lock, &Irql);
    if (Mark.Kind == KindMoves)
        LearnMoves(&Memory->Known, &Mark, Status);
    else if (Mark.Kind == KindSetV1)
        LearnSetV1(Memory, &Mark, Status);
    else if (Mark.Kind == KindSetV2)
        LearnSetV2(Memory, &Mark, Status);
    else if (Status == NDIS_STATUS_SUCCESS)
        LearnAnswer(Memory, &Mark, Request->DATA.QUERY_INFORMATION.BytesWritten);
    else if (Status == NDIS_STATUS_NOT_SUPPORTED)
        LearnAnswer(Memory, &Mark, 0);
    NoteProcessors(&Memory->Known);
    KeReleaseSpinLock(&Memory->Lock, Irql);
}

_Use_decl_annotations_
VOID RssRecall(RSS_MEMORY *Memory, NDISOID_RSS_MEMORY *Known)
{
    KIRQL Irql;

    KeAcquireSpinLock(&Memory->Lock, &Irql);
    *Known = Memory->Known;
    KeReleaseSpinLock(&Memory->Lock, Irql);
}

_Use_decl_annotations_
NDIS_STATUS RssAnswer(RSS_MEMORY *Memory, NDIS_OID_REQUEST *Request)
{
    OID_BUFFER Buffer = OidBufferOf(Request);
    NDIS_STATUS Status;
    KIRQL Irql;

    if (Request->RequestType == NdisRequestSetInformation || Request->RequestType == NdisRequestMethod)
        return NDIS_STATUS_NOT_SUPPORTED;
    KeAcquireSpinLock(&Memory->Lock, &Irql);
    Status = OidBufferWrite(&Buffer, &Memory->Known, sizeof(Memory->Known));
    KeReleaseSpinLock(&Memory->Lock, Irql);
    OidBufferStore(Request, &Buffer);
    return Status;
}

_Use_decl_annotations_
VOID RssDoubtMoves(RSS_MEMORY *Memory)
{
    KIRQL Irql;

    KeAcquireSpinLock(&Memory->Lock, &Irql);
    if (RssHasDiverged(&Memory->Known))
        Memory->Known.Flags |= NDISOID_RSS_IN_DOUBT;
    KeReleaseSpinLock(&Memory->Lock, Irql);
}
