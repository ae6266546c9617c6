/* Scripts that reach each handler with a request that it accepts, and each change of state with work in flight. */
#include "../../drivers/foreign/foreign.h"
#include "../support/requests.h"
#include "ndisoid_rss.h"
#include "script.h"

static void Begin(ULONG Adapter, ULONG Card)
{
    Put(Adapter, 1);
    Put(Card, 1);
}

static void PutStep(STEP_KIND Kind, ULONG Handle)
{
    Put(Kind | Handle << STEP_HANDLE_SHIFT, 1);
}

static void PutStepWith(STEP_KIND Kind, ULONG Handle, ULONG Argument)
{
    PutStep(Kind, Handle);
    Put(Argument, Kind == STEP_COMMAND ? 2 : 1);
}

static void PutRequests(const REQUEST *Requests, ULONG Count)
{
    Put(Count - 1, 1);
    for (const REQUEST *request = Requests; request < Requests + Count; request++) {
        const NDISOID_REQUEST *wire = &request->Wire;
        Put(wire->Oid, sizeof(NDIS_OID));
        Put(wire->Type | wire->Path << REQUEST_PATH_SHIFT | wire->Flags << REQUEST_FLAGS_SHIFT, 1);
        if (wire->Flags & NDISOID_REQUEST_PINNED)
            Put(wire->ProcessorGroup << PROCESSOR_GROUP_SHIFT | wire->ProcessorNumber, 1);
        Put(wire->InputLength, 1);
        Put(min(wire->OutputLength, LONG_LENGTHS), 1);
        PutBytes(request->Input, wire->InputLength);
    }
}

static void PutBatch(ULONG Handle, const REQUEST *Requests, ULONG Count)
{
    PutStep(STEP_BATCH, Handle);
    PutRequests(Requests, Count);
}

static void PutRequest(ULONG Handle, REQUEST Request)
{
    PutBatch(Handle, &Request, 1);
}

/* The adapter is asked which OIDs it has, so that a new one needs no seed. */
static void SeedQueries(void)
{
    SIM_ADD_ADAPTER description = DescribeAdapter(SIM_VIRTUAL_DRIVER, 1);
    REQUEST list = Query(OID_GEN_SUPPORTED_LIST, REGULAR, 1024);
    WorldBegin(VIA_MINIPORT, &description);
    CHECK(WorldAdd() && WorldOpen(0, 0));
    const CALL *call = WorldAwait(0, NewBatch(&list, 1));
    CHECK(Answered(call, 0, NDIS_STATUS_SUCCESS));
    const NDIS_OID *oids = DataOf(call, 0);
    for (ULONG i = 0; i < AnswerOf(call, 0)->Reply.BytesWritten / sizeof(NDIS_OID); i++) {
        Begin(0, 0);
        PutRequest(0, Query(oids[i], REGULAR, 600));
        PutRequest(0, Query(oids[i], DIRECT, 2));
        SaveSeed();
    }
    WorldEnd();
}

static void SeedSets(void)
{
    const ULONG filter = NDIS_PACKET_TYPE_PROMISCUOUS, lookahead = 128;
    const ULONG64 value = 42;
    const UCHAR multicast[] = {1, 0, 0x5E, 0, 0, 1, 1, 0, 0x5E, 0, 0, 2};
    const NDIS_INTERRUPT_MODERATION_PARAMETERS moderation = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(moderation)}, 0, NdisInterruptModerationEnabled};
    const NDIS_LINK_PARAMETERS link = {{NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof(link)},
                                       MediaDuplexStateHalf,
                                       1000000,
                                       1000000,
                                       NdisPauseFunctionsUnsupported,
                                       0};
    const NDIS_RECEIVE_SCALE_PARAMETERS_V2 rss = RssParameters(2, 4);
    const REQUEST requests[] = {
        Set(OID_GEN_CURRENT_PACKET_FILTER, REGULAR, &filter, sizeof(filter)),
        Set(OID_GEN_CURRENT_LOOKAHEAD, DIRECT, &lookahead, sizeof(lookahead)),
        Set(OID_802_3_MULTICAST_LIST, REGULAR, multicast, sizeof(multicast)),
        Set(OID_GEN_INTERRUPT_MODERATION, REGULAR, &moderation, sizeof(moderation)),
        Set(OID_GEN_LINK_PARAMETERS, REGULAR, &link, sizeof(link)),
        Set(OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, REGULAR, &rss, sizeof(rss)),
        Set(OID_LAB_REGISTER, SYNCHRONOUS, &value, sizeof(value)),
        Method(OID_LAB_ECHO, DIRECT, "echo", 4),
        Method(OID_LAB_DEFERRED_ECHO, SYNCHRONOUS, "later", 5),
    };
    for (size_t i = 0; i < ARRAYSIZE(requests); i++) {
        NDISOID_LAB_FAULT delay = Delay(requests[i].Wire.Oid, 3);
        Begin(0, 0);
        PutRequest(0, requests[i]);
        PutStep(STEP_WAIT, 0);
        SaveSeed();

        Begin(0, 0);
        PutStepWith(STEP_OPEN, 1, 0);
        PutStep(STEP_WAIT, 1);
        PutRequest(0, Set(OID_LAB_INJECT, SYNCHRONOUS, &delay, sizeof(delay)));
        PutRequest(0, requests[i]);
        PutRequest(1, requests[i]);
        PutStepWith(STEP_SLEEP, 0, 3);
        PutStep(STEP_CLOSE, 1);
        SaveSeed();
    }

    MOVES moves;
    ULONG length = FillMoves(&moves, 2, (PROCESSOR_NUMBER){1, 1, 0});
    Begin(0, 0);
    PutRequest(0, Set(OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, REGULAR, &rss, sizeof(rss)));
    PutRequest(0, Pinned(Method(OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, SYNCHRONOUS, &moves, length),
                         (PROCESSOR_NUMBER){0}));
    SaveSeed();
}

