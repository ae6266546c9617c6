/* What the sending threads do, and what they check in the answers. */
#include <pthread.h>

#include "../../drivers/foreign/foreign.h"
#include "../support/requests.h"
#include "ndisoid_rss.h"
#include "spin.h"

#define MAX_BATCH 4
#define MAX_IN_FLIGHT 64
#define TABLE_ENTRIES MOVES_CAPACITY
#define RSS_PROCESSORS 3
#define ECHO_LENGTH 24

TRAFFIC Traffic;

/* Many threads use a handle at once. Closing it must wait for their calls to return, though not to complete. */
static struct SHARED_HANDLE {
    const char *Device;
    int Adapter;
    pthread_rwlock_t Lock;
    SIM_HANDLE *Handle;
    int Gone;
    ULONG Ticket; /* of the latest request that it was told of */
} Handles[] = {
    {NDISOID_MINIPORT_DEVICE, BUSY_ADAPTER, PTHREAD_RWLOCK_INITIALIZER, NULL, 0, 0},
    {NDISOID_MINIPORT_DEVICE, BUSY_ADAPTER, PTHREAD_RWLOCK_INITIALIZER, NULL, 0, 0},
    {NDISOID_PROTOCOL_DEVICE, BUSY_ADAPTER, PTHREAD_RWLOCK_INITIALIZER, NULL, 0, 0},
    {NDISOID_PROTOCOL_DEVICE, BUSY_ADAPTER, PTHREAD_RWLOCK_INITIALIZER, NULL, 0, 0},
    {NDISOID_MINIPORT_DEVICE, OTHER_ADAPTER, PTHREAD_RWLOCK_INITIALIZER, NULL, 0, 0},
    {NDISOID_PROTOCOL_DEVICE, FOREIGN_ADAPTER, PTHREAD_RWLOCK_INITIALIZER, NULL, 0, 0},
};

/* The input of one request. */
typedef union INPUT {
    UCHAR Echo[ECHO_LENGTH];
    ULONG Filter;
    NDISOID_LAB_FAULT Fault;
    NDIS_LINK_PARAMETERS Link;
    NDIS_RECEIVE_SCALE_PARAMETERS_V2 Rss;
    MOVES Moves;
    NDISOID_LAB_INTERCEPT Intercept;
    NDISOID_LAB_ANSWER Answer;
    RAISED_LINK Raised;
} INPUT;

/* Every group moves the whole table, so a table that names two processors is half moved. */
static void CheckTable(const NDIS_RECEIVE_SCALE_PARAMETERS *Parameters)
{
    const PROCESSOR_NUMBER *table = (const void *)((const UCHAR *)Parameters + Parameters->IndirectionTableOffset);
    for (size_t i = 1; i < Parameters->IndirectionTableSize / sizeof(*table); i++)
        CHECK(RssSameProcessor(table[i], table[0]));
    Count(&Traffic.TablesRead, 1);
}

static void CheckMoves(const MOVES *Moves)
{
    NDIS_STATUS status = Moves->Entries[0].EntryStatus;
    for (int i = 1; i < TABLE_ENTRIES; i++)
        CHECK(Moves->Entries[i].EntryStatus == status);
    Count(&Traffic.GroupsMoved, status == NDIS_STATUS_SUCCESS);
    Count(&Traffic.GroupsRolledBack, status == NDIS_STATUS_INVALID_PARAMETER);
}

static void CheckAnswer(const CALL *Call, ULONG Index)
{
    const NDISOID_REQUEST *answer = AnswerOf(Call, Index);
    Count(&Traffic.Answers[answer->Path], answer->Reply.Outcome == NDISOID_OUTCOME_COMPLETED);
    Count(&Traffic.Abandoned, answer->Reply.Outcome == NDISOID_OUTCOME_ABANDONED);
    if (!Answered(Call, Index, NDIS_STATUS_SUCCESS))
        return;
    Count(&Traffic.HeldAnswered, answer->Oid == OID_LAB_ANSWER);
    Count(&Traffic.Raised, answer->Oid == OID_LAB_INDICATE);
    if (answer->Oid == OID_LAB_ECHO) {
        CHECK(memcmp(DataOf(Call, Index), Call->Input + answer->DataOffset, ECHO_LENGTH) == 0);
    } else if (answer->Oid == OID_NDISOID_RSS_TABLE) {
        CheckTable(DataOf(Call, Index));
    } else if (answer->Oid == OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES) {
        CheckMoves(DataOf(Call, Index));
    } else if (answer->Oid == OID_NDISOID_RSS_MEMORY) {
        CHECK(((const NDISOID_RSS_MEMORY *)DataOf(Call, Index))->Actual.Entries <= NDISOID_RSS_MAX_ENTRIES);
        Count(&Traffic.MemoriesRead, 1);
    } else if (answer->Oid == OID_LAB_STATE) {
        const NDISOID_LAB_STATE *state = DataOf(Call, Index);
        CHECK(state->Path == answer->Path);
        CHECK(state->Processor.Group == answer->ProcessorGroup && state->Processor.Number == answer->ProcessorNumber);
    }
}

