/* Writing to the addon, and telling it what the driver did and where. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/uio.h>
#include <unistd.h>

#include "binary.h"

static SIM_MUTEX Writing;
static HOST_THREAD_LOCAL BOOLEAN IsWriting;

void SendMessage(HOST_MESSAGE Message, const void *Payload)
{
    /* A signal has come in the middle of a message. The addon makes do with the end of the process. */
    if (IsWriting)
        _exit(1);
    struct iovec parts[] = {{&Message, sizeof(Message)}, {(void *)Payload, Message.Length}};
    SimAcquireMutex(&Writing);
    IsWriting = TRUE;
    while (parts[0].iov_len + parts[1].iov_len != 0) {
        ssize_t written = writev(HOST_SOCKET, parts, 2);
        if (written < 0 && errno != EINTR)
            _exit(1);
        for (int i = 0; i < 2 && written > 0; i++) {
            size_t taken = min((size_t)written, parts[i].iov_len);
            parts[i] = (struct iovec){(char *)parts[i].iov_base + taken, parts[i].iov_len - taken};
            written -= (ssize_t)taken;
        }
    }
    IsWriting = FALSE;
    SimReleaseMutex(&Writing);
}

void SendReport(const HOST_REPORT *Report)
{
    SendMessage((HOST_MESSAGE){.Kind = HOST_REPORTED, .Length = sizeof(*Report)}, Report);
}

static HOST_REPORT NewReport(unsigned Kind, const char *Rule, const char *Detail)
{
    HOST_REPORT report = {.Kind = Kind};
    (void)snprintf(report.Rule, sizeof(report.Rule), "%s", Rule);
    (void)snprintf(report.Detail, sizeof(report.Detail), "%s", Detail);
    return report;
}

/* From the innermost call outwards, each fills in what is still unknown. */
static void Blame(HOST_REPORT *Report, const CALL *Calls, int Count)
{
    for (const CALL *call = Calls + Count; call-- != Calls;) {
        if (Report->Address == 0)
            Report->Address = ImageOffset(call->Caller);
        /* An import that the routine jumps to, as its last act, returns straight to the host. */
        if (Report->Address == 0)
            Report->Address = ImageOffset(call->Entry);
        if (Report->Routine[0] == 0 && call->Routine != NULL)
            (void)snprintf(Report->Routine, sizeof(Report->Routine), "%s", call->Routine);
        if (Report->RequestType == 0) {
            Report->RequestType = call->RequestType;
            Report->Oid = call->Oid;
        }
    }
}

void StopAt(ULONG64 Address, const char *Rule, const char *Format, ...)
{
    HOST_REPORT report = NewReport(HOST_REPORT_KIND_STOP, Rule, "");
    va_list arguments;
    va_start(arguments, Format);
    (void)vsnprintf(report.Detail, sizeof(report.Detail), Format, arguments);
    va_end(arguments);
    report.Address = ImageOffset(Address);
    if (Self != NULL && Self->Depth != 0)
        Blame(&report, Self->Calls, Self->Depth);
    else if (Self != NULL)
        Blame(&report, &Self->Last, 1);
    SendReport(&report);
    _exit(1);
}

void ReportStop(const char *Rule, const char *Detail)
{
    StopAt(0, Rule, "%s", Detail);
}

void ReportFinding(const char *Rule, const char *Detail)
{
    HOST_REPORT report = NewReport(HOST_REPORT_KIND_FINDING, Rule, Detail);
    Blame(&report, Self->Calls, Self->Depth);
    SendReport(&report);
}

void ReportPrint(const char *Text)
{
    HOST_REPORT report = NewReport(HOST_REPORT_KIND_PRINT, "", Text);
    SendReport(&report);
}
