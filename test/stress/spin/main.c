/*
 * spin SECONDS: runs rounds from load to unload for at least that long, and then until everything that the test is
 * meant to show has happened often enough. So a busy machine makes it slower, not weaker.
 */
#include <pthread.h>

#include "spin.h"

#define SENDERS 5
#define COMMANDS_A_ROUND 120
#define ENOUGH 20
#define NS_PER_SECOND 1000000000ull
#define PATIENCE_NS (180 * NS_PER_SECOND)
#define MAX_REST_NS 600000

SPUN_ADAPTER Adapters[ADAPTER_COUNT];

static int Stopping;
static long Commands;

ULONG Random(ULONG Limit)
{
    static ULONG64 threads;
    static __thread ULONG64 state;
    if (state == 0)
        state = (Count(&threads, 1) + 1) * 0x9E3779B97F4A7C15ull;
    state = state * 6364136223846793005ull + 1442695040888963407ull;
    return (ULONG)(state >> 33) % Limit;
}

static void Rest(void)
{
    int never = 0;
    HostWait(&never, 0, HostNow() + Random(MAX_REST_NS));
}

static void *Send(void *Unused)
{
    while (!Read(&Stopping))
        SendSomething();
    return Unused;
}

/* A state in which requests fail is soon left, so that most of them get into the miniport. */
static ULONG NextCommand(SIM_COMMAND_RESULT State)
{
    static const ULONG commands[] = {
        SIM_COMMAND_PAUSE,  SIM_COMMAND_RESTART, SIM_COMMAND_RESET,           SIM_COMMAND_SLEEP, SIM_COMMAND_UNBIND,
        SIM_COMMAND_REBIND, SIM_COMMAND_SEND,    SIM_COMMAND_SURPRISE_REMOVE, SIM_COMMAND_HALT,  SIM_COMMAND_RECEIVE,
    };
    if (Random(4) != 0) {
        if (State.State == SIM_STATE_REMOVED)
            return SIM_COMMAND_HALT;
        if (State.State == SIM_STATE_ASLEEP)
            return SIM_COMMAND_WAKE;
        if (!State.Bound)
            return SIM_COMMAND_REBIND;
    }
    return commands[Random(ARRAYSIZE(commands))];
}

static void *ChangeState(void *Argument)
{
    SPUN_ADAPTER *adapter = Argument;
    SIM_COMMAND_RESULT state = {.State = SIM_STATE_HALTED}, result;
    for (int i = 0; i < COMMANDS_A_ROUND; i++) {
        if (state.State == SIM_STATE_HALTED) {
            Write(&adapter->Id, MachineAdd(&adapter->Description));
            CHECK(MachineCommand(adapter->Id, SIM_COMMAND_STATE, 0, &state) && state.Bound);
        } else if (MachineCommand(adapter->Id, NextCommand(state), 1 + Random(4), &result)) {
            state = result;
        }
        Count(&Commands, 1);
        Rest();
    }
    MachineCommand(adapter->Id, SIM_COMMAND_HALT, 0, &result);
    return NULL;
}

static void DescribeAdapters(void)
{
    for (int i = 0; i < ADAPTER_COUNT; i++) {
        SIM_ADD_ADAPTER *description = &Adapters[i].Description;
        *description = DescribeAdapter(i == FOREIGN_ADAPTER ? "foreign" : SIM_VIRTUAL_DRIVER, (UCHAR)i);
        AddSetting(description, "PendOpen", Random(2));
        AddSetting(description, "PendClose", Random(2));
        AddSetting(description, "PendMs", Random(2));
        AddSetting(description, "IgnoreCancel", Random(2));
        AddSetting(description, "RssVersion", 2);
    }
}

/* The last handle may close, and the drivers unload, on a thread of the simulator. */
static void AwaitUnload(void)
{
    for (ULONG64 deadline = HostNow() + PATIENCE_NS;; Rest()) {
        SIM_HANDLE *handle;
        if (SimOpen(NDISOID_PROTOCOL_DEVICE, 0, 0, &handle) != STATUS_SUCCESS)
            break;
        SimClose(handle);
        CHECK(HostNow() < deadline);
    }
    CHECK(!AnyDriverIsLoaded());
}

