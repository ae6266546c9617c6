#include "world.h"
#include "io/io.h"

#define FIRST_WAIT_US 100
#define LONGEST_WAIT_US 1000000000

typedef struct SENT {
    struct SENT *Earlier;
    CALL *Call;
    SIM_HANDLE *Handle;
    ROUTE Route;
    ULONG Removals;  /* how many there had been when its handle was attached, or more */
    BOOLEAN MustEnd; /* cancelled, or its handle closed */
    BOOLEAN InDispatch;
} SENT;

static struct {
    ROUTE Route;
    SIM_ADD_ADAPTER Description;
    ULONG Adapter; /* zero while there is none */
    BOOLEAN Adding;
    BOOLEAN Asleep;
    ULONG Removals[ROUTE_COUNT]; /* of the adapter from each route's control device */
    struct {
        SIM_HANDLE *Handle;
        ROUTE Route;
        ULONG Removals;
    } Handles[WORLD_HANDLES];
    SENT *Latest;
} World;

void WorldBegin(ROUTE Route, const SIM_ADD_ADAPTER *Description)
{
    MachineStart();
    memset(&World, 0, sizeof(World));
    World.Route = Route;
    World.Description = *Description;
}

BOOLEAN WorldAdd(void)
{
    if (World.Adapter != 0 || World.Adding)
        return FALSE;
    World.Adding = TRUE;
    World.Adapter = MachineAdd(&World.Description);
    World.Adding = FALSE;
    return World.Adapter != 0;
}

BOOLEAN WorldCommand(ULONG Command, ULONG Frames)
{
    SIM_COMMAND_RESULT result;
    if (!MachineCommand(World.Adapter, Command, Frames, &result))
        return FALSE;
    World.Asleep = result.State == SIM_STATE_ASLEEP;
    World.Removals[VIA_MINIPORT] += Command == SIM_COMMAND_HALT;
    World.Removals[VIA_PROTOCOL] += Command == SIM_COMMAND_HALT || Command == SIM_COMMAND_UNBIND;
    if (Command == SIM_COMMAND_HALT)
        World.Adapter = 0;
    return result.Result == NDIS_STATUS_SUCCESS;
}

BOOLEAN WorldHasStopped(void)
{
    return MachineHasStopped(World.Adapter);
}

static BOOLEAN Create(int Handle, ROUTE Route)
{
    const char *device = Route == VIA_PROTOCOL ? NDISOID_PROTOCOL_DEVICE : NDISOID_MINIPORT_DEVICE;
    SIM_HANDLE *handle;
    if (World.Handles[Handle].Handle != NULL || SimOpen(device, World.Adapter, 0, &handle) != STATUS_SUCCESS)
        return FALSE;
    /* Another fiber may have filled the place meanwhile. */
    if (World.Handles[Handle].Handle != NULL) {
        SimClose(handle);
        return FALSE;
    }
    World.Handles[Handle].Handle = handle;
    World.Handles[Handle].Route = Route;
    World.Handles[Handle].Removals = MAXULONG;
    return TRUE;
}

BOOLEAN WorldCreate(int Handle)
{
    return Create(Handle, World.Route);
}

BOOLEAN WorldAttach(int Handle, ULONG Flags)
{
    return WorldStart(Handle, NewOpen(World.Description.Guid, Flags))->Ioctl.Status == STATUS_SUCCESS;
}

BOOLEAN WorldOpen(int Handle, ULONG Flags)
{
    return WorldCreate(Handle) && WorldAttach(Handle, Flags);
}

BOOLEAN WorldOpenPlayer(int Handle, ULONG Flags)
{
    return Create(Handle, VIA_MINIPORT) && WorldAttach(Handle, Flags);
}

INTERCEPT(NTSTATUS, SimSendFileIrp)(SIM_HANDLE *Handle, UCHAR MajorFunction)
{
    BOOLEAN closedEarly = MajorFunction == IRP_MJ_CLOSE && Handle->File.FsContext == NULL;
    return closedEarly ? STATUS_SUCCESS : REAL(SimSendFileIrp)(Handle, MajorFunction);
}

/*
 * A completed IRP no longer keeps its file open, even if its dispatch routine has yet to return. The simulator would
 * wait for that return, because its own callers never close so early.
 */
static void CloseUnderDispatch(SIM_HANDLE *Handle)
{
    BOOLEAN inDispatch = FALSE, allEnded = TRUE;
    for (const SENT *sent = World.Latest; sent != NULL; sent = sent->Earlier) {
        inDispatch |= sent->Handle == Handle && sent->InDispatch;
        allEnded &= sent->Handle != Handle || sent->Call->Ends != 0;
    }
    if (inDispatch && allEnded && Handle->File.FsContext != NULL) {
        REAL(SimSendFileIrp)(Handle, IRP_MJ_CLOSE);
        Handle->File.FsContext = NULL;
    }
}

void WorldClose(int Handle)
{
    SIM_HANDLE *handle = World.Handles[Handle].Handle;
    if (handle == NULL)
        return;
    World.Handles[Handle].Handle = NULL;
    for (SENT *sent = World.Latest; sent != NULL; sent = sent->Earlier)
        sent->MustEnd |= sent->Handle == handle;
    SimClose(handle);
    CloseUnderDispatch(handle);
}

