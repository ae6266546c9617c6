/*
 * Every pair of actions, with the first interrupted by the second at each point in turn where it takes or releases a
 * lock. This reaches, on every run, the narrow windows that threads hit only by luck.
 */
#include "ndisoid_rss.h"
#include "support/requests.h"
#include "support/world.h"

#define DELAY_MS 5
#define MOMENT_US 20
#define PROCESSORS 6

/* The first acts, the second mostly watches, and the third is not yet tied to the adapter. The last intercepts. */
enum { ACTOR, BYSTANDER, LATECOMER, PLAYER };

/* What a stage has besides, and an action may need: an interception that holds the batch, or RSS that has been moved.
 */
typedef enum EXTRA { PLAIN, PLAYED, STEERED } EXTRA;

typedef struct STAGE {
    const char *Name;
    ROUTE Route;
    const char *Driver;
    BOOLEAN SlowSettings; /* sets of the packet filter pend */
    BOOLEAN IgnoresCancel;
    BOOLEAN Paused; /* so sleep brings no pause, which would drain the requests */
    EXTRA Extra;
} STAGE;

typedef struct ACTION {
    const char *Name;
    void (*Run)(const void *Self);
    ULONG Argument;
    BOOLEAN ThenWaits; /* until the pending requests complete */
    EXTRA Needs;
} ACTION;

static const ULONG BystandersFilter = NDIS_PACKET_TYPE_BROADCAST, ActorsFilter = NDIS_PACKET_TYPE_PROMISCUOUS;

/* What the bystander changes its filter to, and its latest attempt at that. */
static const ULONG ChangedFilter = NDIS_PACKET_TYPE_DIRECTED;
static const CALL *Change;

static ULONG EntriesMoved;
static const CALL *LatestMove;

static ULONG ArgumentOf(const void *Action)
{
    return ((const ACTION *)Action)->Argument;
}

static CALL *NewFilterSet(const ULONG *Filter)
{
    REQUEST request = Set(OID_GEN_CURRENT_PACKET_FILTER, REGULAR, Filter, sizeof(*Filter));
    return NewBatch(&request, 1);
}

static void SendBatch(const void *Self)
{
    const REQUEST batch[] = {Method(OID_LAB_ECHO, ArgumentOf(Self), "first", 5),
                             Pinned(Query(OID_LAB_REGISTER, SYNCHRONOUS, 8), (PROCESSOR_NUMBER){1, 1, 0})};
    WorldStart(ACTOR, NewBatch(batch, ARRAYSIZE(batch)));
}

static void SetFilter(const void *Self)
{
    UNREFERENCED_PARAMETER(Self);
    WorldStart(ACTOR, NewFilterSet(&ActorsFilter));
}

static void ChangeFilter(const void *Self)
{
    UNREFERENCED_PARAMETER(Self);
    Change = WorldStart(BYSTANDER, NewFilterSet(&ChangedFilter));
}

static void CauseIndication(const void *Self)
{
    REQUEST request = Method(OID_LAB_DEFERRED_ECHO, SYNCHRONOUS, "news", 4);
    WorldStart((int)ArgumentOf(Self), NewBatch(&request, 1));
}

static void Wait(const void *Self)
{
    WorldStart((int)ArgumentOf(Self), NewEventWait());
}

static void Cancel(const void *Self)
{
    WorldCancel((int)ArgumentOf(Self), 0);
}

static void Close(const void *Self)
{
    WorldClose((int)ArgumentOf(Self));
}

static void Attach(const void *Self)
{
    WorldAttach((int)ArgumentOf(Self), 0);
}

static void Command(const void *Self)
{
    WorldCommand(ArgumentOf(Self), 0);
}

static void Play(REQUEST Request)
{
    WorldStart(PLAYER, NewBatch(&Request, 1));
}

/* Tickets count from 1. */
static void AnswerHeld(const void *Self)
{
    NDISOID_LAB_ANSWER input;
    Play(Answer(&input, ArgumentOf(Self), NDIS_STATUS_SUCCESS));
}

