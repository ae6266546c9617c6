/* Interception and raised indications: what the library would never send, and what needs exact timing. */
#include "cases.h"

enum { PLAYER = SECOND + 1, RIVAL };

#define FIRST_TICKET 1

static CALL *BeginHeld(ROUTE Route)
{
    NDISOID_LAB_INTERCEPT intercept;
    Begin(Route);
    CHECK(WorldOpenPlayer(PLAYER, 0) && WorldOpenPlayer(RIVAL, 0));
    Expect(PLAYER, Intercept(&intercept, OID_LAB_ECHO, LONG_DELAY_MS), NDIS_STATUS_SUCCESS);
    CALL *held = Start(FIRST, Method(OID_LAB_ECHO, REGULAR, "held", 4));
    WorldSettle();
    CHECK(held->Ends == 0);
    return held;
}

static void TakesOneAnswerFromItsOwner(void)
{
    NDISOID_LAB_INTERCEPT intercept;
    NDISOID_LAB_ANSWER answer;
    const CALL *held = BeginHeld(VIA_PROTOCOL);
    Expect(RIVAL, Answer(&answer, FIRST_TICKET, NDIS_STATUS_FAILURE), NDIS_STATUS_INVALID_STATE);
    Expect(RIVAL, Intercept(&intercept, OID_LAB_ECHO, 0), NDIS_STATUS_SUCCESS);
    WorldClose(RIVAL);
    Expect(PLAYER, Answer(&answer, FIRST_TICKET + 1, NDIS_STATUS_FAILURE), NDIS_STATUS_INVALID_STATE);
    Expect(PLAYER, Answer(&answer, FIRST_TICKET, NDIS_STATUS_INVALID_DATA), NDIS_STATUS_SUCCESS);
    Expect(PLAYER, Answer(&answer, FIRST_TICKET, NDIS_STATUS_FAILURE), NDIS_STATUS_INVALID_STATE);
    WorldSettle();
    CHECK(Answered(held, 0, NDIS_STATUS_INVALID_DATA));
}

static void KeepsHoldingAfterABadAnswer(void)
{
    NDISOID_LAB_ANSWER answer;
    const CALL *held = BeginHeld(VIA_PROTOCOL);
    Expect(PLAYER, Answer(&answer, FIRST_TICKET, NDIS_STATUS_PENDING), NDIS_STATUS_INVALID_DATA);
    Expect(PLAYER, Answer(&answer, FIRST_TICKET, NDIS_STATUS_INDICATION_REQUIRED), NDIS_STATUS_NOT_SUPPORTED);
    REQUEST lacksData = Answer(&answer, FIRST_TICKET, NDIS_STATUS_SUCCESS);
    answer.Fault.Fields = NDISOID_FAULT_DATA;
    answer.Fault.DataLength = 1;
    Expect(PLAYER, lacksData, NDIS_STATUS_INVALID_LENGTH);
    answer.Fault.DataLength = MAXULONG;
    Expect(PLAYER, lacksData, NDIS_STATUS_INVALID_LENGTH);
    WorldSettle();
    CHECK(held->Ends == 0);
}

static void AbortsOnCloseAtOnce(void)
{
    const CALL *held = BeginHeld(VIA_PROTOCOL);
    WorldClose(PLAYER);
    WorldSettle();
    CHECK(Answered(held, 0, NDIS_STATUS_REQUEST_ABORTED));
    Expect(FIRST, Method(OID_LAB_ECHO, REGULAR, "free", 4), NDIS_STATUS_SUCCESS);
}

static void AbortsWhenTheTimeIsUp(void)
{
    const CALL *held = BeginHeld(VIA_PROTOCOL);
    FiberSleep((LONG_DELAY_MS - 10) * US_PER_MS);
    CHECK(held->Ends == 0);
    FiberSleep(20 * US_PER_MS);
    CHECK(Answered(held, 0, NDIS_STATUS_REQUEST_ABORTED));
}