static void RunRound(void)
{
    pthread_t senders[SENDERS], changers[ADAPTER_COUNT];
    DescribeAdapters();
    Write(&Stopping, FALSE);
    for (int i = 0; i < ADAPTER_COUNT; i++)
        CHECK(pthread_create(&changers[i], NULL, ChangeState, &Adapters[i]) == 0);
    for (int i = 0; i < SENDERS; i++)
        CHECK(pthread_create(&senders[i], NULL, Send, NULL) == 0);
    for (int i = 0; i < ADAPTER_COUNT; i++)
        pthread_join(changers[i], NULL);
    Write(&Stopping, TRUE);
    for (int i = 0; i < SENDERS; i++)
        pthread_join(senders[i], NULL);

    CloseHandles();
    AwaitUnload();
    /* An IOCTL's caller hears of its end just after the simulator has let go of it. */
    for (ULONG64 deadline = HostNow() + PATIENCE_NS; Read(&Traffic.Ended) < Read(&Traffic.Started); Rest())
        CHECK(HostNow() < deadline);
    CHECK(Read(&Traffic.Ended) == Read(&Traffic.Started) && Read(&Pending) == 0);
}

static const struct {
    const char *Name;
    const long *Count;
} Tallies[] = {
    {"IOCTLs", &Traffic.Ended},
    {"regular requests", &Traffic.Answers[NDISOID_PATH_REGULAR]},
    {"direct requests", &Traffic.Answers[NDISOID_PATH_DIRECT]},
    {"synchronous requests", &Traffic.Answers[NDISOID_PATH_SYNCHRONOUS]},
    {"requests abandoned", &Traffic.Abandoned},
    {"indications", &Traffic.Indications},
    {"requests intercepted", &Traffic.Held},
    {"of them answered", &Traffic.HeldAnswered},
    {"link states raised", &Traffic.Raised},
    {"handles", &Traffic.Opens},
    {"commands", &Commands},
    {"RSS tables read", &Traffic.TablesRead},
    {"RSS memories read", &Traffic.MemoriesRead},
    {"RSS groups moved", &Traffic.GroupsMoved},
    {"RSS groups rolled back", &Traffic.GroupsRolledBack},
};

static const char *const OverlapNames[OVERLAP_COUNT] = {
    "synchronous", "regular", "direct",           "pause", "restart", "reset", "sleep",
    "wake",        "unbind",  "surprise removal", "halt",  "a start"};

static BOOLEAN ShownEnough(void)
{
    BOOLEAN enough = TRUE;
    for (size_t i = 0; i < ARRAYSIZE(Tallies); i++)
        enough &= Read(Tallies[i].Count) >= ENOUGH;
    /* Nothing comes through NDIS during a halt. */
    for (OVERLAP i = 0; i < OVERLAP_COUNT; i++) {
        enough &= Read(&Overlaps[FROM_CONTROL][i]) >= ENOUGH;
        enough &= Read(&Overlaps[FROM_NDIS][i]) >= ENOUGH || i == WITH_HALT;
    }
    return enough;
}

int main(int ArgumentCount, char **Arguments)
{
    CHECK(ArgumentCount == 2);
    ULONG64 end = HostNow() + strtoull(Arguments[1], NULL, 10) * NS_PER_SECOND;
    int rounds = 0;
    MachineStart();
    for (; HostNow() < (ShownEnough() ? end : end + PATIENCE_NS); rounds++)
        RunRound();
    printf("%d rounds", rounds);
    for (size_t i = 0; i < ARRAYSIZE(Tallies); i++)
        printf(", %ld %s", Read(Tallies[i].Count), Tallies[i].Name);
    printf("\n  Overlaps of a synchronous request, through NDIS and from the control device:");
    for (OVERLAP i = 0; i < OVERLAP_COUNT; i++)
        printf(" %s %ld and %ld;", OverlapNames[i], Read(&Overlaps[FROM_NDIS][i]), Read(&Overlaps[FROM_CONTROL][i]));
    printf("\n");
    (void)fflush(stdout);
    CHECK(ShownEnough());
    return 0;
}