static void SetInterception(const void *Self)
{
    NDISOID_LAB_INTERCEPT input;
    Play(Intercept(&input, OID_LAB_ECHO, ArgumentOf(Self)));
}

static void InterceptRegister(const void *Self)
{
    NDISOID_LAB_INTERCEPT input;
    Play(Intercept(&input, OID_LAB_REGISTER, ArgumentOf(Self)));
}

static void DropLink(const void *Self)
{
    RAISED_LINK input;
    UNREFERENCED_PARAMETER(Self);
    Play(RaiseLink(&input, MediaConnectStateDisconnected));
}

/* The stack has spread the table over all processors in turn, so each of these entries starts on the first. */
static void MoveEntry(const void *Self)
{
    MOVES moves;
    ULONG length = FillMoves(&moves, 1, (PROCESSOR_NUMBER){.Number = 1});
    UNREFERENCED_PARAMETER(Self);
    moves.Entries[0].IndirectionTableIndex = (USHORT)(PROCESSORS * EntriesMoved++);
    REQUEST move = Method(OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, SYNCHRONOUS, &moves, length);
    move = Pinned(move, (PROCESSOR_NUMBER){0});
    LatestMove = WorldStart(ACTOR, NewBatch(&move, 1));
}

static void ReadRss(const void *Self)
{
    REQUEST request = Query(ArgumentOf(Self), REGULAR, 2048);
    request.Wire.Type = NDISOID_TYPE_STATISTICS;
    WorldStart(BYSTANDER, NewBatch(&request, 1));
}

static const ACTION Actions[] = {
    {"a regular batch", SendBatch, REGULAR, FALSE, PLAIN},
    {"a direct batch", SendBatch, DIRECT, FALSE, PLAIN},
    {"a synchronous batch", SendBatch, SYNCHRONOUS, FALSE, PLAIN},
    {"a set", SetFilter, 0, FALSE, PLAIN},
    {"another handle's set", ChangeFilter, 0, FALSE, PLAIN},
    {"an indication", CauseIndication, ACTOR, FALSE, PLAIN},
    {"an awaited indication", CauseIndication, BYSTANDER, FALSE, PLAIN},
    {"a wait", Wait, ACTOR, FALSE, PLAIN},
    {"a cancel", Cancel, ACTOR, FALSE, PLAIN},
    {"a cancel of the wait", Cancel, BYSTANDER, FALSE, PLAIN},
    {"a close", Close, ACTOR, FALSE, PLAIN},
    {"a close of the waiting handle", Close, BYSTANDER, FALSE, PLAIN},
    {"an open", Attach, LATECOMER, FALSE, PLAIN},
    {"a close of the opening handle", Close, LATECOMER, FALSE, PLAIN},
    {"a completion", NULL, 0, TRUE, PLAIN},
    {"a reset", Command, SIM_COMMAND_RESET, FALSE, PLAIN},
    {"sleep", Command, SIM_COMMAND_SLEEP, FALSE, PLAIN},
    {"an unbind", Command, SIM_COMMAND_UNBIND, FALSE, PLAIN},
    {"a surprise removal", Command, SIM_COMMAND_SURPRISE_REMOVE, FALSE, PLAIN},
    {"a halt", Command, SIM_COMMAND_HALT, FALSE, PLAIN},
    {"a halt and a completion", Command, SIM_COMMAND_HALT, TRUE, PLAIN},
    {"an answer", AnswerHeld, 1, FALSE, PLAYED},
    {"an answer to the next request", AnswerHeld, 2, FALSE, PLAYED},
    {"the end of the interception", SetInterception, 0, FALSE, PLAYED},
    {"another interception", InterceptRegister, DELAY_MS, FALSE, PLAYED},
    {"a close of the intercepting handle", Close, PLAYER, FALSE, PLAYED},
    {"a raised link state", DropLink, 0, FALSE, PLAYED},
    {"an RSS move", MoveEntry, 0, FALSE, STEERED},
    {"a query of NDIS's RSS record", ReadRss, OID_GEN_RECEIVE_SCALE_PARAMETERS, FALSE, STEERED},
    {"a query of the protocol's RSS memory", ReadRss, OID_NDISOID_RSS_MEMORY, FALSE, STEERED},
};

