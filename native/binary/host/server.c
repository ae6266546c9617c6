/* The addon's messages, each of which is a call of simulator.h. */
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../patience.h"
#include "binary.h"

typedef struct OPEN_HANDLE {
    LIST_ENTRY Link;
    unsigned Id;
    SIM_HANDLE *Handle;
} OPEN_HANDLE;

typedef struct IOCTL {
    LIST_ENTRY Link;
    unsigned Id;
    SIM_IOCTL Ioctl;
    UCHAR Output[];
} IOCTL;

static LIST_ENTRY Handles;
static SIM_LOCK Lock; /* guards the list below */
static LIST_ENTRY Ioctls;

static ssize_t ReadSocket(void *To, size_t Size)
{
    static unsigned failures;
    for (ULONG64 end = HostShouldPoll(&failures) ? HostNow() + HOST_POLL_NS : 0; HostNow() < end;) {
        ssize_t length = recv(HOST_SOCKET, To, Size, MSG_DONTWAIT);
        if (length >= 0) {
            failures = 0;
            return length;
        }
    }
    return recv(HOST_SOCKET, To, Size, 0);
}

/* Through a buffer, so that a small message takes one system call. */
static void Receive(void *To, size_t Size)
{
    static UCHAR buffer[64 << 10];
    static size_t start, end;
    for (UCHAR *to = To; Size != 0;) {
        if (start == end) {
            ssize_t length = ReadSocket(buffer, sizeof(buffer));
            if (length == 0 || (length < 0 && errno != EINTR))
                _exit(0);
            start = 0;
            end = (size_t)max(length, 0);
        }
        size_t taken = min(Size, end - start);
        memcpy(to, buffer + start, taken);
        to += taken;
        start += taken;
        Size -= taken;
    }
}

static void *Allocate(size_t Size)
{
    void *memory = malloc(Size);
    if (memory == NULL)
        SimStop("OutOfMemory", "the host has no memory left");
    return memory;
}

static OPEN_HANDLE *FindHandle(unsigned Id)
{
    SIM_FOR_EACH (entry, &Handles) {
        if (CONTAINING_RECORD(entry, OPEN_HANDLE, Link)->Id == Id)
            return CONTAINING_RECORD(entry, OPEN_HANDLE, Link);
    }
    SimStop("MemoryCorruption", "the host has lost a handle");
}

static unsigned Open(const HOST_MESSAGE *Message, const char *Name)
{
    SIM_HANDLE *handle;
    unsigned status = SimOpen(Name, Message->Value, SIM_OPEN_ONE_THREAD, &handle);
    if (status == 0) {
        OPEN_HANDLE *open = Allocate(sizeof(*open));
        *open = (OPEN_HANDLE){.Id = Message->Id, .Handle = handle};
        InsertTailList(SimList(&Handles), &open->Link);
    }
    return status;
}

static void Close(OPEN_HANDLE *Open)
{
    RemoveEntryList(&Open->Link);
    SimClose(Open->Handle);
    free(Open);
}

static void Finish(IOCTL *Ioctl, unsigned Kind)
{
    SimLock(&Lock);
    RemoveEntryList(&Ioctl->Link);
    SimUnlock(&Lock);
    const SIM_IOCTL *result = &Ioctl->Ioctl;
    SendMessage((HOST_MESSAGE){.Kind = Kind, .Id = Ioctl->Id, .Value = result->Status, .Length = result->Information},
                Ioctl->Output);
    free(Ioctl);
}

static void OnCompleted(SIM_IOCTL *Ioctl)
{
    Finish(CONTAINING_RECORD(Ioctl, IOCTL, Ioctl), HOST_COMPLETED);
}

/* Returns FALSE if the IOCTL is pending, and else has answered. The simulator copies the input before it returns. */
static BOOLEAN RunIoctl(const HOST_MESSAGE *Message, const void *Input)
{
    IOCTL *ioctl = Allocate(sizeof(*ioctl) + Message->OutputLength);
    ioctl->Id = Message->Id;
    ioctl->Ioctl = (SIM_IOCTL){
        .Code = Message->Value,
        .Input = Input,
        .InputLength = Message->Length,
        .Output = ioctl->Output,
        .OutputLength = Message->OutputLength,
        .Completed = OnCompleted,
    };
    SimLock(&Lock);
    InsertTailList(SimList(&Ioctls), &ioctl->Link);
    SimUnlock(&Lock);
    if (SimStartIoctl(FindHandle(Message->Handle)->Handle, &ioctl->Ioctl) == SIM_STATUS_PENDING)
        return FALSE;
    Finish(ioctl, HOST_RETURNED);
    return TRUE;
}

static void Cancel(const HOST_MESSAGE *Message)
{
    const SIM_IOCTL *found = NULL;
    SimLock(&Lock);
    SIM_FOR_EACH (entry, &Ioctls) {
        if (CONTAINING_RECORD(entry, IOCTL, Link)->Id == Message->Value)
            found = &CONTAINING_RECORD(entry, IOCTL, Link)->Ioctl;
    }
    SimUnlock(&Lock);
    /* It may be freed by now, but only its address is used, and only this thread makes another. */
    if (found != NULL)
        SimCancelIoctl(FindHandle(Message->Handle)->Handle, found);
}

static void Handle(const HOST_MESSAGE *Message, const void *Payload)
{
    unsigned status = 0;
    switch (Message->Kind) {
    case HOST_LOAD:
        LoadImage(Payload);
        break;
    case HOST_OPEN:
        status = Open(Message, Payload);
        break;
    case HOST_IOCTL:
        if (RunIoctl(Message, Payload))
            return;
        status = SIM_STATUS_PENDING;
        break;
    case HOST_CANCEL:
        Cancel(Message);
        break;
    case HOST_CLOSE:
        Close(FindHandle(Message->Handle));
        break;
    default:
        WaitUntilSettled(Message->Value);
    }
    SendMessage((HOST_MESSAGE){.Kind = HOST_RETURNED, .Id = Message->Id, .Value = status}, NULL);
    /* The worker that has the request may be waiting for this processor, which polling would keep from it. */
    if (status == SIM_STATUS_PENDING)
        HostYield();
}

void Serve(void)
{
    for (;;) {
        HOST_MESSAGE message;
        Receive(&message, sizeof(message));
        Self->Last = (CALL){0};
        char *payload = Allocate((size_t)message.Length + 1);
        Receive(payload, message.Length);
        payload[message.Length] = 0;
        Handle(&message, payload);
        free(payload);
    }
}