static void NoteEvents(struct SHARED_HANDLE *Shared, const NDISOID_EVENTS *Events)
{
    const NDISOID_INDICATION *next = (const void *)(Events + 1);
    Count(&Traffic.Indications, Events->Count);
    for (ULONG i = 0; i < Events->Count; i++) {
        if (next->Status == NDIS_STATUS_LAB_HELD) {
            const NDISOID_LAB_HELD *held = (const void *)(next + 1);
            CHECK(next->RequestId != 0 && held->Path != SYNCHRONOUS && held->InputLength == ECHO_LENGTH);
            Write(&Shared->Ticket, held->Ticket);
            Count(&Traffic.Held, 1);
        }
        next = (const void *)((const UCHAR *)(next + 1) + ((next->DataLength + 7) & ~7U));
    }
}

static void Ended(CALL *Call)
{
    struct SHARED_HANDLE *shared = Call->Ioctl.Context;
    if (Call->Ioctl.Status == STATUS_SUCCESS && Call->Ioctl.Code == IOCTL_NDISOID_REQUEST) {
        for (ULONG i = 0; i < CountOf(Call); i++)
            CheckAnswer(Call, i);
        if (AnswerOf(Call, 0)->Reply.Outcome == NDISOID_OUTCOME_GONE)
            Write(&shared->Gone, TRUE);
    } else if (Call->Ioctl.Status == STATUS_SUCCESS && Call->Ioctl.Code == IOCTL_NDISOID_EVENTS) {
        NoteEvents(shared, (const NDISOID_EVENTS *)Call->Output);
    }
    FreeCall(Call);
    Count(&Traffic.Ended, 1);
}

static BOOLEAN Start(struct SHARED_HANDLE *Shared, CALL *Call)
{
    Call->OnEnd = Ended;
    Call->Ioctl.Context = Shared;
    Count(&Traffic.Started, 1);
    return StartCall(Shared->Handle, Call);
}

static PROCESSOR_NUMBER AnyRssProcessor(void)
{
    return (PROCESSOR_NUMBER){.Number = (UCHAR)Random(RSS_PROCESSORS)};
}

/* One in three ends in a move that fails, after the others have been made. A bad target would pass while RSS is off. */
static REQUEST MoveTable(MOVES *Moves)
{
    ULONG length = FillMoves(Moves, TABLE_ENTRIES, AnyRssProcessor());
    if (Random(3) == 0)
        Moves->Entries[TABLE_ENTRIES - 1].IndirectionTableIndex = TABLE_ENTRIES;
    return Pinned(Method(OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, SYNCHRONOUS, Moves, length), AnyRssProcessor());
}

static REQUEST Echo(NDIS_OID Oid, UCHAR Path, INPUT *Input)
{
    memset(Input->Echo, (int)Random(256), ECHO_LENGTH);
    return Method(Oid, Path, Input, ECHO_LENGTH);
}

static REQUEST AnyRequest(INPUT *Input, BOOLEAN Foreign)
{
    static const NDIS_OID delayed[] = {OID_LAB_ECHO, OID_LAB_ECHO, OID_GEN_CURRENT_PACKET_FILTER};
    UCHAR path = (UCHAR)Random(3), ordinary = (UCHAR)Random(2);
    memset(Input, 0, sizeof(*Input));
    switch (Random(16)) {
    case 0:
        Input->Filter = NDIS_PACKET_TYPE_DIRECTED << Random(2);
        return Set(OID_GEN_CURRENT_PACKET_FILTER, ordinary, Input, sizeof(Input->Filter));
    case 1:
        Input->Fault = Delay(delayed[Random(ARRAYSIZE(delayed))], 1 + Random(2));
        Input->Fault.Times = Random(8);
        return Set(OID_LAB_INJECT, path, Input, sizeof(Input->Fault));
    case 2:
        Input->Link.Header = (NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(Input->Link)};
        Input->Link.AutoNegotiationFlags = 0xF;
        return Set(OID_GEN_LINK_PARAMETERS, ordinary, Input, sizeof(Input->Link));
    case 3:
        return Foreign ? Query(OID_FOREIGN_INDICATE, path, 0) : Echo(OID_LAB_DEFERRED_ECHO, path, Input);
    case 4:
        Input->Rss = RssParameters(2, TABLE_ENTRIES);
        return Set(OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, ordinary, Input, sizeof(Input->Rss));
    case 5:
        return Query(Foreign ? OID_NDISOID_RSS_MEMORY : OID_NDISOID_RSS_TABLE, ordinary, sizeof(NDISOID_RSS_MEMORY));
    case 6:
        return Query(Foreign ? OID_GEN_RECEIVE_SCALE_PARAMETERS : OID_NDISOID_RSS_TABLE, ordinary, 256);
    case 7:
    case 8:
    case 9:
    case 10:
        return MoveTable(&Input->Moves);
    case 11:
    case 12:
        return Pinned(Query(OID_LAB_STATE, SYNCHRONOUS, sizeof(NDISOID_LAB_STATE)), AnyRssProcessor());
    default:
        return Echo(OID_LAB_ECHO, path, Input);
    }
}