static void Inject(NDISOID_LAB_FAULT Fault)
{
    REQUEST request = Set(OID_LAB_INJECT, SYNCHRONOUS, &Fault, sizeof(Fault));
    CHECK(Answered(WorldAwait(ACTOR, NewBatch(&request, 1)), 0, NDIS_STATUS_SUCCESS));
}

/* Both handles have set a filter. One has a batch with the adapter, and the other waits for events. */
static void SetUp(const STAGE *Stage)
{
    SIM_ADD_ADAPTER description = DescribeAdapter(Stage->Driver, 1);
    AddSetting(&description, "PendMs", DELAY_MS);
    AddSetting(&description, "IgnoreCancel", Stage->IgnoresCancel);
    if (Stage->Extra == STEERED) {
        AddSetting(&description, "StackRss", TRUE);
        AddSetting(&description, "NdisRssStatistics", SIM_RSS_VIEW_ADAPTER);
        AddSetting(&description, "NdisRssMoves", SIM_RSS_MOVES_IGNORED);
    }
    WorldBegin(Stage->Route, &description);
    Change = NULL;
    CHECK(WorldAdd() && WorldOpen(ACTOR, NDISOID_OPEN_UNSAFE) && WorldOpen(BYSTANDER, NDISOID_OPEN_UNSAFE));
    CHECK(WorldCreate(LATECOMER) && (!Stage->Paused || WorldCommand(SIM_COMMAND_PAUSE, 0)));
    CHECK(Answered(WorldAwait(BYSTANDER, NewFilterSet(&BystandersFilter)), 0, NDIS_STATUS_SUCCESS));
    CHECK(Answered(WorldAwait(ACTOR, NewFilterSet(&ActorsFilter)), 0, NDIS_STATUS_SUCCESS));
    if (Stage->Extra == PLAYED) {
        CHECK(WorldOpenPlayer(PLAYER, 0));
        SetInterception(&(ACTION){.Argument = DELAY_MS});
    } else if (Stage->Extra == STEERED) {
        EntriesMoved = 0;
        ReadRss(&(ACTION){.Argument = OID_GEN_RECEIVE_SCALE_PARAMETERS});
        WorldSettle();
        MoveEntry(NULL);
        CHECK(Answered(LatestMove, 0, NDIS_STATUS_SUCCESS));
    } else if (strcmp(Stage->Driver, SIM_VIRTUAL_DRIVER) == 0) {
        Inject(Delay(OID_LAB_ECHO, DELAY_MS));
        if (Stage->SlowSettings)
            Inject(Delay(OID_GEN_CURRENT_PACKET_FILTER, DELAY_MS));
    }
    Wait(&(ACTION){.Argument = BYSTANDER});
    SendBatch(&(ACTION){.Argument = DIRECT});
    WorldSettle();
}

static void Perform(const ACTION *Action)
{
    if (Action->Run != NULL)
        FiberStart(Action->Run, Action);
    FiberSleep(MOMENT_US + (Action->ThenWaits ? DELAY_MS * US_PER_MS : 0));
}

static void LetRequestsComplete(void)
{
    FiberSleep(10 * DELAY_MS * US_PER_MS);
    WorldSettle();
}

/* Checks the filter only while the handle still reaches an adapter that answers. */
static void CheckFilter(int Handle, ULONG Expected)
{
    REQUEST request = Query(OID_GEN_CURRENT_PACKET_FILTER, REGULAR, sizeof(ULONG));
    LetRequestsComplete();
    const CALL *call = WorldAwait(Handle, NewBatch(&request, 1));
    if (Answered(call, 0, NDIS_STATUS_SUCCESS))
        CHECK(*(const ULONG *)DataOf(call, 0) == Expected);
}