static void SeedFaults(void)
{
    for (ULONG fields = 1; fields <= NDISOID_FAULT_BYTES_NEEDED; fields <<= 1) {
        ULONG length = fields == NDISOID_FAULT_DATA ? 8 : 0;
        const struct {
            NDISOID_LAB_FAULT Spec;
            UCHAR Data[8];
        } fault = {{OID_LAB_REGISTER, fields, 2, 0, (ULONG)NDIS_STATUS_FAILURE, 99, 99, 99, length}, "injected"};
        Begin(0, 0);
        PutRequest(0, Set(OID_LAB_INJECT_UNSAFE, REGULAR, &fault, sizeof(fault.Spec) + length));
        PutRequest(0, Query(OID_LAB_REGISTER, DIRECT, 4));
        PutRequest(0, Query(OID_LAB_REGISTER, SYNCHRONOUS, 8));
        SaveSeed();
    }
}

/* Handle 1 plays the adapter. Tickets count from 1. */
static void BeginHeld(REQUEST Request, ULONG Flags)
{
    NDISOID_LAB_INTERCEPT intercept;
    Begin(0, 0);
    PutStepWith(STEP_OPEN, 1, OPEN_PLAYER | Flags);
    PutRequest(1, Intercept(&intercept, Request.Wire.Oid, 50));
    PutStep(STEP_WAIT, 1);
    PutRequest(0, Request);
}

static void SeedInterception(void)
{
    const ULONG filter = NDIS_PACKET_TYPE_PROMISCUOUS;
    const REQUEST held[] = {Query(OID_LAB_REGISTER, DIRECT, 8), Method(OID_LAB_DEFERRED_ECHO, REGULAR, "held", 4),
                            Set(OID_GEN_CURRENT_PACKET_FILTER, REGULAR, &filter, sizeof(filter))};
    NDISOID_LAB_INTERCEPT intercept;
    struct {
        NDISOID_LAB_ANSWER Header;
        UCHAR Data[8];
    } answer = {.Data = "answered"};
    for (ULONG fields = 0; fields <= NDISOID_FAULT_BYTES_NEEDED; fields = max(1, fields << 1)) {
        for (size_t i = 0; i < ARRAYSIZE(held); i++) {
            ULONG length = fields == NDISOID_FAULT_DATA ? sizeof(answer.Data) : 0;
            answer.Header = (NDISOID_LAB_ANSWER){1, {0, fields, 0, 0, (ULONG)NDIS_STATUS_FAILURE, 9, 9, 9, length}};
            BeginHeld(held[i], i % 2 * NDISOID_OPEN_UNSAFE);
            PutRequest(1, Set(OID_LAB_ANSWER, DIRECT, &answer, sizeof(answer.Header) + length));
            SaveSeed();
        }
    }
    for (ULONG command = SIM_COMMAND_PAUSE; command <= SIM_COMMAND_RECEIVE; command++) {
        BeginHeld(held[command % ARRAYSIZE(held)], 0);
        PutStepWith(STEP_COMMAND, 0, command);
        PutRequest(1, Answer(&answer.Header, 1, NDIS_STATUS_SUCCESS));
        PutRequest(0, held[command % ARRAYSIZE(held)]);
        if (command % 2 == 0)
            PutStep(STEP_CLOSE, 1);
        else
            PutRequest(1, Intercept(&intercept, held[command % ARRAYSIZE(held)].Wire.Oid, 0));
        SaveSeed();
    }
}

static void SeedIndications(void)
{
    static const ULONG others[][3] = {{0x40010018, 0, 1}, {0x60FF7A01, 0, 7}, {(ULONG)NDIS_STATUS_RESET_END, 0, 0}};
    RAISED_LINK link;
    for (size_t i = 0; i <= ARRAYSIZE(others); i++) {
        Begin(0, 0);
        PutStepWith(STEP_OPEN, 1, OPEN_PLAYER | NDISOID_OPEN_UNSAFE);
        PutStep(STEP_WAIT, 0);
        PutRequest(1, i < ARRAYSIZE(others) ? Set(OID_LAB_INDICATE, DIRECT, others[i], sizeof(others[i]))
                                            : RaiseLink(&link, MediaConnectStateDisconnected));
        PutRequest(0, Query(OID_GEN_LINK_STATE, REGULAR, sizeof(NDIS_LINK_STATE)));
        PutStepWith(STEP_COMMAND, 0, SIM_COMMAND_SEND);
        SaveSeed();
    }
}