CALL *WorldStart(int Handle, CALL *Call)
{
    SIM_HANDLE *handle = World.Handles[Handle].Handle;
    SENT *sent = malloc(sizeof(*sent));
    CHECK(sent != NULL);
    *sent = (SENT){World.Latest, Call,          handle, World.Handles[Handle].Route, World.Handles[Handle].Removals,
                   FALSE,        handle != NULL};
    World.Latest = sent;
    if (handle == NULL) {
        Call->Ioctl.Status = (ULONG)STATUS_INVALID_HANDLE;
        Call->Ends = 1;
        return Call;
    }
    BOOLEAN pended = StartCall(handle, Call);
    sent->InDispatch = FALSE;
    if (!pended && Call->Ioctl.Code == IOCTL_NDISOID_OPEN && Call->Ioctl.Status == STATUS_SUCCESS &&
        World.Handles[Handle].Handle == handle)
        World.Handles[Handle].Removals = World.Removals[sent->Route];
    return Call;
}

/* The waits grow, because a delay can last a minute. */
static void PassTime(ULONG *Microseconds)
{
    CHECK(*Microseconds <= LONGEST_WAIT_US);
    FiberSleep(*Microseconds);
    FiberSettle();
    *Microseconds *= 4;
}

CALL *WorldAwait(int Handle, CALL *Call)
{
    WorldStart(Handle, Call);
    for (ULONG wait = FIRST_WAIT_US; Call->Ends == 0;)
        PassTime(&wait);
    return Call;
}

void WorldCancel(int Handle, ULONG Nth)
{
    SIM_HANDLE *handle = World.Handles[Handle].Handle;
    const SIM_IOCTL *chosen = NULL;
    ULONG count = 0;
    for (SENT *sent = World.Latest; sent != NULL; sent = sent->Earlier) {
        if (sent->Handle == handle && sent->Call->Ends == 0 && (++count == Nth || Nth == 0)) {
            sent->MustEnd = TRUE;
            chosen = &sent->Call->Ioctl;
        }
    }
    if (chosen != NULL && handle != NULL)
        SimCancelIoctl(handle, Nth == 0 ? NULL : chosen);
}

/* NDIS may hand a direct request to the regular handler on its sender's thread, which a card that blocks then keeps. */
static BOOLEAN MayBeCaptured(const CALL *Call)
{
    BOOLEAN blocks = FALSE, direct = FALSE;
    for (ULONG i = 0; i < World.Description.SettingCount; i++)
        blocks |= strcmp(World.Description.Settings[i].Name, "BlockMs") == 0;
    for (ULONG i = 0; i < CountOf(Call); i++)
        direct |= ((const NDISOID_REQUEST *)(Call->Input + sizeof(NDISOID_BATCH)))[i].Path == NDISOID_PATH_DIRECT;
    return blocks && direct;
}

void WorldSettle(void)
{
    FiberHoldAt(0);
    FiberSettle();
    for (const SENT *sent = World.Latest; sent != NULL; sent = sent->Earlier) {
        if (sent->Call->Ends != 0)
            continue;
        BOOLEAN isRequest = sent->Call->Ioctl.Code == IOCTL_NDISOID_REQUEST;
        if (isRequest && MayBeCaptured(sent->Call))
            continue;
        CHECK(!sent->MustEnd);
        CHECK(sent->Removals >= World.Removals[sent->Route]);
        CHECK(!(isRequest && sent->Route == VIA_PROTOCOL && World.Asleep));
    }
}

/* A wait that is pending has missed no news: cancelled and sent again, it pends again. */
static void CheckWaits(int Handle)
{
    SIM_HANDLE *handle = World.Handles[Handle].Handle;
    for (const SENT *sent = World.Latest; sent != NULL; sent = sent->Earlier) {
        if (sent->Handle == handle && sent->Call->Ends == 0 && sent->Call->Ioctl.Code == IOCTL_NDISOID_EVENTS) {
            SimCancelIoctl(handle, &sent->Call->Ioctl);
            CHECK(sent->Call->Ioctl.Status == (ULONG)STATUS_CANCELLED);
            CHECK(WorldStart(Handle, NewEventWait())->Ends == 0);
        }
    }
}

void WorldEnd(void)
{
    SimFailCall(0);
    WorldSettle();
    for (ULONG wait = FIRST_WAIT_US; FibersUnfinished() != 0;)
        PassTime(&wait);
    for (int handle = 0; handle < WORLD_HANDLES; handle++) {
        CheckWaits(handle);
        WorldClose(handle);
    }
    WorldSettle();
    WorldCommand(SIM_COMMAND_HALT, 0);
    FiberSettle();
    CHECK(!AnyDriverIsLoaded());

    for (SENT *sent = World.Latest, *earlier; sent != NULL; sent = earlier) {
        earlier = sent->Earlier;
        CHECK(sent->Call->Ends == 1);
        FreeCall(sent->Call);
        free(sent);
    }
    World.Latest = NULL;
}
