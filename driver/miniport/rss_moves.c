/* OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES. Each move takes constant time. */
#include "rss.h"

#define INDEX_DEFAULT_PROCESSOR 0xFFFF
#define INDEX_PRIMARY_PROCESSOR 0xFFFE

/* The request's array, whose stride and alignment are the caller's choice. */
typedef struct MOVES {
    UCHAR *First;
    SIZE_T Stride;
    ULONG Count;
    PROCESSOR_NUMBER Actor;
} MOVES;

_IRQL_requires_(DISPATCH_LEVEL)
static NDIS_RSS_SET_INDIRECTION_ENTRY ReadMove(_In_ const MOVES *Moves, _In_ ULONG Index)
{
    NDIS_RSS_SET_INDIRECTION_ENTRY Move;

    RtlCopyMemory(&Move, Moves->First + Index * Moves->Stride, sizeof(Move));
    Move.TargetProcessorNumber.Reserved = 0;
    return Move;
}

/* The steering parameter that a move names, by flag or by special index, or NULL. */
_IRQL_requires_(DISPATCH_LEVEL)
static PROCESSOR_NUMBER *FindParameter(_In_ RSS_STATE *Rss, _In_ const NDIS_RSS_SET_INDIRECTION_ENTRY *Move)
{
    if (Move->Flags == NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_PRIMARY_PROCESSOR)
        return &Rss->Primary;
    if (Move->Flags == NDIS_RSS_SET_INDIRECTION_ENTRY_FLAG_DEFAULT_PROCESSOR)
        return &Rss->Default;
    if (Move->Flags != 0)
        return NULL;
    if (Move->IndirectionTableIndex == INDEX_PRIMARY_PROCESSOR)
        return &Rss->Primary;
    if (Move->IndirectionTableIndex == INDEX_DEFAULT_PROCESSOR)
        return &Rss->Default;
    return Move->IndirectionTableIndex < Rss->Entries ? &Rss->Table[Move->IndirectionTableIndex] : NULL;
}

_IRQL_requires_(DISPATCH_LEVEL)
static VOID Point(_Inout_ RSS_STATE *Rss, _Inout_ PROCESSOR_NUMBER *Parameter, _In_ PROCESSOR_NUMBER Target)
{
    if (Rss->Enabled && Parameter != &Rss->Primary) {
        RssRemoveUser(Rss, *Parameter);
        RssAddUser(Rss, Target);
    }
    *Parameter = Target;
}

_IRQL_requires_(DISPATCH_LEVEL)
static NDIS_STATUS TryMove(_Inout_ RSS_STATE *Rss, _In_ const MOVES *Moves, _In_ ULONG Index)
{
    NDIS_RSS_SET_INDIRECTION_ENTRY Move = ReadMove(Moves, Index);
    PROCESSOR_NUMBER *Parameter = FindParameter(Rss, &Move);
    BOOLEAN Active = Parameter == &Rss->Primary ? !Rss->Enabled : Rss->Enabled;

    if (Move.SwitchId != 0 || Move.VPortId != 0)
        return NDIS_STATUS_INVALID_PORT;
    if (Parameter == NULL)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!RssSameProcessor(*Parameter, Moves->Actor))
        return NDIS_STATUS_NOT_ACCEPTED;
    if (Active && !RssSetContains(Rss, Move.TargetProcessorNumber))
        return NDIS_STATUS_INVALID_DATA;
    Point(Rss, Parameter, Move.TargetProcessorNumber);
    return NDIS_STATUS_SUCCESS;
}

/* Makes all the moves from Begin up to End, or none. Only where they end up must respect the queue limit. */
_IRQL_requires_(DISPATCH_LEVEL)
static NDIS_STATUS MoveGroup(_Inout_ RSS_STATE *Rss, _In_ const MOVES *Moves, _In_ ULONG Begin, _In_ ULONG End)
{
    NDIS_STATUS Status = NDIS_STATUS_SUCCESS;
    ULONG Done = Begin;

    while (Done < End && (Status = TryMove(Rss, Moves, Done)) == NDIS_STATUS_SUCCESS)
        Done++;
    if (Status == NDIS_STATUS_SUCCESS && Rss->QueuesInUse > Rss->Queues)
        Status = NDIS_STATUS_NO_QUEUES;

    /* Whatever was moved came from the actor, so undoing it needs no log. */
    while (Status != NDIS_STATUS_SUCCESS && Done > Begin) {
        NDIS_RSS_SET_INDIRECTION_ENTRY Move = ReadMove(Moves, --Done);
        PROCESSOR_NUMBER *Parameter = FindParameter(Rss, &Move);
        if (Parameter != NULL)
            Point(Rss, Parameter, Moves->Actor);
    }
    return Status;
}

/* A group is a run of moves for one switch and VPort. */
_IRQL_requires_(DISPATCH_LEVEL)
static ULONG FindGroupEnd(_In_ const MOVES *Moves, _In_ ULONG Begin)
{
    NDIS_RSS_SET_INDIRECTION_ENTRY First = ReadMove(Moves, Begin);
    ULONG End = Begin + 1;

    for (; End < Moves->Count; End++) {
        NDIS_RSS_SET_INDIRECTION_ENTRY Next = ReadMove(Moves, End);
        if (Next.SwitchId != First.SwitchId || Next.VPortId != First.VPortId)
            break;
    }
    return End;
}

