/* Each limit, reached and then passed. */
#include "../../drivers/foreign/foreign.h"
#include "cases.h"
#include "miniport.h"

#define ECHO_SLOTS NDISOID_LAB_MAX_WAITING_INDICATIONS
#define NS_PER_MS 1000000

static NTSTATUS SendEchoes(ULONG Count, ULONG Length, ULONG LastLength)
{
    REQUEST *requests = calloc(Count, sizeof(*requests));
    CHECK(requests != NULL);
    for (ULONG i = 0; i < Count; i++)
        requests[i] = Method(OID_LAB_ECHO, SYNCHRONOUS, NULL, i + 1 < Count ? Length : LastLength);
    const CALL *call = WorldAwait(FIRST, NewBatch(requests, Count));
    free(requests);
    CHECK(call->Ioctl.Status != STATUS_SUCCESS || Answered(call, Count - 1, NDIS_STATUS_SUCCESS));
    return (NTSTATUS)call->Ioctl.Status;
}

static void LimitsABatch(void)
{
    const ULONG full = NDISOID_MAX_BATCH_DATA / NDISOID_MAX_BUFFER;
    Begin(VIA_MINIPORT);
    CHECK(SendEchoes(1, 0, NDISOID_MAX_BUFFER + 1) == STATUS_INVALID_PARAMETER);
    CHECK(SendEchoes(full + 1, NDISOID_MAX_BUFFER, 0) == STATUS_SUCCESS);
    CHECK(SendEchoes(full + 1, NDISOID_MAX_BUFFER, 1) == STATUS_INVALID_PARAMETER);
    CHECK(SendEchoes(NDISOID_MAX_BATCH_REQUESTS, 0, 0) == STATUS_SUCCESS);
    CHECK(SendEchoes(NDISOID_MAX_BATCH_REQUESTS + 1, 0, 0) == STATUS_INVALID_PARAMETER);
}

/* Neither a refused IOCTL nor one that found no memory keeps its place. */
static void LimitsOutstandingRequests(void)
{
    const REQUEST echo = Method(OID_LAB_ECHO, DIRECT, NULL, 1);
    Begin(VIA_MINIPORT);
    Inject(Delay(OID_LAB_ECHO, LONG_DELAY_MS), NDIS_STATUS_SUCCESS);
    SimFailCall(1);
    CHECK(Start(FIRST, echo)->Ioctl.Status == (ULONG)STATUS_INSUFFICIENT_RESOURCES);
    for (int i = 0; i < NDISOID_MAX_OUTSTANDING; i++)
        CHECK(Start(FIRST, echo)->Ends == 0);
    CHECK(Start(FIRST, echo)->Ioctl.Status == (ULONG)STATUS_DEVICE_BUSY);
    WorldCancel(FIRST, 1);
    CHECK(Start(FIRST, echo)->Ends == 0);
}

static void LimitsTheBytesOfUnreadIndications(void)
{
    const ULONG sent = 20;
    const ULONG kept = NDISOID_MAX_QUEUED_BYTES / (sizeof(NDISOID_INDICATION) + NDISOID_MAX_INDICATION_DATA);
    SIM_ADD_ADAPTER description = DescribeAdapter("foreign", 1);
    AddSetting(&description, "Flood", sent);
    AddSetting(&description, "FloodBytes", NDISOID_MAX_INDICATION_DATA + 1);
    BeginWith(VIA_PROTOCOL, description);
    Expect(FIRST, Query(OID_FOREIGN_FLOOD, DIRECT, 0), NDIS_STATUS_SUCCESS);
    CHECK(WorldCommand(SIM_COMMAND_HALT, 0));

    /* One fits at a time, and only the last report may say that the adapter is gone. */
    for (ULONG number = sent - kept; number < sent; number++) {
        const NDISOID_EVENTS *events = (const NDISOID_EVENTS *)WorldAwait(FIRST, NewEventWait())->Output;
        const NDISOID_INDICATION *indication = (const NDISOID_INDICATION *)(events + 1);
        CHECK(events->Count == 1 && *(const ULONG *)(indication + 1) == number);
        CHECK(events->Dropped == (number == sent - kept ? sent - kept : 0));
        CHECK(events->Flags == (number == sent - 1 ? NDISOID_EVENTS_GONE : 0));
    }
}

static void SendDeferredEcho(const void *Unused)
{
    UNREFERENCED_PARAMETER(Unused);
    Start(FIRST, Method(OID_LAB_DEFERRED_ECHO, SYNCHRONOUS, NULL, NDISOID_LAB_MAX_DEFERRED_DATA));
}

/* Wherever the first echo's DPC is held up, the others wait in the slots behind it. */
static void LimitsDeferredEchoes(void)
{
    const REQUEST echo = Method(OID_LAB_DEFERRED_ECHO, SYNCHRONOUS, NULL, 1);
    int fewest = ECHO_SLOTS;
    Begin(VIA_MINIPORT);
    for (int point = 1, held = TRUE; held; point++) {
        int accepted = 0;
        FiberHoldAt(point);
        FiberStart(SendDeferredEcho, NULL);
        held = FiberHoldAt(0) == 0;
        for (int i = 0; i < ECHO_SLOTS; i++)
            accepted += Answered(Start(SECOND, echo), 0, NDIS_STATUS_INDICATION_REQUIRED);
        fewest = min(fewest, accepted);
        WorldSettle();
    }
    CHECK(fewest == ECHO_SLOTS - 1);
}

