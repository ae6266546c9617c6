#include "calls.h"

CALL *NewCall(ULONG Code, ULONG InputLength, ULONG OutputLength)
{
    CALL *call = calloc(1, sizeof(*call));
    CHECK(call != NULL);
    call->Input = InputLength != 0 ? calloc(1, InputLength) : NULL;
    call->Output = OutputLength != 0 ? malloc(OutputLength) : NULL;
    call->Ioctl = (SIM_IOCTL){Code, InputLength, OutputLength, call->Input, call->Output, NULL, NULL, 0, 0};
    return call;
}

CALL *NewOpen(const UCHAR Guid[16], ULONG Flags)
{
    CALL *call = NewCall(IOCTL_NDISOID_OPEN, sizeof(NDISOID_OPEN), sizeof(NDISOID_OPENED));
    NDISOID_OPEN *open = (NDISOID_OPEN *)call->Input;
    *open = (NDISOID_OPEN){.WireVersion = NDISOID_WIRE_VERSION, .Flags = Flags};
    memcpy(open->Guid, Guid, sizeof(open->Guid));
    return call;
}

/* Each region is aligned, so that answers can be read in place. */
static ULONG RegionOf(const NDISOID_REQUEST *Wire)
{
    return (max(Wire->InputLength, Wire->OutputLength) + 7) & ~7U;
}

/* The input ends with the last input byte, which leaves the driver a tail of uninitialised pool to deal with. */
CALL *NewBatch(const REQUEST *Requests, ULONG Count)
{
    ULONG first = (ULONG)(sizeof(NDISOID_BATCH) + Count * sizeof(NDISOID_REQUEST));
    ULONG inputLength = first, outputLength = first;
    for (ULONG i = 0, offset = first; i < Count; offset += RegionOf(&Requests[i++].Wire)) {
        if (Requests[i].Wire.InputLength != 0)
            inputLength = offset + Requests[i].Wire.InputLength;
        if (Requests[i].Wire.OutputLength != 0)
            outputLength = offset + Requests[i].Wire.OutputLength;
    }

    CALL *call = NewCall(IOCTL_NDISOID_REQUEST, inputLength, outputLength);
    CHECK(call->Input != NULL);
    ((NDISOID_BATCH *)call->Input)->Count = Count;
    NDISOID_REQUEST *wire = (NDISOID_REQUEST *)(call->Input + sizeof(NDISOID_BATCH));
    for (ULONG i = 0, offset = first; i < Count; offset += RegionOf(&wire[i++])) {
        wire[i] = Requests[i].Wire;
        wire[i].DataOffset = offset;
        if (Requests[i].Input != NULL && wire[i].InputLength != 0)
            memcpy(call->Input + offset, Requests[i].Input, wire[i].InputLength);
    }
    return call;
}

CALL *NewEventWait(void)
{
    return NewCall(IOCTL_NDISOID_EVENTS, 0, NDISOID_MIN_EVENT_BUFFER);
}

void FreeCall(CALL *Call)
{
    free(Call->Input);
    free(Call->Output);
    free(Call);
}

ULONG CountOf(const CALL *Call)
{
    return ((const NDISOID_BATCH *)Call->Input)->Count;
}

const NDISOID_REQUEST *AnswerOf(const CALL *Call, ULONG Index)
{
    return (const NDISOID_REQUEST *)(Call->Output + sizeof(NDISOID_BATCH)) + Index;
}

const void *DataOf(const CALL *Call, ULONG Index)
{
    return Call->Output + AnswerOf(Call, Index)->DataOffset;
}

BOOLEAN Answered(const CALL *Call, ULONG Index, NDIS_STATUS Status)
{
    return Call->Ends != 0 && Call->Ioctl.Status == STATUS_SUCCESS &&
           AnswerOf(Call, Index)->Reply.Outcome == NDISOID_OUTCOME_COMPLETED &&
           AnswerOf(Call, Index)->Reply.Status == (ULONG)Status;
}