/* Checks the request, and on success counts all of it as read. */
_IRQL_requires_(DISPATCH_LEVEL)
static NDIS_STATUS FindMoves(_Inout_ OID_BUFFER *Buffer, _Inout_ MOVES *Moves)
{
    NDIS_RSS_SET_INDIRECTION_ENTRIES Request;
    ULONG64 Length;

    if (!OidBufferRead(Buffer, &Request, sizeof(Request)))
        return NDIS_STATUS_INVALID_LENGTH;
    if (!OidHeaderIsValid(&Request.Header, NDIS_OBJECT_TYPE_RSS_SET_INDIRECTION_ENTRIES, sizeof(Request)) ||
        Request.Flags != 0 || Request.RssEntrySize < sizeof(NDIS_RSS_SET_INDIRECTION_ENTRY) ||
        Request.RssEntryTableOffset < sizeof(Request))
        return NDIS_STATUS_INVALID_PARAMETER;
    Length = Request.RssEntryTableOffset + (ULONG64)Request.NumberOfRssEntries * Request.RssEntrySize;
    if (!OidBufferHolds(Buffer, Length))
        return NDIS_STATUS_INVALID_LENGTH;
    if (Request.NumberOfRssEntries > RSS_MAX_MOVES)
        return NDIS_STATUS_INVALID_PARAMETER;

    Moves->First = Buffer->Data + Request.RssEntryTableOffset;
    Moves->Stride = Request.RssEntrySize;
    Moves->Count = Request.NumberOfRssEntries;
    Buffer->BytesRead = (ULONG)Length;
    return NDIS_STATUS_SUCCESS;
}

_IRQL_requires_(DISPATCH_LEVEL)
static VOID WriteStatus(_In_ const MOVES *Moves, _In_ ULONG Index, _In_ NDIS_STATUS Status)
{
    UCHAR *Move = Moves->First + Index * Moves->Stride;

    RtlCopyMemory(Move + FIELD_OFFSET(NDIS_RSS_SET_INDIRECTION_ENTRY, EntryStatus), &Status, sizeof(Status));
}

_Use_decl_annotations_
NDIS_STATUS RssMoveEntries(RSS_STATE *Rss, OID_BUFFER *Buffer)
{
    MOVES Moves = {0};
    NDIS_STATUS Status = FindMoves(Buffer, &Moves);

    if (Status != NDIS_STATUS_SUCCESS)
        return Status;
    KeGetCurrentProcessorNumberEx(&Moves.Actor);
    for (ULONG Index = 0; Index < Moves.Count;) {
        ULONG End = FindGroupEnd(&Moves, Index);
        Status = MoveGroup(Rss, &Moves, Index, End);
        for (; Index < End; Index++)
            WriteStatus(&Moves, Index, Status);
    }

    Buffer->BytesWritten = Buffer->BytesRead < Buffer->OutputLength ? Buffer->BytesRead : Buffer->OutputLength;
    return NDIS_STATUS_SUCCESS;
}

/* The one status of all the moves in an answer. NDIS_STATUS_PENDING if it is malformed, or has none or several. */
_IRQL_requires_(DISPATCH_LEVEL)
static NDIS_STATUS VerdictOf(_In_ UCHAR *Answer, _In_ ULONG Length)
{
    OID_BUFFER Buffer = {.InputLength = Length};
    MOVES Moves = {0};

    Buffer.Data = Answer;
    if (FindMoves(&Buffer, &Moves) != NDIS_STATUS_SUCCESS || Moves.Count == 0)
        return NDIS_STATUS_PENDING;
    for (ULONG Index = 1; Index < Moves.Count; Index++) {
        if (ReadMove(&Moves, Index).EntryStatus != ReadMove(&Moves, 0).EntryStatus)
            return NDIS_STATUS_PENDING;
    }
    return ReadMove(&Moves, 0).EntryStatus;
}

_Use_decl_annotations_
BOOLEAN RssMovesAreSettled(UCHAR *Answer, ULONG Length)
{
    return VerdictOf(Answer, Length) != NDIS_STATUS_PENDING;
}

_Use_decl_annotations_
NDIS_STATUS RssAnswerMoves(OID_BUFFER *Buffer, UCHAR *Answer, ULONG Length)
{
    NDIS_STATUS Verdict = VerdictOf(Answer, Length);
    MOVES Moves = {0};
    NDIS_STATUS Status = FindMoves(Buffer, &Moves);

    if (Status != NDIS_STATUS_SUCCESS) {
        Buffer->BytesRead = 0;
        return Status;
    }
    Buffer->BytesWritten = Buffer->BytesRead < Buffer->OutputLength ? Buffer->BytesRead : Buffer->OutputLength;
    for (ULONG Index = 0; Index < Moves.Count; Index++)
        WriteStatus(&Moves, Index, Verdict);
    return NDIS_STATUS_SUCCESS;
}