static void SeedCommands(ULONG Adapter, ULONG Card)
{
    const NDISOID_LAB_FAULT delay = Delay(OID_LAB_ECHO, 5);
    const REQUEST batch[] = {Method(OID_LAB_ECHO, REGULAR, "a", 1),
                             Pinned(Query(OID_LAB_STATE, SYNCHRONOUS, 48), (PROCESSOR_NUMBER){1, 1, 0}),
                             Method(OID_LAB_ECHO, DIRECT, "b", 1)};
    for (ULONG command = SIM_COMMAND_PAUSE; command <= SIM_COMMAND_RECEIVE; command++) {
        Begin(Adapter, Card);
        if (!(Adapter & ADAPTER_FOREIGN))
            PutRequest(0, Set(OID_LAB_INJECT, SYNCHRONOUS, &delay, sizeof(delay)));
        PutStep(STEP_WAIT, 0);
        PutStepWith(STEP_HOLD, 0, command);
        Put(STEP_BATCH | STEP_ON_FIBER, 1);
        PutRequests(batch, ARRAYSIZE(batch));
        PutStepWith(STEP_COMMAND, 0, command);
        PutRequest(0, batch[2]);
        PutStepWith(STEP_SLEEP, 0, 3);
        PutStepWith(STEP_CANCEL, 0, 1);
        PutStepWith(STEP_COMMAND, 0, command == SIM_COMMAND_HALT ? COMMAND_ADD : command + 1);
        SaveSeed();
    }
}

static void SeedIoctls(void)
{
    const NDISOID_OPEN open = {NDISOID_WIRE_VERSION, 0, {'a', 1}};
    const REQUEST echo = Method(OID_LAB_ECHO, DIRECT, "damage", 6);
    for (ULONG function = 0; function < 6; function++) {
        Begin(0, 0);
        PutStepWith(STEP_OPEN, 1, OPEN_ONLY_CREATE);
        PutStepWith(STEP_IOCTL, 1, function);
        Put(sizeof(open), 1);
        Put(UINT8_MAX, 1);
        PutBytes(&open, sizeof(open));
        SaveSeed();
    }
    for (ULONG offset = 0; offset < sizeof(NDISOID_BATCH) + offsetof(NDISOID_REQUEST, Reply); offset += 4) {
        Begin(0, 0);
        PutStep(STEP_DAMAGE, 0);
        PutRequests(&echo, 1);
        Put(offset, 1);
        Put(MAXULONG - 5, 4);
        SaveSeed();
    }
}

static void SeedForeignCard(void)
{
    for (ULONG card = 1; card <= CARD_FLOODS; card <<= 1) {
        for (NDIS_OID oid = OID_FOREIGN_VALUE; oid <= OID_FOREIGN_FLOOD; oid++) {
            Begin(ADAPTER_FOREIGN | (oid & 3) << ADAPTER_MEDIUM_SHIFT, card);
            PutRequest(0, Query(oid, oid % 3, 4));
            PutStep(STEP_WAIT, 0);
            SaveSeed();
        }
    }
    SeedCommands(ADAPTER_FOREIGN | ADAPTER_PEND_OPEN, CARD_PENDS | CARD_IGNORES_CANCEL);
}

/* What the protocol must take back when it unbinds. */
static void SeedStandInCards(void)
{
    const NDIS_RECEIVE_SCALE_PARAMETERS_V2 rss = RssParameters(6, 128);
    REQUEST record = Query(OID_GEN_RECEIVE_SCALE_PARAMETERS, REGULAR, 600);
    MOVES moves;
    ULONG length = FillMoves(&moves, 1, (PROCESSOR_NUMBER){1, 1, 0});
    record.Wire.Type = NDISOID_TYPE_STATISTICS;
    for (ULONG card = CARD_RSSV1; card <= (CARD_RSSV1 | CARD_RSSV2); card += CARD_RSSV1) {
        Begin(ADAPTER_FOREIGN, card);
        PutRequest(0, record);
        PutRequest(0, Pinned(Method(OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, SYNCHRONOUS, &moves, length),
                             (PROCESSOR_NUMBER){0}));
        PutRequest(0, Set(OID_GEN_RECEIVE_SCALE_PARAMETERS_V2, REGULAR, &rss, sizeof(rss)));
        PutRequest(0, Query(OID_NDISOID_RSS_MEMORY, REGULAR, 600));
        PutStepWith(STEP_COMMAND, 0, SIM_COMMAND_UNBIND);
        SaveSeed();
    }
}

void WriteSeeds(void)
{
    SeedQueries();
    SeedSets();
    SeedFaults();
    SeedInterception();
    SeedIndications();
    SeedCommands(0, 0);
    SeedIoctls();
    if (FuzzedRoute == VIA_PROTOCOL) {
        SeedForeignCard();
        SeedStandInCards();
    }
}
