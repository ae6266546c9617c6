/* Runs one input of a control device's fuzzer, from loading the drivers to unloading them. */
#include "script.h"

#define MAX_STEPS 24

typedef struct STEP {
    STEP_KIND Kind;
    int Handle;
    ULONG Argument;
    ULONG Frames;
    CALL *Call;
} STEP;

static SIM_ADD_ADAPTER TakeAdapter(READER *Reader)
{
    static const NDIS_MEDIUM media[] = {NdisMedium802_3, NdisMediumIP, NdisMediumWirelessWan, NdisMediumNative802_11};
    ULONG adapter = Take(Reader, 1), card = Take(Reader, 1);
    BOOLEAN foreign = FuzzedRoute == VIA_PROTOCOL && (adapter & ADAPTER_FOREIGN);
    const char *driver = adapter & ADAPTER_NDIS_630 ? "foreign630" : "foreign";
    BOOLEAN standIn = foreign && (card & (CARD_RSSV1 | CARD_RSSV2));
    if (standIn)
        driver = card & CARD_RSSV2 ? SIM_RSSV2_DRIVER : SIM_RSSV1_DRIVER;
    SIM_ADD_ADAPTER description = DescribeAdapter(foreign ? driver : SIM_VIRTUAL_DRIVER, 1);
    const struct {
        BOOLEAN Wanted;
        const char *Name;
        ULONG Value;
    } settings[] = {
        {(adapter & ADAPTER_NO_RSS) != 0, "*RSS", 0},
        {(adapter & ADAPTER_PEND_OPEN) != 0, "PendOpen", TRUE},
        {(adapter & ADAPTER_CLOSE_AT_ONCE) != 0, "PendClose", FALSE},
        {(adapter & ADAPTER_SECOND_BINDING) != 0, "StackMulticast", 2},
        {standIn, "StackRss", TRUE},
        {standIn, "NdisRssQuery", SIM_RSS_VIEW_BINDING},
        {standIn, "NdisRssStatistics", SIM_RSS_VIEW_ADAPTER},
        {standIn && !(card & CARD_RSSV1), "NdisRssMoves", SIM_RSS_MOVES_IGNORED},
        {foreign, "Medium", media[adapter >> ADAPTER_MEDIUM_SHIFT]},
        {foreign && (card & CARD_PENDS), "PendMs", 5},
        {foreign && (card & CARD_IGNORES_CANCEL), "IgnoreCancel", TRUE},
        {foreign && (card & CARD_BLOCKS), "BlockMs", 2},
        {foreign && (card & CARD_OVERRUNS), "Overrun", 64},
        {foreign && (card & CARD_OVERSTATES), "BytesWritten", 0x7FFFFFFF},
        {foreign && (card & CARD_FLOODS), "FloodBytes", NDISOID_MAX_INDICATION_DATA + 1},
    };
    for (size_t i = 0; i < ARRAYSIZE(settings); i++) {
        if (settings[i].Wanted)
            AddSetting(&description, settings[i].Name, settings[i].Value);
    }
    /* The protocol has a fuzzer of its own, and binds here only on command. */
    if (FuzzedRoute == VIA_MINIPORT)
        description.Flags = SIM_ADD_UNBOUND;
    return description;
}

/* Each is at or just past a limit of the drivers. */
static ULONG TakeLength(READER *Reader)
{
    static const ULONG longer[0x100 - LONG_LENGTHS] = {600, 1087, 1088, 1542, 4096, 4097, 4132, 4133};
    ULONG length = Take(Reader, 1);
    return length < LONG_LENGTHS ? length : longer[length - LONG_LENGTHS];
}

static size_t ScriptedPart(ULONG Length)
{
    return Length < LONG_LENGTHS ? Length : LONG_INPUT_START;
}

static NDISOID_REQUEST TakeRequest(READER *Reader)
{
    NDISOID_REQUEST wire = {.Oid = Take(Reader, sizeof(NDIS_OID))};
    ULONG manner = Take(Reader, 1);
    wire.Type = manner & 3;
    wire.Path = (manner >> REQUEST_PATH_SHIFT & 3) % 3;
    wire.Flags = manner >> REQUEST_FLAGS_SHIFT & 7;
    if (wire.Flags & NDISOID_REQUEST_PINNED) {
        ULONG processor = Take(Reader, 1);
        wire.ProcessorGroup = processor >> PROCESSOR_GROUP_SHIFT;
        wire.ProcessorNumber = processor & ((1 << PROCESSOR_GROUP_SHIFT) - 1);
    }
    wire.InputLength = TakeLength(Reader);
    wire.OutputLength = TakeLength(Reader);
    return wire;
}