static void LimitsTheMulticastList(void)
{
    const ULONG longest = 32 * ETH_LENGTH_OF_ADDRESS;
    Begin(VIA_MINIPORT);
    Expect(FIRST, Set(OID_802_3_MULTICAST_LIST, REGULAR, NULL, longest), NDIS_STATUS_SUCCESS);
    Expect(FIRST, Set(OID_802_3_MULTICAST_LIST, REGULAR, NULL, longest + ETH_LENGTH_OF_ADDRESS),
           NDIS_STATUS_MULTICAST_FULL);
}

/* A fault can accept any list, and the handle then remembers only as much as it has room for. */
static void LimitsARememberedSetting(void)
{
    Begin(VIA_MINIPORT);
    Inject((NDISOID_LAB_FAULT){.Oid = OID_802_3_MULTICAST_LIST, .Fields = NDISOID_FAULT_STATUS, .Times = 3},
           NDIS_STATUS_SUCCESS);
    Expect(SECOND, Set(OID_802_3_MULTICAST_LIST, REGULAR, NULL, 6000), NDIS_STATUS_SUCCESS);
    Expect(FIRST, Set(OID_802_3_MULTICAST_LIST, REGULAR, NULL, 6), NDIS_STATUS_SUCCESS);
}

static void LimitsMoves(void)
{
    static struct {
        NDIS_RSS_SET_INDIRECTION_ENTRIES Header;
        NDIS_RSS_SET_INDIRECTION_ENTRY Entries[RSS_MAX_MOVES + 1];
    } many;
    MOVES moves;
    FillMoves(&moves, 0, (PROCESSOR_NUMBER){0});
    many.Header = moves.Header;
    REQUEST request = Method(OID_GEN_RSS_SET_INDIRECTION_TABLE_ENTRIES, SYNCHRONOUS, &many, sizeof(many));
    Begin(VIA_MINIPORT);
    many.Header.NumberOfRssEntries = RSS_MAX_MOVES;
    Expect(FIRST, request, NDIS_STATUS_SUCCESS);
    many.Header.NumberOfRssEntries++;
    Expect(FIRST, request, NDIS_STATUS_INVALID_PARAMETER);

    /* In 32 bits, the length of these two would wrap round to nothing. */
    many.Header.NumberOfRssEntries = 2;
    many.Header.RssEntrySize = 0x80000000;
    CHECK(AnswerOf(Expect(FIRST, request, NDIS_STATUS_INVALID_LENGTH), 0)->Reply.BytesNeeded == MAXULONG);
}

static void LimitsAdapters(void)
{
    ULONG others[NDISOID_LAB_MAX_ADAPTERS - 1];
    SIM_COMMAND_RESULT result;
    SIM_ADD_ADAPTER description = DescribeAdapter(SIM_VIRTUAL_DRIVER, 0);
    memset(description.Guid, 0, sizeof(description.Guid));
    description.Flags = SIM_ADD_UNBOUND;
    Begin(VIA_MINIPORT);
    for (size_t i = 0; i < ARRAYSIZE(others); i++) {
        others[i] = MachineAdd(&description);
        CHECK(others[i] != 0);
    }
    CHECK(MachineAdd(&description) == 0);
    /* The simulator refused that one itself. Windows would ask the driver. */
    static ADAPTER surplus;
    CHECK(DriverAddAdapter(&surplus) == NDIS_STATUS_RESOURCES);
    CHECK(WorldCommand(SIM_COMMAND_HALT, 0) && WorldAdd());
    for (size_t i = 0; i < ARRAYSIZE(others); i++)
        CHECK(MachineCommand(others[i], SIM_COMMAND_HALT, 0, &result));
}

static void SaturatesTheElapsedTime(void)
{
    REQUEST echo = Method(OID_LAB_ECHO, DIRECT, NULL, 1);
    echo.Wire.Flags = NDISOID_REQUEST_TIMED;
    Begin(VIA_MINIPORT);
    Inject(Delay(OID_LAB_ECHO, 3000), NDIS_STATUS_SUCCESS);
    CHECK(AnswerOf(Expect(FIRST, echo, NDIS_STATUS_SUCCESS), 0)->Reply.ElapsedNs / NS_PER_MS == 3000);
    Inject(Delay(OID_LAB_ECHO, LONG_DELAY_MS), NDIS_STATUS_SUCCESS);
    CHECK(AnswerOf(Expect(FIRST, echo, NDIS_STATUS_SUCCESS), 0)->Reply.ElapsedNs == MAXULONG);
}

const CASE Limits[] = {
    NAMED(LimitsABatch),
    NAMED(LimitsOutstandingRequests),
    NAMED(LimitsTheBytesOfUnreadIndications),
    NAMED(LimitsDeferredEchoes),
    NAMED(LimitsTheMulticastList),
    NAMED(LimitsARememberedSetting),
    NAMED(LimitsMoves),
    NAMED(LimitsAdapters),
    NAMED(SaturatesTheElapsedTime),
    {0},
};