static void HoldsNeitherAnUndoNorTheSynchronousPath(void)
{
    const ULONG filter = NDIS_PACKET_TYPE_PROMISCUOUS;
    NDISOID_LAB_INTERCEPT intercept;
    BeginHeld(VIA_MINIPORT);
    Expect(FIRST, Method(OID_LAB_ECHO, SYNCHRONOUS, "free", 4), NDIS_STATUS_SUCCESS);
    Expect(FIRST, Set(OID_GEN_CURRENT_PACKET_FILTER, REGULAR, &filter, sizeof(filter)), NDIS_STATUS_SUCCESS);
    Expect(PLAYER, Intercept(&intercept, OID_GEN_CURRENT_PACKET_FILTER, LONG_DELAY_MS), NDIS_STATUS_SUCCESS);
    WorldClose(FIRST);
    WorldClose(PLAYER);
    const CALL *query = Expect(SECOND, Query(OID_GEN_CURRENT_PACKET_FILTER, REGULAR, 4), NDIS_STATUS_SUCCESS);
    CHECK(*(const ULONG *)DataOf(query, 0) == 0);
}

/* Each allocation on the way fails in turn. The request is then refused, or held with nobody told, and ends. */
static void HoldsWithoutMemory(void)
{
    int refused = 0;
    BeginHeld(VIA_MINIPORT);
    for (int nth = 1; nth <= 5; nth++) {
        SimFailCall(nth);
        refused += Answered(Start(SECOND, Method(OID_LAB_ECHO, DIRECT, "held", 4)), 0, NDIS_STATUS_RESOURCES);
        SimFailCall(0);
    }
    CHECK(refused == 2);
}

static void RefusesMalformedCommands(void)
{
    static struct {
        NDISOID_LAB_ANSWER Header;
        UCHAR Data[NDISOID_LAB_MAX_HELD_DATA + 1];
    } answer = {.Header = {FIRST_TICKET, {.Fields = NDISOID_FAULT_DATA, .DataLength = sizeof(answer.Data)}}};
    static ULONG indicate[2 + NDISOID_LAB_MAX_DEFERRED_DATA / sizeof(ULONG) + 1] = {NDIS_STATUS_LAB_ECHO};
    NDISOID_LAB_INTERCEPT intercept;
    RAISED_LINK link;
    BeginHeld(VIA_MINIPORT);
    for (NDIS_OID oid = OID_LAB_INTERCEPT; oid <= OID_LAB_INDICATE; oid++) {
        Expect(PLAYER, Set(oid, DIRECT, NULL, 7), NDIS_STATUS_INVALID_LENGTH);
        Expect(PLAYER, Set(oid, SYNCHRONOUS, NULL, 64), NDIS_STATUS_NOT_SUPPORTED);
        Expect(PLAYER, Intercept(&intercept, oid, 1), NDIS_STATUS_INVALID_DATA);
        Inject(Delay(oid, 1), NDIS_STATUS_INVALID_DATA);
    }
    Expect(FIRST, Intercept(&intercept, OID_LAB_STATE, NDISOID_LAB_MAX_DELAY_MS + 1), NDIS_STATUS_INVALID_DATA);
    Expect(PLAYER, Set(OID_LAB_ANSWER, DIRECT, &answer, sizeof(answer)), NDIS_STATUS_INVALID_DATA);
    Expect(PLAYER, Set(OID_LAB_INDICATE, DIRECT, indicate, sizeof(indicate)), NDIS_STATUS_INVALID_LENGTH);
    REQUEST cut = RaiseLink(&link, MediaConnectStateConnected);
    cut.Wire.InputLength--;
    Expect(FIRST, cut, NDIS_STATUS_INVALID_DATA);
}

const CASE Play[] = {
    NAMED(TakesOneAnswerFromItsOwner),
    NAMED(KeepsHoldingAfterABadAnswer),
    NAMED(AbortsOnCloseAtOnce),
    NAMED(AbortsWhenTheTimeIsUp),
    NAMED(HoldsNeitherAnUndoNorTheSynchronousPath),
    NAMED(HoldsWithoutMemory),
    NAMED(RefusesMalformedCommands),
    {NULL, NULL},
};