static CALL *TakeBatch(READER *Reader)
{
    REQUEST requests[MAX_REQUESTS];
    READER inputs[MAX_REQUESTS];
    ULONG count = Take(Reader, 1) % MAX_REQUESTS + 1;
    for (ULONG i = 0; i < count; i++) {
        requests[i] = (REQUEST){TakeRequest(Reader), NULL};
        inputs[i] = (READER){Reader->Next, min(Reader->Left, ScriptedPart(requests[i].Wire.InputLength))};
        *Reader = (READER){Reader->Next + inputs[i].Left, Reader->Left - inputs[i].Left};
    }
    CALL *call = NewBatch(requests, count);
    const NDISOID_REQUEST *wire = (const NDISOID_REQUEST *)(call->Input + sizeof(NDISOID_BATCH));
    for (ULONG i = 0; i < count; i++)
        TakeBytes(&inputs[i], call->Input + wire[i].DataOffset, inputs[i].Left);
    return call;
}

static CALL *TakeDamagedBatch(READER *Reader)
{
    CALL *call = TakeBatch(Reader);
    ULONG offset = Take(Reader, 1) % (call->Ioctl.InputLength - 3), damage = Take(Reader, sizeof(damage));
    ULONG inputCut = Take(Reader, 1), outputCut = Take(Reader, 1);
    memcpy(call->Input + offset, &damage, sizeof(damage));
    call->Ioctl.InputLength -= min(inputCut, call->Ioctl.InputLength);
    call->Ioctl.OutputLength -= min(outputCut, call->Ioctl.OutputLength);
    return call;
}

static CALL *TakeIoctl(READER *Reader)
{
    ULONG code = IOCTL_NDISOID_VERSION + (Take(Reader, 1) % 6 << 2), inputLength = TakeLength(Reader);
    CALL *call = NewCall(code, inputLength, TakeLength(Reader));
    TakeBytes(Reader, call->Input, ScriptedPart(inputLength));
    return call;
}

static STEP TakeStep(READER *Reader, ULONG First)
{
    STEP step = {.Kind = (First & STEP_KIND_MASK) % STEP_KINDS, .Handle = (First >> STEP_HANDLE_SHIFT) % WORLD_HANDLES};
    if (step.Kind == STEP_BATCH)
        step.Call = TakeBatch(Reader);
    else if (step.Kind == STEP_DAMAGE)
        step.Call = TakeDamagedBatch(Reader);
    else if (step.Kind == STEP_IOCTL)
        step.Call = TakeIoctl(Reader);
    else if (step.Kind == STEP_WAIT)
        step.Call = NewEventWait();
    else if (step.Kind != STEP_CLOSE && step.Kind != STEP_SETTLE)
        step.Argument = Take(Reader, 1);
    if (step.Kind == STEP_COMMAND)
        step.Frames = Take(Reader, 1) % 4 + 1;
    return step;
}

static void Act(const void *Argument)
{
    const STEP *step = Argument;
    if (step->Call != NULL)
        WorldStart(step->Handle, step->Call);
    else if (step->Kind == STEP_CANCEL)
        WorldCancel(step->Handle, step->Argument % 4);
    else if (step->Kind == STEP_CLOSE)
        WorldClose(step->Handle);
    else if (step->Kind == STEP_OPEN && step->Argument & OPEN_ONLY_CREATE)
        WorldCreate(step->Handle);
    else if (step->Kind == STEP_OPEN && step->Argument & OPEN_PLAYER)
        WorldOpenPlayer(step->Handle, step->Argument & NDISOID_OPEN_UNSAFE);
    else if (step->Kind == STEP_OPEN)
        WorldOpen(step->Handle, step->Argument & NDISOID_OPEN_UNSAFE);
    else if (step->Argument % (COMMAND_ADD + 1) == COMMAND_ADD)
        WorldAdd();
    else
        WorldCommand(step->Argument % (COMMAND_ADD + 1), step->Frames);
}

static void RunStep(const STEP *Step, BOOLEAN OnFiber)
{
    if (Step->Kind == STEP_SLEEP)
        FiberSleep(Step->Argument * Step->Argument * US_PER_MS);
    else if (Step->Kind == STEP_SETTLE)
        WorldSettle();
    else if (Step->Kind == STEP_FAIL)
        SimFailCall((int)Step->Argument % 32);
    else if (Step->Kind == STEP_HOLD)
        FiberHoldAt((int)Step->Argument % 32);
    else if (OnFiber)
        FiberStart(Act, Step);
    else
        Act(Step);
}

int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size)
{
    static STEP steps[MAX_STEPS];
    READER reader = {Data, Size};
    SIM_ADD_ADAPTER description = TakeAdapter(&reader);
    WorldBegin(FuzzedRoute, &description);
    CHECK(WorldAdd() && WorldOpen(0, NDISOID_OPEN_UNSAFE));
    for (STEP *step = steps; step < steps + MAX_STEPS && reader.Left != 0; step++) {
        ULONG first = Take(&reader, 1);
        *step = TakeStep(&reader, first);
        RunStep(step, (first & STEP_ON_FIBER) != 0);
    }
    WorldEnd();
    return 0;
}