/* However the race went, closing a handle takes back what it set, and only that. */
static void CheckUndo(void)
{
    LetRequestsComplete();
    WorldCommand(SIM_COMMAND_WAKE, 0);
    WorldClose(ACTOR);
    /* The effect of a set that was abandoned is unknown. */
    if (Change == NULL || Answered(Change, 0, NDIS_STATUS_SUCCESS))
        CheckFilter(BYSTANDER, Change == NULL ? BystandersFilter : ChangedFilter);
    WorldAttach(LATECOMER, 0);
    WorldClose(BYSTANDER);
    CheckFilter(LATECOMER, 0);
}

/* An interception that outlived its handle would abort this query. */
static void CheckNothingIsHeld(void)
{
    REQUEST request = Query(OID_LAB_REGISTER, DIRECT, 8);
    WorldClose(PLAYER);
    CHECK(!Answered(WorldAwait(ACTOR, NewBatch(&request, 1)), 0, NDIS_STATUS_REQUEST_ABORTED));
}

/* FALSE once the first action has no such point. */
static BOOLEAN Race(const STAGE *Stage, const ACTION *First, const ACTION *Second, int Point)
{
    Describe("on %s, %s was interrupted at point %d by %s", Stage->Name, First->Name, Point, Second->Name);
    SetUp(Stage);
    FiberHoldAt(Point);
    Perform(First);
    BOOLEAN held = FiberHoldAt(0) == 0;
    Perform(Second);
    WorldSettle();
    if (Stage->Extra == PLAYED)
        CheckNothingIsHeld();
    CheckUndo();
    /* The card stops over a move from the wrong processor, such as an unbind would make from a stale memory. */
    if (Stage->Extra == STEERED) {
        WorldCommand(SIM_COMMAND_UNBIND, 0);
        CHECK(!WorldHasStopped());
    }
    WorldEnd();
    return held;
}

static BOOLEAN Suits(const STAGE *Stage, const ACTION *Action)
{
    return Action->Needs == PLAIN || Action->Needs == Stage->Extra;
}

int main(void)
{
    static const STAGE stages[] = {
        {"the miniport", VIA_MINIPORT, SIM_VIRTUAL_DRIVER, .Extra = PLAIN},
        {"the miniport with slow settings", VIA_MINIPORT, SIM_VIRTUAL_DRIVER, .SlowSettings = TRUE},
        {"the miniport, played", VIA_MINIPORT, SIM_VIRTUAL_DRIVER, .Extra = PLAYED},
        {"the protocol", VIA_PROTOCOL, SIM_VIRTUAL_DRIVER, .Extra = PLAIN},
        {"the protocol with slow settings", VIA_PROTOCOL, SIM_VIRTUAL_DRIVER, .SlowSettings = TRUE},
        {"the protocol, played", VIA_PROTOCOL, SIM_VIRTUAL_DRIVER, .Extra = PLAYED},
        {"a paused foreign card", VIA_PROTOCOL, "foreign", .SlowSettings = TRUE, .Paused = TRUE},
        {"a foreign card that ignores cancels", VIA_PROTOCOL, "foreign", .SlowSettings = TRUE, .IgnoresCancel = TRUE},
        {"an RSSv2 card whose moves NDIS does not record", VIA_PROTOCOL, SIM_RSSV2_DRIVER, .Extra = STEERED},
    };
    int races = 0;
    for (const STAGE *stage = stages; stage < stages + ARRAYSIZE(stages); stage++) {
        for (const ACTION *first = Actions; first < Actions + ARRAYSIZE(Actions); first++) {
            for (const ACTION *second = Actions; second < Actions + ARRAYSIZE(Actions); second++) {
                if (!Suits(stage, first) || !Suits(stage, second))
                    continue;
                for (int point = 1; Race(stage, first, second, point); point++)
                    races++;
            }
        }
    }
    CHECK(races > 0);
    printf("%d interleavings of %zu actions on %zu set-ups\n", races, ARRAYSIZE(Actions), ARRAYSIZE(stages));
    return 0;
}