static void SendBatch(struct SHARED_HANDLE *Shared)
{
    INPUT inputs[MAX_BATCH];
    REQUEST requests[MAX_BATCH];
    ULONG count = 1 + Random(MAX_BATCH);
    BOOLEAN mayPend = FALSE;
    for (ULONG i = 0; i < count; i++) {
        requests[i] = AnyRequest(&inputs[i], Shared->Adapter == FOREIGN_ADAPTER);
        requests[i].Wire.Flags |= Random(2) * NDISOID_REQUEST_TIMED;
        mayPend |= requests[i].Wire.Path != SYNCHRONOUS;
    }
    CALL *call = NewBatch(requests, count);
    const SIM_IOCTL *ioctl = &call->Ioctl;
    if (!Start(Shared, call))
        return;
    CHECK(mayPend);
    /* Only its address is used, as the call may have ended. */
    if (Random(4) == 0)
        SimCancelIoctl(Shared->Handle, ioctl);
}

/* Plays the adapter. Several threads may give the same answer at once. */
static void Play(struct SHARED_HANDLE *Shared)
{
    INPUT input;
    REQUEST request;
    ULONG choice = Random(8);
    Start(Shared, NewEventWait());
    if (choice == 0)
        request = RaiseLink(&input.Raised, Random(2) ? MediaConnectStateConnected : MediaConnectStateDisconnected);
    else if (choice <= 2)
        request = Intercept(&input.Intercept, OID_LAB_ECHO, Random(3));
    else
        request = Answer(&input.Answer, Read(&Shared->Ticket), Random(2) ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE);
    CHECK(!Start(Shared, NewBatch(&request, 1)));
}

static void Close(struct SHARED_HANDLE *Shared)
{
    if (Shared->Handle != NULL)
        SimClose(Shared->Handle);
    Shared->Handle = NULL;
}

static void Reopen(struct SHARED_HANDLE *Shared)
{
    const SPUN_ADAPTER *adapter = &Adapters[Shared->Adapter];
    Close(Shared);
    Write(&Shared->Gone, FALSE);
    if (SimOpen(Shared->Device, Read(&adapter->Id), 0, &Shared->Handle) != STATUS_SUCCESS)
        return;
    CALL *open = NewOpen(adapter->Description.Guid, NDISOID_OPEN_UNSAFE);
    CHECK(!StartCall(Shared->Handle, open));
    if (open->Ioctl.Status == STATUS_SUCCESS)
        Count(&Traffic.Opens, 1);
    else
        Close(Shared);
    FreeCall(open);
}

/* Returns whether the handle should be opened anew. */
static BOOLEAN Use(struct SHARED_HANDLE *Shared)
{
    ULONG choice = Random(64);
    if (Shared->Handle == NULL || Read(&Shared->Gone) || choice == 0)
        return TRUE;
    if (choice == 1 || Read(&Traffic.Started) - Read(&Traffic.Ended) > MAX_IN_FLIGHT)
        SimCancelIoctl(Shared->Handle, NULL);
    else if (choice == 2)
        Start(Shared, NewCall(IOCTL_NDISOID_LIST, 0, 256));
    else if (choice <= 6)
        Start(Shared, NewEventWait());
    else if (choice <= 20 && strcmp(Shared->Device, NDISOID_MINIPORT_DEVICE) == 0)
        Play(Shared);
    else
        SendBatch(Shared);
    return FALSE;
}

void SendSomething(void)
{
    struct SHARED_HANDLE *shared = &Handles[Random(ARRAYSIZE(Handles))];
    if (pthread_rwlock_tryrdlock(&shared->Lock) != 0)
        return;
    BOOLEAN stale = Use(shared);
    pthread_rwlock_unlock(&shared->Lock);
    if (stale && pthread_rwlock_trywrlock(&shared->Lock) == 0) {
        Reopen(shared);
        pthread_rwlock_unlock(&shared->Lock);
    }
}

void CloseHandles(void)
{
    for (size_t i = 0; i < ARRAYSIZE(Handles); i++)
        Close(&Handles[i]);
}