static void CheckReply(const NDISOID_REQUEST *Request)
{
    const NDISOID_REPLY *reply = &Request->Reply;
    BOOLEAN completed = reply->Outcome == NDISOID_OUTCOME_COMPLETED;
    BOOLEAN abandoned = reply->Outcome == NDISOID_OUTCOME_ABANDONED;
    CHECK(reply->Outcome <= NDISOID_OUTCOME_NO_PROCESSOR && reply->Reserved == 0);
    CHECK((reply->RequestId != 0) == (completed || abandoned));
    CHECK(completed || (reply->BytesRead | reply->BytesWritten | reply->BytesNeeded | reply->ElapsedNs) == 0);
    CHECK(reply->Status != (ULONG)NDIS_STATUS_PENDING);
    CHECK(reply->ElapsedNs == 0 || (Request->Flags & NDISOID_REQUEST_TIMED));
    if (Request->Path == NDISOID_PATH_SYNCHRONOUS)
        CHECK(!abandoned && reply->Status != (ULONG)NDIS_STATUS_REQUEST_ABORTED);
}

static void CheckBatch(const CALL *Call)
{
    const NDISOID_REQUEST *asked = (const NDISOID_REQUEST *)(Call->Input + sizeof(NDISOID_BATCH));
    BOOLEAN refused = FALSE, tried = FALSE, stopped = FALSE, gone = FALSE;
    CHECK(Call->Ioctl.Information >= sizeof(NDISOID_BATCH) + CountOf(Call) * sizeof(NDISOID_REQUEST));
    for (ULONG i = 0; i < CountOf(Call); i++) {
        const NDISOID_REQUEST *answer = AnswerOf(Call, i);
        UCHAR outcome = answer->Reply.Outcome;
        CHECK(memcmp(answer, &asked[i], offsetof(NDISOID_REQUEST, Reply)) == 0);
        CHECK(answer->OutputLength == 0 ||
              (ULONG64)answer->DataOffset + answer->OutputLength <= Call->Ioctl.Information);
        CheckReply(answer);

        /* A batch is refused whole, runs in order, and never goes on after a cancel or to an adapter that has gone. */
        if (outcome >= NDISOID_OUTCOME_UNSAFE) {
            refused = TRUE;
        } else if (outcome != NDISOID_OUTCOME_NOT_SENT) {
            CHECK(!stopped && (!gone || outcome == NDISOID_OUTCOME_GONE));
            tried = TRUE;
        }
        stopped |= outcome == NDISOID_OUTCOME_NOT_SENT || outcome == NDISOID_OUTCOME_ABANDONED;
        gone |= outcome == NDISOID_OUTCOME_GONE;
    }
    CHECK(!refused || !tried);
}

static void CheckEvents(const CALL *Call)
{
    const NDISOID_EVENTS *events = (const NDISOID_EVENTS *)Call->Output;
    ULONG used = sizeof(*events);
    CHECK(Call->Ioctl.Information >= used && (events->Count | events->Dropped | events->Flags) != 0);
    for (ULONG i = 0; i < events->Count; i++) {
        const NDISOID_INDICATION *indication = (const NDISOID_INDICATION *)(Call->Output + used);
        CHECK(used + sizeof(*indication) <= Call->Ioctl.Information);
        CHECK(indication->DataLength == min(indication->OriginalLength, NDISOID_MAX_INDICATION_DATA));
        for (used += sizeof(*indication) + indication->DataLength; used % 8 != 0; used++)
            CHECK(Call->Output[used] == 0);
    }
    CHECK(used == Call->Ioctl.Information && events->Count <= NDISOID_MAX_QUEUED_INDICATIONS);
}

static void End(SIM_IOCTL *Ioctl)
{
    CALL *call = CONTAINING_RECORD(Ioctl, CALL, Ioctl);
    CHECK(__atomic_fetch_add(&call->Ends, 1, __ATOMIC_RELAXED) == 0);
    CHECK_INITIALIZED(call->Output, Ioctl->Information);
    if (Ioctl->Status != STATUS_SUCCESS)
        CHECK(Ioctl->Information == 0);
    else if (Ioctl->Code == IOCTL_NDISOID_REQUEST)
        CheckBatch(call);
    else if (Ioctl->Code == IOCTL_NDISOID_EVENTS)
        CheckEvents(call);
    if (call->OnEnd != NULL)
        call->OnEnd(call);
}

BOOLEAN StartCall(SIM_HANDLE *Handle, CALL *Call)
{
    Call->Ioctl.Completed = End;
    if (SimStartIoctl(Handle, &Call->Ioctl) == SIM_STATUS_PENDING)
        return TRUE;
    End(&Call->Ioctl);
    return FALSE;
}
